// Numbers that describe strings.
import { Int32, Int64 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { viewOf } from "../../vector/utf8.ts";
import { type BytesVector, numberVector } from "../../vector/vector.ts";
import { exactVector } from "../../vector/wide.ts";
import { defineScalar } from "../define_scalar.ts";
import type { CallSite, Kernel, ScalarFunction } from "../function.ts";
import { LIST } from "../list/list_signature.ts";
import { bytesOf } from "../operands.ts";
import { BYTES, STRING, TEXT } from "../type_classes.ts";
import { codePointAt, countCodePoints } from "../../vector/code_points.ts";
import { positionType } from "./search.ts";

export const characterLength: ScalarFunction = defineScalar({
  name: "character_length",
  aliases: ["char_length", "length", "len"],
  signature: [{ args: { str: TEXT }, returns: positionType }, { args: { str: LIST }, returns: Int64 }],
  doc: "The number of characters (code points) in a string, or of items in a list.",
  expand: ([value], { call, cast }) =>
    value.type.kind === "list" ? cast(call("array_length", value), Int64) : undefined,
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
  aliases: ["strlen"],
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
