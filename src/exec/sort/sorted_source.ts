import type { Pausing } from "../../common/pausing.ts";
import { Int64 } from "../../types/data_type.ts";
import { type Allocator, scratch } from "../../vector/allocator.ts";
import { takeBatch } from "../../vector/take.ts";
import { pausingWithTemporaries } from "../../vector/temporaries.ts";
import { type Batch, numberVector, type Vector } from "../../vector/vector.ts";
import { pausingSource, type Source } from "../pipeline/operator.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { gatherBlocks } from "../store/blocks_source.ts";
import type { PartitionSet } from "../store/partition_sets.ts";
import { sliceBlocks } from "../store/row_block.ts";
import { type SortColumn, sortRows } from "./sort_rows.ts";

/** Sorts each range of partitions and gives its rows. */
export function sortedSource(
  thread: QueryThread,
  label: Label,
  set: PartitionSet,
  keys: readonly SortColumn[],
  firstNumbers: readonly number[] | null,
): Source {
  return {
    *read(morsel) {
      const blocks = sliceBlocks(set.blocks, set.ranges[morsel]);
      if (blocks.length === 0) return;
      const arena = thread.arena(label);
      try {
        const rows = yield* pausingSource(gatherBlocks(thread, label, blocks, arena));
        const order = yield* pausingSource(sortInto(arena, rows, keys));
        let number = firstNumbers?.[morsel] ?? 0;
        for (const { length, columns } of batchesInOrder(rows, order, thread.batchSize)) {
          yield { length, columns: firstNumbers ? [...columns, numbersFrom(number, length)] : columns };
          number += length;
        }
      } finally {
        arena.clear();
      }
    },
  };
}

/** The rows that `order` names. Each batch is in the scratch memory of the time at which it is asked for. */
export function* batchesInOrder(rows: Batch, order: Int32Array, batchSize: number): Generator<Batch> {
  for (let start = 0; start < order.length; start += batchSize) {
    yield takeBatch(rows, order.subarray(start, start + batchSize));
  }
}

/** The sorted order of a batch's rows, kept in `arena`. */
export function sortInto(arena: Allocator, rows: Batch, keys: readonly SortColumn[]): Pausing<Int32Array> {
  return keptIn(arena, sortRows(rows, keys));
}

/** Runs work with temporary memory, and keeps only its result, in `arena`. */
export function keptIn(arena: Allocator, work: Pausing<Int32Array>): Pausing<Int32Array> {
  function* keep(): Pausing<Int32Array> {
    const result = yield* work;
    const kept = arena.int32(result.length);
    kept.set(result);
    return kept;
  }
  return pausingWithTemporaries(keep());
}

function numbersFrom(first: number, length: number): Vector {
  const numbers = first + length < 2 ** 31 ? scratch.int32(length) : scratch.float64(length);
  for (let row = 0; row < length; row++) numbers[row] = first + row;
  return numberVector(Int64, numbers, null, first + length);
}
