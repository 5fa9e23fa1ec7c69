// Compares two vectors row by row. Each layout has one loop, which finds the order and looks it up in a set of bits.
import { orderingOf } from "../../types/ordering.ts";
import { scratch } from "../../vector/allocator.ts";
import { safeDoublesOf } from "../../vector/checked_exact.ts";
import { intervalLengths } from "../../vector/interval_lengths.ts";
import { flatten, gatherUint8, slice } from "../../vector/take.ts";
import { compareBytes } from "../../vector/utf8.ts";
import { valueAt } from "../../vector/values.ts";
import { type BytesVector, constantVector, type StructVector, type Vector } from "../../vector/vector.ts";
import { wordsFor } from "../../vector/wide.ts";
import { isWide, wordsOf } from "../../vector/wide_math.ts";
import { bytesOf } from "../operands.ts";

export const LESS = 1;
export const EQUAL = 2;
export const GREATER = 4;

/** 1 for each row whose order is among the `accepted` ones. A row in which a side is NULL gets either value. */
export function compareVectors(left: Vector, right: Vector, accepted: number): Uint8Array {
  if (left.kind === "constant" && right.kind !== "constant") return compareVectors(right, left, mirrored(accepted));
  if (left.kind === "dictionary" && right.kind === "constant" && left.entries.length <= left.length) {
    const constant = constantVector(right.type, right.value, left.entries.length);
    return gatherUint8(compareVectors(left.entries, constant, accepted), left.codes);
  }
  const truths = scratch.uint8(left.length);
  switch (left.type.kind) {
    case "string":
    case "binary":
    case "fixedBinary":
      if (right.kind !== "constant") compareTexts(bytesOf(left), bytesOf(right), accepted, truths);
      else if (truths.length > 0) compareWithText(bytesOf(left), soleBytes(right), accepted, truths);
      break;
    case "list":
    case "map":
    case "struct":
    case "union":
      compareNested(left, right, accepted, truths);
      break;
    case "interval":
      compareIntervals(flatten(left) as StructVector, flatten(right) as StructVector, accepted, truths);
      break;
    default:
      if (isWide(left) || isWide(right)) {
        const words = wordsFor(left.type);
        if (words === 2 && right.kind === "constant" && truths.length > 0) {
          compareWithInt64(wordsOf(left, words), wordsOf(slice(right, 0, 1), words), accepted, truths);
        } else {
          compareWords(wordsOf(left, words), wordsOf(right, words), words, accepted, truths);
        }
      } else {
        compareDoubles(safeDoublesOf(left), safeDoublesOf(right), accepted, truths);
      }
  }
  return truths;
}

function mirrored(accepted: number): number {
  return (accepted & EQUAL) | (accepted & LESS ? GREATER : 0) | (accepted & GREATER ? LESS : 0);
}

/** Whether an order, given as a number of any size, is accepted. */
function accepts(accepted: number, order: number): number {
  return (accepted >> (1 + +(order > 0) - +(order < 0))) & 1;
}

function compareDoubles(a: Float64Array, b: Float64Array, accepted: number, truths: Uint8Array): void {
  for (let row = 0; row < truths.length; row++) {
    const x = a[row];
    const y = b[row];
    truths[row] = accepts(accepted, +(x > y) - +(x < y) + +(x !== x) - +(y !== y));
  }
}

function compareWords(a: Int32Array, b: Int32Array, words: number, accepted: number, truths: Uint8Array): void {
  for (let row = 0; row < truths.length; row++) {
    // The top word is signed, and the first that differs decides.
    let at = (row + 1) * words - 1;
    let order = a[at] - b[at];
    while (order === 0 && at > row * words) {
      at--;
      order = (a[at] >>> 0) - (b[at] >>> 0);
    }
    truths[row] = accepts(accepted, order);
  }
}

function compareWithInt64(values: Int32Array, constant: Int32Array, accepted: number, truths: Uint8Array): void {
  const low = constant[0];
  const high = constant[1];
  for (let row = 0; row < truths.length; row++) {
    const top = values[2 * row + 1];
    truths[row] = top === high
      ? accepts(accepted, (values[2 * row] >>> 0) - (low >>> 0))
      : (accepted >> 2 * +(top > high)) & 1;
  }
}

function soleBytes(constant: Vector): Uint8Array {
  const { data, starts, ends } = flatten(slice(constant, 0, 1)) as BytesVector;
  return data.subarray(starts[0], ends[0]);
}

/** Whether only equality matters, which differing lengths settle. */
function isEqualityTest(accepted: number): boolean {
  return accepted === mirrored(accepted);
}

function compareWithText(column: BytesVector, text: Uint8Array, accepted: number, truths: Uint8Array): void {
  const { data, starts, ends } = column;
  const size = text.length;
  const lengthSettles = isEqualityTest(accepted);
  for (let row = 0; row < truths.length; row++) {
    const differs = lengthSettles && ends[row] - starts[row] !== size;
    truths[row] = differs
      ? accepted & LESS
      : accepts(accepted, compareBytes(data, starts[row], ends[row], text, 0, size));
  }
}

function compareTexts(a: BytesVector, b: BytesVector, accepted: number, truths: Uint8Array): void {
  const lengthSettles = isEqualityTest(accepted);
  for (let row = 0; row < truths.length; row++) {
    const aStart = a.starts[row];
    const bStart = b.starts[row];
    const differs = lengthSettles && a.ends[row] - aStart !== b.ends[row] - bStart;
    truths[row] = accepts(
      accepted,
      differs ? 1 : compareBytes(a.data, aStart, a.ends[row], b.data, bStart, b.ends[row]),
    );
  }
}

function compareIntervals(a: StructVector, b: StructVector, accepted: number, truths: Uint8Array): void {
  const [aDays, aNanos, bDays, bNanos] = [a, b].flatMap(intervalLengths).map(({ values }) => values);
  for (let row = 0; row < truths.length; row++) {
    truths[row] = accepts(accepted, aDays[row] - bDays[row] || aNanos[row] - bNanos[row]);
  }
}

function compareNested(a: Vector, b: Vector, accepted: number, truths: Uint8Array): void {
  const { compare } = orderingOf(a.type);
  for (let row = 0; row < truths.length; row++) {
    truths[row] = accepts(accepted, compare(valueAt(a, row), valueAt(b, row)));
  }
}
