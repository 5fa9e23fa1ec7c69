// Numbers that describe strings.
import { QuernError } from "../../common/errors.ts";
import { noteSteps } from "../../common/meter.ts";
import { Int32 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { viewOf } from "../../vector/utf8.ts";
import { type BytesVector, numberVector } from "../../vector/vector.ts";
import { exactVector } from "../../vector/wide.ts";
import { defineScalar } from "../define_scalar.ts";
import type { CallSite, Kernel, ScalarFunction } from "../function.ts";
import { bytesOf } from "../operands.ts";
import { noteTakingApart } from "../result_size.ts";
import { BYTES, STRING, TEXT } from "../type_classes.ts";
import { codePointAt, countCodePoints } from "../../vector/code_points.ts";
import { positionType } from "./search.ts";

export const characterLength: ScalarFunction = defineScalar({
  name: "character_length",
  aliases: ["char_length", "length"],
  signature: { args: { str: TEXT }, returns: positionType },
  doc: "The number of characters (code points) in a string.",
  examples: [{ sql: "length('crème')", result: "5" }],
  kernel: ({ returns }) => ([text]) => {
    const bytes = bytesOf(text);
    return numberVector(returns, characterCounts(bytes), bytes.nulls);
  },
});

const HIGH_BITS = 0x80808080 | 0;
const EACH_BYTE = 0x01010101;

function characterCounts({ data, starts, ends, length }: BytesVector): Int32Array {
  const words = viewOf(data);
  const counts = scratch.int32(length);
  for (let row = 0; row < length; row++) {
    const start = starts[row];
    const end = ends[row];
    if (end - start < 4) {
      counts[row] = countCodePoints(data, start, end);
      continue;
    }
    let bits = words.getInt32(end - 4, true);
    for (let at = start; at + 4 < end; at += 4) bits |= words.getInt32(at, true);
    counts[row] = end - start - ((bits & HIGH_BITS) === 0 ? 0 : countContinuations(words, start, end));
  }
  return counts;
}

/** The range has at least four bytes. */
function countContinuations(words: DataView, start: number, end: number): number {
  let count = 0;
  let at = start;
  for (; at + 4 < end; at += 4) count += continuationsIn(words.getInt32(at, true));
  // The last word overlaps the one before, so the bytes that were counted are shifted out.
  return count + continuationsIn(words.getInt32(end - 4, true) >>> 8 * (at + 4 - end));
}

/** How many of a word's bytes begin with the bits 10. */
function continuationsIn(word: number): number {
  return Math.imul((word >> 7) & ~(word >> 6) & EACH_BYTE, EACH_BYTE) >> 24;
}

export const octetLength: ScalarFunction = defineScalar({
  name: "octet_length",
  signature: { args: { str: BYTES }, returns: positionType },
  doc: "The number of bytes in a string's UTF-8, or in a binary value.",
  examples: [{ sql: "octet_length('crème')", result: "6" }],
  kernel: sizeKernel(1),
});

export const bitLength: ScalarFunction = defineScalar({
  name: "bit_length",
  signature: { args: { str: BYTES }, returns: positionType },
  doc: "The number of bits in a string's UTF-8, or in a binary value.",
  examples: [{ sql: "bit_length('crème')", result: "48" }],
  kernel: sizeKernel(8),
});

function sizeKernel(unitsPerByte: number): (site: CallSite) => Kernel {
  return ({ returns }) => ([text], length) => {
    const { starts, ends, nulls } = bytesOf(text);
    const sizes = scratch.float64(length);
    for (let row = 0; row < length; row++) sizes[row] = unitsPerByte * (ends[row] - starts[row]);
    return exactVector(returns, sizes, nulls);
  };
}

export const ascii: ScalarFunction = defineScalar({
  name: "ascii",
  signature: { args: { str: STRING }, returns: Int32 },
  doc: "The code point of the first character, or 0 for an empty string.",
  examples: [{ sql: "ascii('é')", result: "233" }],
  kernel: () => ([text], length) => {
    const { data, starts, ends, nulls } = bytesOf(text);
    const codePoints = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      codePoints[row] = starts[row] < ends[row] ? codePointAt(data, starts[row]) : 0;
    }
    return numberVector(Int32, codePoints, nulls, 0x10ffff);
  },
});

/** The distance takes time in proportion to the product of the two lengths, which may not exceed this. */
const MAX_LEVENSHTEIN_STEPS = 1e8;

export const levenshtein: ScalarFunction = defineScalar({
  name: "levenshtein",
  signature: { args: { str1: STRING, str2: STRING }, returns: positionType },
  doc: "The fewest insertions, deletions and substitutions of characters that turn one string into the other.",
  examples: [{ sql: "levenshtein('flour', 'flower')", result: "2" }],
  call(first: string, second: string) {
    const [a, b] = [codePointsOf(first), codePointsOf(second)];
    if (a.length * b.length > MAX_LEVENSHTEIN_STEPS) {
      throw new QuernError(
        "resources",
        `Strings of ${a.length} and ${b.length} characters are too long for levenshtein`,
      );
    }
    noteSteps(a.length * b.length);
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

function codePointsOf(text: string): number[] {
  noteTakingApart(text);
  const codePoints: number[] = [];
  for (const character of text) codePoints.push(character.codePointAt(0)!);
  return codePoints;
}
