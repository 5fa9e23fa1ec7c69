// Numbers as decimal text, with no strings. Each row gets a slot of one width, which is written from its end.
import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../allocator.ts";
import { safeDoublesOf } from "../checked_exact.ts";
import { viewOf } from "../utf8.ts";
import { type BytesVector, bytesVector, type NumberVector } from "../vector.ts";

export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;

/** Digits are written four at a time, so so many zeros may be left before the first. */
export const DIGIT_SPILL = 3;

/** The text of each number below 10,000, with its leading zeros, as a little-endian word. */
let quads: Int32Array | undefined;

function makeQuads(): Int32Array {
  const text = new Uint8Array(40_000);
  for (let value = 0; value < 10_000; value++) {
    for (let place = 3, rest = value; place >= 0; place--, rest = (rest / 10) | 0) {
      text[4 * value + place] = ZERO + rest % 10;
    }
  }
  return new Int32Array(text.buffer);
}

/** Writes a natural number of at least `leastDigits` digits so that it ends at `end`. Returns where it starts. */
export function writeDigits(view: DataView, end: number, value: number, leastDigits: number): number {
  const table = quads ??= makeQuads();
  let at = end;
  while (value >= 2 ** 31) {
    const upper = Math.floor(value / 10_000);
    view.setInt32(at -= 4, table[(value - upper * 10_000) | 0], true);
    value = upper;
  }
  let rest = value | 0;
  while (rest >= 10_000 || end - at + 4 < leastDigits) {
    const upper = (rest / 10_000) | 0;
    view.setInt32(at -= 4, table[rest - upper * 10_000], true);
    rest = upper;
  }
  view.setInt32(at - 4, table[rest], true);
  const lastDigits = 1 + ((9 - rest) >>> 31) + ((99 - rest) >>> 31) + ((999 - rest) >>> 31);
  return Math.min(at - lastDigits, end - leastDigits);
}

/** As `writeDigits`, for a safe integer with a decimal mark before its last `scale` digits. `unit` is 10^scale. */
export function writeScaled(
  view: DataView,
  end: number,
  value: number,
  scale: number,
  unit: number,
  mark: number,
): number {
  let whole = Math.abs(value);
  if (scale > 0) {
    const upper = Math.floor(whole / unit);
    end = writeDigits(view, end, whole - upper * unit, scale) - 1;
    view.setUint8(end, mark);
    whole = upper;
  }
  let start = writeDigits(view, end, whole, 1);
  if (value < 0) view.setUint8(--start, MINUS);
  return start;
}

/** The text of exact numbers that have `scale` digits after the mark. */
export function scaledTexts(vector: NumberVector, scale: number, to: DataType, mark: number = POINT): BytesVector {
  const values = safeDoublesOf(vector);
  const mostDigits = String(Math.ceil(Math.min(vector.bound, Number.MAX_SAFE_INTEGER))).length;
  const width = Math.max(mostDigits, scale + 1) + "-.".length + DIGIT_SPILL;
  const data = scratch.uint8(values.length * width);
  const view = viewOf(data);
  const starts = scratch.int32(values.length);
  const ends = scratch.int32(values.length);
  const unit = Number(`1e${scale}`);
  for (let row = 0; row < values.length; row++) {
    ends[row] = (row + 1) * width;
    starts[row] = writeScaled(view, ends[row], values[row], scale, unit, mark);
  }
  return bytesVector(to, data, starts, ends, vector.nulls);
}
