// Upper and lower case, by Unicode's rules and in no particular locale.
import { scratch } from "../../vector/allocator.ts";
import { BytesBuilder, checkVectorSize } from "../../vector/bytes_builder.ts";
import { decodeUtf8, viewOf } from "../../vector/utf8.ts";
import { type BytesVector, packedBytesVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { bytesOf, totalBytes } from "../operands.ts";
import { noteTakingApart } from "../result_size.ts";
import { firstType, STRING } from "../type_classes.ts";

export const upper: ScalarFunction = defineScalar({
  name: "upper",
  aliases: ["ucase"],
  signature: { args: { str: STRING }, returns: firstType },
  doc: "The string in upper case.",
  examples: [{ sql: "upper('straße')", result: "STRASSE" }],
  kernel: () => ([text]) => changeCase(bytesOf(text), "a", (value) => value.toUpperCase()),
});

export const lower: ScalarFunction = defineScalar({
  name: "lower",
  aliases: ["lcase"],
  signature: { args: { str: STRING }, returns: firstType },
  doc: "The string in lower case.",
  examples: [{ sql: "lower('ÉCOLE')", result: "école" }],
  kernel: () => ([text]) => changeCase(bytesOf(text), "A", (value) => value.toLowerCase()),
});

export const initcap: ScalarFunction = defineScalar({
  name: "initcap",
  signature: { args: { str: STRING }, returns: firstType },
  doc: "Puts the first character of each run of letters and digits in upper case, and the rest in lower case.",
  examples: [{ sql: "initcap('the OLD-mill')", result: "The Old-Mill" }],
  prepare() {
    const word = new RegExp("([\\p{Alphabetic}\\p{N}])([\\p{Alphabetic}\\p{N}]*)", "gu");
    return (text: string) => {
      noteTakingApart(text);
      return text.replace(word, (_, first, rest) => first.toUpperCase() + rest.toLowerCase());
    };
  },
});

const EACH_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
const LETTER_COUNT = 26;

/** Flips the 26 letters from `firstLetter` on, four bytes at a time. Rows beyond ASCII are then redone by `convert`. */
function changeCase(text: BytesVector, firstLetter: string, convert: (value: string) => string): BytesVector {
  const { type, data, starts, ends, nulls, length } = text;
  const size = totalBytes(text);
  checkVectorSize(size + 4);
  const changed = scratch.uint8(size + 4);
  const offsets = scratch.int32(length + 1);
  const [from, to] = [viewOf(data), viewOf(changed)];
  // Adding these sets the high bit of each byte that has reached the first letter, or passed the last.
  const toFirst = (0x80 - firstLetter.charCodeAt(0)) * EACH_BYTE | 0;
  const pastLast = toFirst - LETTER_COUNT * EACH_BYTE | 0;
  const otherRows: number[] = [];
  let at = offsets[0] = 0;
  for (let row = 0; row < length; row++) {
    let bits = 0;
    for (let i = starts[row], end = ends[row]; i < end; i += 4, at += 4) {
      const word = i + 4 <= end ? from.getInt32(i, true) : partialWord(data, i, end);
      bits |= word;
      to.setInt32(at, word ^ ((word + toFirst | 0) & ~(word + pastLast | 0) & HIGH_BITS) >>> 2, true);
    }
    at = offsets[row + 1] = offsets[row] + ends[row] - starts[row];
    if ((bits & HIGH_BITS) !== 0) otherRows.push(row);
  }
  if (otherRows.length === 0) return packedBytesVector(type, changed, offsets, nulls);
  const builder = new BytesBuilder(length, size);
  for (let row = 0, next = 0; row < length; row++) {
    if (row === otherRows[next]) {
      builder.appendText(convert(decodeUtf8(data, starts[row], ends[row])));
      next++;
    } else {
      builder.appendBytes(changed, offsets[row], offsets[row + 1]);
    }
    builder.endRow();
  }
  return builder.finish(type, nulls);
}

function partialWord(data: Uint8Array, start: number, end: number): number {
  let word = 0;
  for (let at = end - 1; at >= start; at--) word = word << 8 | data[at];
  return word;
}
