import type { DataType } from "../../types/data_type.ts";
import { type Value, valueKey } from "../../types/value.ts";
import { heap, scratch } from "../../vector/allocator.ts";
import { sameRows } from "../../vector/equal.ts";
import { nullsOf, take } from "../../vector/take.ts";
import { vectorOf } from "../../vector/values.ts";
import { booleanVector, type Vector } from "../../vector/vector.ts";
import { addRows, emptyIndex, firstRows, NO_ROW, type RowIndex, smallIntegerRange } from "../keys/row_index.ts";

/** Tests a vector's values for membership of a list of constants, through an index of the list. */
export function membershipTest(type: DataType, list: readonly Value[]): (vector: Vector) => Vector {
  const distinct = new Map(list.map((value) => [valueKey(value), value]));
  const listsNull = distinct.delete(null);
  const members = vectorOf(type, [...distinct.values()]);
  const index = emptyIndex(members.length, smallIntegerRange(members), heap);
  addRows(index, [members], members.length, 0, null, heap);

  return (vector) => {
    const candidates = firstRows(index, [vector], vector.length);
    const found = scratch.uint8(vector.length);
    if (index.range) {
      for (let row = 0; row < found.length; row++) found[row] = ~candidates[row] >>> 31;
    } else confirm(index, members, vector, candidates, found.fill(0));
    return booleanVector(found, listsNull ? found.map((isFound) => isFound ^ 1) : nullsOf(vector));
  };
}

/** Compares each value with the members that share its hash. */
function confirm(index: RowIndex, members: Vector, vector: Vector, candidates: Int32Array, found: Uint8Array): void {
  const rows = scratch.int32(found.length);
  const tried = scratch.int32(found.length);
  while (true) {
    let count = 0;
    for (let row = 0; row < found.length; row++) {
      rows[count] = row;
      tried[count] = candidates[row];
      count += +(candidates[row] !== NO_ROW);
    }
    if (count === 0) return;
    const same = sameRows([take(vector, rows.subarray(0, count))], [take(members, tried.subarray(0, count))], count);
    for (let i = 0; i < count; i++) found[rows[i]] |= same[i];
    if (index.next === null) return;
    for (let i = 0; i < count; i++) candidates[rows[i]] = index.next[tried[i]];
  }
}
