// Indexes the keys of a build side.
import type { Pausing } from "../../common/pausing.ts";
import type { Allocator } from "../../vector/allocator.ts";
import { nullsOf, slice, unionNulls } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Nulls, Vector } from "../../vector/vector.ts";
import { addRows, emptyIndex, type RowIndex, smallIntegerRange } from "../keys/row_index.ts";

/** How many rows are indexed at once. Their slots must fit the cache together. */
const INDEX_STEP_ROWS = 4096;

/** The index of `length` rows by some keys. */
export function* indexKeys(
  keys: readonly Vector[],
  nullsEqual: readonly boolean[],
  length: number,
  allocator: Allocator,
): Pausing<RowIndex> {
  const range = keys.length === 1 && !matchesNull(keys[0], nullsEqual[0])
    ? withTemporaries(() => smallIntegerRange(keys[0]))
    : null;
  const index = emptyIndex(length, range, allocator);
  for (let end = length; end > 0; end -= INDEX_STEP_ROWS) {
    yield;
    const start = Math.max(0, end - INDEX_STEP_ROWS);
    const piece = keys.map((key) => slice(key, start, end));
    withTemporaries(() => addRows(index, piece, end - start, start, unmatchable(piece, nullsEqual), allocator));
  }
  return index;
}

/** Whether a NULL in one of the probe's keys may find a match among the build side's. */
export function matchesNull(key: Vector, nullsEqual: boolean): boolean {
  return nullsEqual && withTemporaries(() => nullsOf(key) !== null);
}

/** The rows with a NULL in a key that NULL cannot match. Leaving them out of the index is all that NULLs need. */
function unmatchable(keys: readonly Vector[], nullsEqual: readonly boolean[]): Nulls {
  return keys.reduce<Nulls>((nulls, key, i) => nullsEqual[i] ? nulls : unionNulls(nulls, nullsOf(key)), null);
}
