// Tests take the manual's commands from its Markdown, so that the two cannot drift apart.
import { readFileSync } from "node:fs";

export function readPage(path: string): string {
  return readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
}

export function codeBlocks(markdown: string): { language: string; code: string }[] {
  const blocks = markdown.matchAll(/^ *```(.*)\n([\s\S]*?)^ *```$/gm);
  return [...blocks].map(([, language, code]) => ({ language, code }));
}

/** The commands of the `sh` blocks, each on one line and without its comment. */
export function shellCommands(markdown: string): string[] {
  return codeBlocks(markdown)
    .filter(({ language }) => language === "sh")
    .flatMap(({ code }) => code.replace(/\\\n */g, "").split("\n"))
    .map((line) => line.replace(/(^| )#.*/, "").trim())
    .filter(Boolean);
}

/**
 * The README's one command that starts so. The caller must run it: test/docs/readme.test.ts counts
 * a command as tested if a test asks for it here.
 */
export function readmeCommand(start: string): string {
  const found = shellCommands(readPage("README.md")).filter((line) => line.startsWith(start));
  if (found.length !== 1) throw new Error(`${found.length} README commands start with ${start}`);
  return found[0];
}
