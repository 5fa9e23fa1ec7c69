// The items of list vectors, by position, so that kernels need not build them as values.
import { type DataType, itemType, listType, type TypeOf } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { concatFlat } from "../../vector/concat.ts";
import { rowRange, take, takeOrNull } from "../../vector/take.ts";
import { type ListVector, type Nulls, packedListVector, type Vector } from "../../vector/vector.ts";
import { isNullAt } from "../operands.ts";
import { checkResultItems } from "../result_size.ts";

/** The offsets of lists of `sizeOf(row)` items, packed end to end. A NULL row or a negative size takes no room. */
export function offsetsFor(name: string, length: number, nulls: Nulls, sizeOf: (row: number) => number): Int32Array {
  const offsets = scratch.int32(length + 1);
  let total = offsets[0] = 0;
  for (let row = 0; row < length; row++) {
    if (!isNullAt(nulls, row)) total += Math.max(0, sizeOf(row));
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

/** The items in a row's list; none where it is NULL. */
export function sizeAt({ starts, ends, nulls }: ListVector, row: number): number {
  return isNullAt(nulls, row) ? 0 : ends[row] - starts[row];
}

/** The rows in which every one of the lists is NULL. */
export function nullsOfAll(lists: readonly ListVector[]): Nulls {
  return lists.map((list) => list.nulls).reduce((all, nulls) =>
    all && nulls && all.map((bit, row) => bit & nulls[row])
  );
}

/** Each value as a list of one. */
export function singletons(values: Vector, nulls: Nulls = null): ListVector {
  return packedListVector(listType(values.type), values, rowRange(0, values.length + 1), nulls);
}

/** Each row's lists end to end, or NULL where they all are. */
export function joinLists(name: string, type: DataType, lists: readonly ListVector[]): ListVector {
  const { length } = lists[0];
  const offsets = offsetsFor(name, length, null, (row) => lists.reduce((sum, list) => sum + sizeAt(list, row), 0));
  const cursors = offsets.slice();
  const picks = scratch.int32(offsets[length]);
  let itemCount = 0;
  const parts = lists.map((list) => {
    for (let row = 0; row < length; row++) {
      for (let left = sizeAt(list, row); left > 0; left--) picks[cursors[row]++] = itemCount++;
    }
    return itemsFitting(list, offsetsFor(name, length, null, (row) => sizeAt(list, row)));
  });
  const items = concatFlat(itemType(type as TypeOf<"list">), parts);
  return packedListVector(type, take(items, picks), offsets, nullsOfAll(lists));
}
