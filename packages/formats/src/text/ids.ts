/**
 * An id without what other tools add when they save it: the apostrophe that keeps a spreadsheet
 * from running it, and the `.0` that pandas gives whole numbers. Accents are composed one way.
 */
export function looseId(id: string): string {
  return id
    .normalize()
    .replace(/^'(?=[=+\-@＝＋－＠])/, "")
    .replace(/^(-?\d+)\.0$/, "$1");
}
