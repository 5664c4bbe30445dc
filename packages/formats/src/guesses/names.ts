// What the name of a column says about it.
import { folded } from "../text/folded.ts";

/** `pickupLat`, `PICKUP_LAT` and `Pickup lat.` all give `pickup` and `lat`. Digits stand alone. */
export function wordsOf(name: string): string[] {
  const words = name.match(/\p{Lu}+s?(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\d+|#/gu) ?? [];
  return words.map((word) => word.toLowerCase());
}

/** What pandas, R and Arrow call a saved index. */
export function isIndexName(name: string): boolean {
  return /^(|#|index|idx|row|row(number|num|no|names?)|unnamed:\d+|_?indexlevel\d+|level0)$/.test(
    folded(name),
  );
}

const ID_NAME = /^_?(ids?|key|g?u?uid|sku|isbn|fips|zip(code)?|post(al)?code)$/;
const LAST_ID_WORD = /^(id|g?u?uid|sku|zip)$/;

/** `id`, `user_id`, `CustomerID` or `sku`. */
export function isIdName(name: string): boolean {
  const words = wordsOf(name);
  const last = words.findLast((word) => !/^\d+$/.test(word)) ?? "";
  return (
    ID_NAME.test(folded(name)) || words[0] === "id" || (words.length > 1 && LAST_ID_WORD.test(last))
  );
}

/** English words that end in "id": those that may end a longer name, and those that stand alone. */
const ENGLISH_ENDING =
  /(paid|valid|fluid|liquid|acid|lipid|hybrid|centroid|steroid|thyroid|covid)$/;
const ENGLISH_WORD = /^(aid|medicaid|arid|bid|grid|humid|kid|mid|opioid|rapid|solid|void)$/;

/** `userid` or `OBJECTID`, but not `amount_paid`. */
export function endsInId(words: string[]): boolean {
  const last = words.at(-1) ?? "";
  return last.endsWith("id") && !ENGLISH_ENDING.test(last) && !ENGLISH_WORD.test(last);
}

/** `country code`, `order_key` or `subject#`. */
export function isCodeName(words: string[]): boolean {
  return words.length > 1 && /^(code|key|fips|#)$/.test(words.at(-1) ?? "");
}

/** `InvoiceNo` or `Member_number`. An atomic number is a measurement all the same. */
export function isSerialName(words: string[]): boolean {
  return words.length > 1 && /^(no|nr|number)$/.test(words.at(-1) ?? "");
}

export function isTimeName(words: string[]): boolean {
  const time = /^(ts|dt|at|utc|unix|epoch|created|updated|modified|published)$|time|date/;
  return words.some((word) => time.test(word));
}

/** What training data calls the thing to predict, or the part of the data that a row is in. */
export function isLabelName(words: string[]): boolean {
  return (
    /^(class|target|category|cluster|fold|split)$/.test(words.join(" ")) ||
    (/^labels?$/.test(words.at(-1) ?? "") && !/^(n|num|number)$/.test(words[0]))
  );
}

export function isEmbeddingName(words: string[]): boolean {
  return words.some((word) => /^(emb|embed|embeddings?|vec|vectors?)$/.test(word));
}

/** `x`, `y`, `z` or `x2`. */
export function isCoordinateName(name: string): boolean {
  return /^[xyz]\d*$/i.test(name);
}

/** What long tables call the two things that a line pairs. */
export function isPartyName(words: string[]): boolean {
  const party = /^(user|item|customer|product|order|member|movie|site|origin|destination|[uvij])$/;
  return party.test(words.join(" ").replace(/ id$/, ""));
}

export function isDistanceName(words: string[]): boolean {
  const distance = /^(dist|distances?|km|miles|meters|metres|minutes|mins|seconds|duration|time)$/;
  return words.some((word) => distance.test(word));
}

export function isSimilarityName(words: string[]): boolean {
  return words.some((word) => /^(sim|similarity|affinity|correlation)$/.test(word));
}

/** `emb_` for `emb_12`, and nothing at all for `12`. Undefined if the name ends in no number. */
export function numberedStem(name: string): string | undefined {
  const stem = name.replace(/\d{1,9}$/, "");
  return stem === name ? undefined : stem;
}
