// The items of list vectors, by position, so that kernels need not build them as values.
import { scratch } from "../../vector/allocator.ts";
import { takeOrNull } from "../../vector/take.ts";
import type { ListVector, Nulls, Vector } from "../../vector/vector.ts";
import { isNullAt } from "../operands.ts";
import { checkResultItems } from "../result_size.ts";

/** The offsets of lists of `sizeAt(row)` items, packed end to end. A NULL row or a negative size takes no room. */
export function offsetsFor(name: string, length: number, nulls: Nulls, sizeAt: (row: number) => number): Int32Array {
  const offsets = scratch.int32(length + 1);
  let total = offsets[0] = 0;
  for (let row = 0; row < length; row++) {
    if (!isNullAt(nulls, row)) total += Math.max(0, sizeAt(row));
    offsets[row + 1] = total;
  }
  checkResultItems(name, total);
  return offsets;
}

/** For each item of packed lists, the row that it belongs to. */
export function ownersOf(offsets: Int32Array): Int32Array {
  const owners = scratch.int32(offsets[offsets.length - 1]);
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let item = offsets[row]; item < offsets[row + 1]; item++) owners[item] = row;
  }
  return owners;
}

/** The items of each list in turn, cut short or filled with NULLs to fit `offsets`. */
export function itemsFitting(lists: ListVector, offsets: Int32Array): Vector {
  const { starts, ends, nulls, length } = lists;
  const picks = scratch.int32(offsets[length]);
  for (let row = 0; row < length; row++) {
    const end = isNullAt(nulls, row) ? 0 : ends[row];
    for (let at = offsets[row], item = starts[row]; at < offsets[row + 1]; at++, item++) {
      picks[at] = item < end ? item : -1;
    }
  }
  return takeOrNull(lists.items, picks);
}
