// Which tables are edge lists, and which of their columns are the two ends.
import { askedColumns, type ReadContext } from "../base/context.ts";
import { quoted } from "../base/messages.ts";
import { namesColumns } from "../base/options.ts";
import { folded } from "../text/folded.ts";
import { isMissingText, isNumber } from "../text/numbers.ts";
import type { Sample } from "../text/sample.ts";
import { SPACE } from "../text/tokenizer.ts";
import { isIndexName, numberedStem, wordsOf } from "./names.ts";

/** The names of an edge's ends, without the words "node", "vertex" and "id". */
const END_NAMES = [
  ["source", "target"],
  ["source", "destination"],
  ["source", "dest"],
  ["src", "dst"],
  ["src", "dest"],
  ["src", "tgt"],
  ["from", "to"],
  ["follower", "followee"],
  ["follower", "followed"],
  ["citing", "cited"],
];
/** These name ends only beside one of those words, as in node_1 and node_2. */
const END_MARKS = [
  ["1", "2"],
  ["a", "b"],
  ["u", "v"],
  ["i", "j"],
  ["start", "end"],
];
const NODE_WORDS = /node|vertex|id$|^id/g;

/** The positions of the two ends, if the names show them. */
export function endsOf(names: string[]): number[] | undefined {
  const whole = names.map((name) => wordsOf(name).join(""));
  const bare = whole.map((name) => name.replace(NODE_WORDS, ""));
  const marks = bare.map((name, at) => (name === whole[at] ? "" : name));
  return [
    ...END_NAMES.map((pair) => pair.map((name) => bare.indexOf(name))),
    ...END_MARKS.map((pair) => pair.map((name) => marks.indexOf(name))),
  ].find((ends) => !ends.includes(-1));
}

/** What an edge list may have beside its ends. */
const EDGE_DETAIL = /^(weights?|w|value|count|type|label|id|edgeid|key|time|timestamp|timeset)$/;

function isDetailName(name: string): boolean {
  return isIndexName(name) || EDGE_DETAIL.test(folded(name));
}

const LONGEST_NODE = 100;

/** The names show two ends and nothing else of note, and the ends are no fractions or sentences. */
export function isEdgeTable(names: string[], firstRow: string[], context: ReadContext): boolean {
  const { options, prefer, columns } = context;
  if (options.format || namesColumns(options) || prefer === "vectors" || columns.length > 0)
    return false;
  const ends = endsOf(names);
  const isNode = (cell = ""): boolean =>
    cell.length <= LONGEST_NODE && !/^-?\d*\.\d*[1-9]|^\[/.test(cell);
  return (
    !!ends &&
    names.every((name, at) => (ends.includes(at) ? isNode(firstRow[at]) : isDetailName(name)))
  );
}

/** The ends by their names. Otherwise the first two of the `free` columns, after any index. */
export function guessEnds(
  { name, names, firstRows }: { name: string; names?: string[]; firstRows: string[][] },
  free: number[],
  context: ReadContext,
): number[] {
  const doubt = (evidence: string, ends: number[]): void =>
    context.warn(
      `${name}: columns ${ends[0] + 1} and ${ends[1] + 1} are taken for the ends of the edges, ` +
        `but ${evidence}; --columns FROM,TO names the ends`,
    );
  if (!names) {
    const counts = firstRows.length > 2 && firstRows.every(([cell], row) => cell === String(row));
    if (free.length > 2 && free[0] === 0 && counts) doubt("column 1 counts the rows", free);
    return free.slice(0, 2);
  }
  if (
    !context.options.directed &&
    /^directed$/i.test(firstRows[0]?.[names.indexOf("Type")] ?? "")
  ) {
    context.warn(
      `${name}: its Type is Directed, but edges are read both ways; --directed reads them one ` +
        "way, and --columns FROM,TO confirms both",
    );
  }
  const named = endsOf(free.map((column) => names[column]))?.map((at) => free[at]);
  if (named) return named;
  const likely = free.filter((column) => !isDetailName(names[column]));
  if (likely.length > 2) doubt("the names of the columns do not show that", likely);
  return (likely.length >= 2 ? likely : free).slice(0, 2);
}

/** Whether the first row of an edge list in text names its columns. */
export function hasEdgeHeader({ rows }: Sample, context: ReadContext): boolean {
  const [first = [], ...later] = rows.map(({ cells }) => cells);
  const asked = askedColumns(context).filter((name) => !/^[\d-]+$/.test(name));
  if (first.some((cell) => asked.map(folded).includes(folded(cell)))) return true;
  // pandas gives its index no name.
  if (first[0] === "" && first.length > 2) return true;
  const isOverNumbers = (cell: string, at: number): boolean =>
    !isNumber(cell) && !isMissingText(cell) && later.every((row) => isNumber(row[at] ?? ""));
  if (later.length > 1 && first.some(isOverNumbers)) return true;
  // Nodes may be called node1 and node2 too.
  const stemOf = (cell = ""): string => numberedStem(cell) ?? cell;
  const stems = new Set(later.flat().map(stemOf));
  return endsOf(first)?.every((at) => !stems.has(stemOf(first[at]))) ?? false;
}

/** For a first line that was read as an edge, though no other edge touches either of its ends. */
export function doubtLoneEdge(name: string, { rows, syntax }: Sample, context: ReadContext): void {
  if (context.options.header !== undefined || rows.length < 4 || syntax.delimiter === SPACE) return;
  const hasWords = rows.some(({ cells }) => !cells.slice(0, 2).every(isNumber));
  if (!hasWords && rows[0].cells.slice(0, 2).join() !== "0,1") return;
  context.warn(
    `${name}, line ${rows[0].line}: ${quoted(rows[0].cells.join(" "))} is read as an edge, but ` +
      "no other edge has its nodes; --header skips it, and --no-header keeps it",
  );
}

/** So many rows are only the start of a file, in which a large graph may repeat no node. */
const MANY_ROWS = 100;

/** Rows with no header, of two whole numbers and perhaps a weight, in which nodes recur. */
export function couldBeEdges(rows: string[][]): boolean {
  const width = rows[0].length;
  const isEdge = (row: string[]): boolean =>
    row.length === width && /^\d+$/.test(row[0]) && /^\d+$/.test(row[1]);
  if (rows.length < 3 || width < 2 || width > 3 || !rows.every(isEdge)) return false;
  const pairs = new Set(
    rows.filter(([from, to]) => from !== to).map(([from, to]) => `${from} ${to}`),
  );
  if (pairs.size < 0.8 * rows.length) return false;
  const nodes = new Set(rows.flatMap((row) => row.slice(0, 2)));
  const recur = nodes.size < 1.8 * rows.length;
  if (width === 2) return recur || rows.length >= MANY_ROWS;
  // Three whole numbers are more often a point or a colour, unless they are sorted by the first.
  const isSorted = rows.every(([from], i) => i === 0 || Number(from) >= Number(rows[i - 1][0]));
  return recur && (isSorted || rows.some(([, , weight]) => /[.,]/.test(weight)));
}
