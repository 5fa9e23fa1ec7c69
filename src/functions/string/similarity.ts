// How far apart, or how alike, two strings are.
import { QuernError } from "../../common/errors.ts";
import { noteSteps, noteValueBytes } from "../../common/meter.ts";
import { Float64, Int64 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { noteTakingApart } from "../result_size.ts";
import { DOUBLE, STRING } from "../type_classes.ts";
import { positionType } from "./search.ts";

const TWO_STRINGS = { str1: STRING, str2: STRING };

/** Most measures take time in proportion to the product of the two lengths, which may not exceed this. */
const MAX_STEPS = 1e8;

export const levenshtein: ScalarFunction = defineScalar({
  name: "levenshtein",
  aliases: ["editdist3"],
  signature: { args: TWO_STRINGS, returns: positionType },
  doc: "The fewest insertions, deletions and substitutions of characters that turn one string into the other.",
  examples: [{ sql: "levenshtein('flour', 'flower')", result: "2" }],
  call(first: string, second: string) {
    const [a, b] = comparable("levenshtein", first, second);
    const distances = b.map((_, j) => j + 1);
    let distance = b.length;
    for (let i = 0; i < a.length; i++) {
      distance = i + 1;
      for (let j = 0, diagonal = i; j < b.length; j++) {
        const above = distances[j];
        distance = distances[j] = Math.min(above + 1, distance + 1, diagonal + (a[i] === b[j] ? 0 : 1));
        diagonal = above;
      }
    }
    return distance;
  },
});

export const damerauLevenshtein: ScalarFunction = defineScalar({
  name: "damerau_levenshtein",
  signature: { args: TWO_STRINGS, returns: Int64 },
  doc: "As `levenshtein`, but swapping two neighbouring characters is one step too.",
  examples: [{ sql: "damerau_levenshtein('flour', 'fluor')", result: "1" }],
  call(first: string, second: string) {
    const [a, b] = comparable("damerau_levenshtein", first, second);
    const width = b.length + 1;
    noteValueBytes(Int32Array.BYTES_PER_ELEMENT * (a.length + 1) * width);
    const table = new Int32Array((a.length + 1) * width);
    const lastRowOf = new Map<number, number>();
    for (let j = 0; j < width; j++) table[j] = j;
    for (let i = 1; i <= a.length; i++) {
      table[i * width] = i;
      for (let j = 1, column = 0; j < width; j++) {
        const at = i * width + j;
        const isSame = a[i - 1] === b[j - 1];
        const row = lastRowOf.get(b[j - 1]) ?? 0;
        const swapped = row > 0 && column > 0
          ? table[(row - 1) * width + column - 1] + i - row + j - column - 1
          : Infinity;
        table[at] = Math.min(
          table[at - width - 1] + Number(!isSame),
          table[at - 1] + 1,
          table[at - width] + 1,
          swapped,
        );
        if (isSame) column = j;
      }
      lastRowOf.set(a[i - 1], i);
    }
    return table[table.length - 1];
  },
});

export const hamming: ScalarFunction = defineScalar({
  name: "hamming",
  aliases: ["mismatches"],
  signature: { args: TWO_STRINGS, returns: Int64 },
  doc: "The number of positions at which two strings of one length differ.",
  examples: [{ sql: "hamming('flour', 'floor')", result: "1" }],
  call(first: string, second: string) {
    const [a, b] = [codePointsOf(first), codePointsOf(second)];
    if (a.length === b.length) return a.filter((character, i) => character !== b[i]).length;
    throw new QuernError("execution", `hamming needs strings of one length, but got ${a.length} and ${b.length}`);
  },
});

export const jaccard: ScalarFunction = defineScalar({
  name: "jaccard",
  signature: { args: TWO_STRINGS, returns: Float64 },
  doc: "Of the different characters in either string, the share that is in both.",
  examples: [{ sql: "jaccard('abc', 'abd')", result: "0.5" }],
  call(first: string, second: string) {
    const [a, b] = [new Set(first), new Set(second)];
    const shared = [...a].filter((character) => b.has(character)).length;
    return shared === 0 ? 0 : shared / (a.size + b.size - shared);
  },
});

export const jaroSimilarity: ScalarFunction = defineScalar({
  name: "jaro_similarity",
  signature: { args: { ...TWO_STRINGS, cutoff: DOUBLE }, optional: 1, returns: Float64 },
  doc: "The Jaro similarity, from 0 to 1. One below `cutoff` becomes 0.",
  examples: [{ sql: "round(jaro_similarity('martha', 'marhta'), 3)", result: "0.944" }],
  call(first: string, second: string, cutoff: number = 0) {
    const similarity = jaro(...comparable("jaro_similarity", first, second));
    return similarity < cutoff ? 0 : similarity;
  },
});

export const jaroWinklerSimilarity: ScalarFunction = defineScalar({
  name: "jaro_winkler_similarity",
  signature: { args: { ...TWO_STRINGS, cutoff: DOUBLE }, optional: 1, returns: Float64 },
  doc: "As `jaro_similarity`, but one above 0.7 is raised by a common prefix of up to four characters.",
  examples: [{ sql: "round(jaro_winkler_similarity('martha', 'marhta'), 3)", result: "0.961" }],
  call(first: string, second: string, cutoff: number = 0) {
    const [a, b] = comparable("jaro_winkler_similarity", first, second);
    let prefix = 0;
    while (prefix < Math.min(4, a.length) && a[prefix] === b[prefix]) prefix++;
    const plain = jaro(a, b);
    const similarity = plain > 0.7 ? plain + prefix * 0.1 * (1 - plain) : plain;
    return similarity < cutoff ? 0 : similarity;
  },
});

function jaro(a: readonly number[], b: readonly number[]): number {
  const reach = Math.max(0, (Math.max(a.length, b.length) >> 1) - 1);
  const isTaken = new Uint8Array(b.length);
  const matched = a.filter((character, i) => {
    for (let j = Math.max(0, i - reach); j <= i + reach && j < b.length; j++) {
      if (isTaken[j] === 1 || b[j] !== character) continue;
      isTaken[j] = 1;
      return true;
    }
    return false;
  });
  const count = matched.length;
  if (count === 0) return 0;
  const transpositions =
    b.filter((_, j) => isTaken[j] === 1).filter((character, k) => character !== matched[k]).length >> 1;
  return (count / a.length + count / b.length + (count - transpositions) / count) / 3;
}

/** The code points of two strings, if each of one can be compared with each of the other in good time. */
function comparable(name: string, first: string, second: string): [number[], number[]] {
  const [a, b] = [codePointsOf(first), codePointsOf(second)];
  if (a.length * b.length > MAX_STEPS) {
    throw new QuernError("resources", `Strings of ${a.length} and ${b.length} characters are too long for ${name}`);
  }
  noteSteps(a.length * b.length);
  return [a, b];
}

function codePointsOf(text: string): number[] {
  noteTakingApart(text);
  const codePoints: number[] = [];
  for (const character of text) codePoints.push(character.codePointAt(0)!);
  return codePoints;
}
