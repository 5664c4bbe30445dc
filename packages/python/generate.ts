// Writes the Python functions' signatures from the command's flags: `npm run generate:python`.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { ValueType } from "@greedi/core";
import { OPTIONS } from "@greedi/library/internal";
import { Command, type Option } from "commander";
import { registerEvaluate } from "../../apps/cli/src/commands/evaluate.ts";
import { registerSelect } from "../../apps/cli/src/commands/select.ts";
import manifest from "../../package.json" with { type: "json" };

export const GENERATED_PATH: string = fileURLToPath(
  new URL("src/greedi/_generated.py", import.meta.url),
);
const WIDTH = 100;
/** The client always asks for JSON, and always runs the job. */
const LEFT_OUT = ["--json", "--dry-run"];
const PYTHON_KEYWORDS = ["lambda", "from", "in", "class", "global", "with"];

/** How a value becomes a flag (see `Kind` in _types.py), and its Python type. */
type Form = [kind: string, annotation: string];

/** The options that take more from Python than their flag's text. */
const FORMS: Record<string, Form> = {
  attributes: ["file", "Path | Table"],
  id_column: ["column", "Column"],
  initial: ["picks", "Picks"],
  item_weights: ["file", "ItemWeights"],
  memory: ["value", "int | str"],
  plugin: ["repeated", "Path | Sequence[Path]"],
  redis: ["variable", "str"],
  represent: ["file", "Data"],
  selection: ["picks", "Picks"],
};

interface Parameter {
  name: string;
  spelling: string;
  form: Form;
  isRequired: boolean;
  help: string;
}

/** The flag's placeholder says what it takes, where its declared type says only "text". */
function formOf(flag: Option, isNegatable: boolean): Form {
  const placeholder = /<(.*)>/.exec(flag.flags)?.[1];
  const type: ValueType<unknown> | undefined =
    OPTIONS[(flag as { option?: string }).option ?? ""]?.type;
  if (placeholder === undefined) return [isNegatable ? "toggle" : "switch", "bool"];
  if (placeholder === "column") return ["column", "Column"];
  if (placeholder.includes("=")) return ["pairs", "Pairs"];
  if (/^(file|dir)/.test(placeholder)) return ["value", "Path"];
  if (type?.choices) {
    const choices = `Literal[${type.choices.map((choice) => `"${choice}"`).join(", ")}]`;
    return ["value", choices];
  }
  if (type?.json === "list") return ["list", "str | Iterable[str | int]"];
  // Such a number may also be written as text, as in k="10%".
  const text = type?.accepts("10%") ? " | str" : "";
  if (type?.json === "integer" || (type?.accepts(1) && !type.accepts(0.5)))
    return ["value", `int${text}`];
  return ["value", type?.json === "number" || type?.accepts(0.5) ? `float${text}` : "str"];
}

function parametersOf(command: Command): Parameter[] {
  const negations = command.options.filter(({ negate }) => negate).map(({ long }) => long);
  const flags = command.options.filter(
    ({ negate, long = "" }) => !negate && !LEFT_OUT.includes(long),
  );
  return flags.map((flag) => {
    const snakeCase = flag.name().replaceAll("-", "_");
    const name = PYTHON_KEYWORDS.includes(snakeCase) ? `${snakeCase}_` : snakeCase;
    const form = FORMS[name] ?? formOf(flag, negations.includes(`--no-${flag.name()}`));
    const spelling = (form[0] === "variable" ? flag.envVar : (flag.long ?? flag.short)) as string;
    return { name, spelling, form, isRequired: flag.mandatory, help: flag.description };
  });
}

function wrapped(text: string, firstIndent: string, indent: string): string {
  const lines = [firstIndent];
  for (const word of text.split(" ")) {
    const line = lines[lines.length - 1];
    if (line.trim() === "") lines[lines.length - 1] += word;
    else if (line.length + 1 + word.length <= WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(indent + word);
  }
  return lines.join("\n");
}

function declarationOf({ name, form: [kind, annotation], isRequired }: Parameter): string {
  const fallback = kind === "switch" ? " = False" : " | None = None";
  const line = `    ${name}: ${annotation}${isRequired ? "" : fallback},`;
  const choices = /^Literal\[(.*)\]$/.exec(annotation)?.[1];
  if (line.length <= WIDTH || !choices) return line;
  const indent = " ".repeat(8);
  return `    ${name}: Literal[\n${wrapped(choices, indent, indent)}\n    ]${fallback},`;
}

/** The table of a command's flags, and the function that runs it. */
function functionOf(command: Command, answer: string, summary: string): string {
  const name = command.name();
  const table = `${name.toUpperCase()}_FLAGS`;
  const parameters = parametersOf(command);
  const positional = parameters.filter(({ isRequired }) => isRequired);
  const keywords = parameters.filter(({ isRequired }) => !isRequired);
  const data = "data: an array, a sparse matrix, a data frame, a list of sets, or paths";
  const helps = [data, ...parameters.map(({ name, help }) => `${name}: ${help}`)];
  return [
    `${table} = {`,
    ...parameters.map(
      ({ name, spelling, form }) => `    "${name}": Flag("${spelling}", "${form[0]}"),`,
    ),
    "}\n\n",
    `def ${name}(`,
    "    data: Data,",
    ...positional.map(declarationOf),
    "    *,",
    ...keywords.map(declarationOf),
    `) -> ${answer}:`,
    `    """${summary}\n`,
    "    Args:",
    ...helps.map((help) => wrapped(help.replaceAll("\\", "\\\\"), " ".repeat(8), " ".repeat(12))),
    '    """',
    `    return run("${name}", ${answer}, ${table}, locals())`,
  ].join("\n");
}

export function generatedSource(): string {
  const program = new Command();
  registerSelect(program);
  registerEvaluate(program);
  const [select, evaluate] = program.commands;
  return `"""Made from the command's flags by \`npm run generate:python\`. Do not edit it."""

from collections.abc import Iterable, Sequence
from typing import Literal

from ._result import Evaluation, Result
from ._run import run
from ._types import Column, Data, Flag, ItemWeights, Pairs, Path, Picks, Table

VERSION = "${manifest.version}"

${functionOf(select, "Result", "Picks the best rows of the data.")}


${functionOf(evaluate, "Evaluation", "Computes what any selection of the data's rows is worth.")}
`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(GENERATED_PATH, generatedSource());
