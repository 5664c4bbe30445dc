/** Names match whatever their case, padding and word separators. */
export function folded(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<=.)[\s_-]+|^\s+/g, "");
}
