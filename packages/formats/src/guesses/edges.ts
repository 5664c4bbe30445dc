// Which tables are edge lists, and which of their columns are the two ends.
import { wordsOf } from "./names.ts";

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
