// Row-by-row identity of values, as grouping and joins need it: NULL equals NULL, and NaN equals NaN.
import { orderingOf } from "../types/ordering.ts";
import { scratch } from "./allocator.ts";
import { intervalLengths } from "./interval_lengths.ts";
import { flatten } from "./take.ts";
import { viewOf } from "./utf8.ts";
import { valueAt } from "./values.ts";
import type { BytesVector, FlatVector, NumberVector, Vector, WideVector } from "./vector.ts";
import { widen } from "./wide.ts";

/** A mask of the rows in which each column of `a` holds the same value as its twin in `b`. */
export function sameRows(a: readonly Vector[], b: readonly Vector[], length: number): Uint8Array {
  const same = scratch.uint8(length).fill(1);
  const column = scratch.uint8(length);
  for (let i = 0; i < a.length; i++) {
    const [left, right] = [flatten(a[i]), flatten(b[i])];
    sameValues(left, right, column);
    if (left.nulls !== null || right.nulls !== null) settleNulls(left, right, column);
    for (let row = 0; row < length; row++) same[row] &= column[row];
  }
  return same;
}

function settleNulls(a: FlatVector, b: FlatVector, same: Uint8Array): void {
  for (let row = 0; row < same.length; row++) {
    const nullCount = (a.nulls?.[row] ?? 0) + (b.nulls?.[row] ?? 0);
    if (nullCount > 0) same[row] = nullCount - 1;
  }
}

function sameValues(a: FlatVector, b: FlatVector, same: Uint8Array): void {
  if (a.kind === "bytes") return sameRanges(a, b as BytesVector, same);
  if (a.kind === "wide" || b.kind === "wide") return sameWide(a as NumberVector, b as WideVector, same);
  if ((a.kind === "number" || a.kind === "boolean") && b.kind === a.kind) {
    if (a.values instanceof Int32Array && b.values instanceof Int32Array) return sameInt32(a.values, b.values, same);
    return sameNumbers(a.values, b.values, same);
  }
  if (a.kind === "struct" && b.kind === "struct" && a.type.kind === "interval") {
    return same.set(sameRows(intervalLengths(a), intervalLengths(b), same.length));
  }
  const { compare } = orderingOf(a.type);
  for (let row = 0; row < same.length; row++) same[row] = +(compare(valueAt(a, row), valueAt(b, row)) === 0);
}

function sameInt32(a: Int32Array, b: Int32Array, same: Uint8Array): void {
  for (let row = 0; row < same.length; row++) same[row] = +(a[row] === b[row]);
}

function sameNumbers(a: ArrayLike<number>, b: ArrayLike<number>, same: Uint8Array): void {
  for (let row = 0; row < same.length; row++) {
    same[row] = +(a[row] === b[row] || (a[row] !== a[row] && b[row] !== b[row]));
  }
}

function sameWide(a: NumberVector | WideVector, b: NumberVector | WideVector, same: Uint8Array): void {
  const words = Math.max(a.kind === "wide" ? a.words : 2, b.kind === "wide" ? b.words : 2) as WideVector["words"];
  const [left, right] = [widen(a, words).values, widen(b, words).values];
  for (let row = 0, at = 0; row < same.length; row++) {
    let difference = 0;
    for (const end = at + words; at < end; at++) difference |= left[at] ^ right[at];
    same[row] = +(difference === 0);
  }
}

function sameRanges(a: BytesVector, b: BytesVector, same: Uint8Array): void {
  const [left, right] = [viewOf(a.data), viewOf(b.data)];
  for (let row = 0; row < same.length; row++) {
    const length = a.ends[row] - a.starts[row];
    same[row] =
      +(length === b.ends[row] - b.starts[row] && sameBytes(left, a.starts[row], right, b.starts[row], length));
  }
}

/** Whether two byte ranges of one length are equal. */
export function sameBytes(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  if (length < 4) {
    for (let i = 0; i < length; i++) if (a.getUint8(aStart + i) !== b.getUint8(bStart + i)) return false;
    return true;
  }
  const last = length - 4;
  let i = 0;
  // Equal doubles, zeros apart, have the same bits. That settles eight bytes at a time.
  for (; i < last - 4; i += 8) {
    const bits = a.getFloat64(aStart + i, true);
    if (bits !== b.getFloat64(bStart + i, true) || bits === 0) break;
  }
  for (; i < last; i += 4) if (a.getInt32(aStart + i, true) !== b.getInt32(bStart + i, true)) return false;
  return a.getInt32(aStart + last, true) === b.getInt32(bStart + last, true);
}
