import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { firstLine, OBJECTIVE_NAMES, type Plugin, pluginFault, UsageError } from "@greedi/core";

export type Plugins = Map<string, Plugin>;

async function loadPlugin(path: string): Promise<Plugin> {
  const refuse = (cause: string): UsageError =>
    new UsageError(`${path}: cannot be used as a plugin: ${cause}`);
  if (!existsSync(path)) throw refuse("no such file");
  const module = await import(pathToFileURL(resolve(path)).href).catch((error) => {
    throw refuse(firstLine(error));
  });
  const fault = pluginFault(module.default);
  if (fault) throw refuse(fault);
  if (OBJECTIVE_NAMES.includes(module.default.name))
    throw refuse(`"${module.default.name}" is a built-in objective`);
  return module.default;
}

/** Imports the modules at these paths, and returns their plugins by name. */
export async function loadPlugins(paths: string[]): Promise<Plugins> {
  const plugins: Plugins = new Map();
  for (const path of paths) {
    const plugin = await loadPlugin(path);
    if ((plugins.get(plugin.name) ?? plugin) !== plugin) {
      throw new UsageError(`${path}: another plugin is named "${plugin.name}" too`);
    }
    plugins.set(plugin.name, plugin);
  }
  return plugins;
}
