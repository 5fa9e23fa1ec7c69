import { UInt64 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { takeBatch } from "../../vector/take.ts";
import { type Batch, numberVector, type Vector } from "../../vector/vector.ts";
import type { Arena } from "../../vector/arena.ts";
import type { Source } from "../pipeline/operator.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import type { PartitionSet } from "../store/partition_sets.ts";
import { sliceRuns } from "../store/run.ts";
import { withTemporaries } from "../store/run_writer.ts";
import { gatherRuns } from "../store/runs_source.ts";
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
      const runs = sliceRuns(set.runs, set.ranges[morsel]);
      if (runs.length === 0) return;
      const arena = thread.arena(label);
      try {
        const rows = gatherRuns(thread, label, runs, arena);
        const order = sortInto(arena, rows, keys);
        for (let start = 0; start < rows.length; start += thread.batchSize) {
          const { length, columns } = takeBatch(rows, order.subarray(start, start + thread.batchSize));
          yield {
            length,
            columns: firstNumbers ? [...columns, numbersFrom(firstNumbers[morsel] + start, length)] : columns,
          };
        }
      } finally {
        arena.clear();
      }
    },
  };
}

/** The sorted order of a batch's rows, kept in `arena`. */
export function sortInto(arena: Arena, rows: Batch, keys: readonly SortColumn[]): Int32Array {
  const order = arena.int32(rows.length);
  withTemporaries(() => order.set(sortRows(rows, keys)));
  return order;
}

function numbersFrom(first: number, length: number): Vector {
  const numbers = first + length < 2 ** 31 ? scratch.int32(length) : scratch.float64(length);
  for (let row = 0; row < length; row++) numbers[row] = first + row;
  return numberVector(UInt64, numbers, null, first + length);
}
