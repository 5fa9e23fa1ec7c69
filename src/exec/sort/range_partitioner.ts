// Splits rows into ranges of the sort order, so that each range can be sorted apart and no merge is needed.
import { withoutPauses } from "../../common/pausing.ts";
import { Int32 } from "../../types/data_type.ts";
import { heap, scratch } from "../../vector/allocator.ts";
import { concatBatches, copyBatch, totalLength } from "../../vector/concat.ts";
import { rowRange, sliceBatch, takeBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { type Batch, constantVector } from "../../vector/vector.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { streamBlocks } from "../store/blocks_source.ts";
import type { Partitioner } from "../store/partitioner.ts";
import type { RowBlock } from "../store/row_block.ts";
import { type SortColumn, sortRows } from "./sort_rows.ts";

const SAMPLES_PER_RANGE = 48;

/** Rows are placed among the splitters this many at a time, which keeps that work in the cache. */
const PLACING_ROWS = 8192;

/** The key columns, then the morsel. That last key lets a range end amid equal keys and keeps the sort stable. */
function keyBatch({ length, columns }: Batch, keys: readonly SortColumn[], morsel: number): Batch {
  return { length, columns: [...keys.map(({ position }) => columns[position]), constantVector(Int32, morsel, length)] };
}

function keyOrder(keys: readonly SortColumn[]): SortColumn[] {
  return [...keys, { descending: false, nullsFirst: false }].map((key, position) => ({ ...key, position }));
}

/** The keys that cut the rows into `count` ranges of about equal length, from a sample. */
export async function chooseSplitters(
  thread: QueryThread,
  label: Label,
  morsels: readonly (readonly RowBlock[])[],
  keys: readonly SortColumn[],
  count: number,
): Promise<Batch> {
  const stride = Math.max(1, Math.floor(totalLength(morsels.flat()) / (count * SAMPLES_PER_RANGE)));
  const samples: Batch[] = [];
  let next = 0;
  for (const [morsel, blocks] of morsels.entries()) {
    for await (const batch of streamBlocks(thread, label, blocks)) {
      const rows: number[] = [];
      for (; next < batch.length; next += stride) rows.push(next);
      next -= batch.length;
      if (rows.length === 0) continue;
      samples.push(withTemporaries(() => copyBatch(takeBatch(keyBatch(batch, keys, morsel), Int32Array.from(rows)))));
    }
  }
  return withTemporaries(() => {
    const sample = concatBatches(samples);
    const order = withoutPauses(sortRows(sample, keyOrder(keys)));
    const chosen = rowRange(1, count).map((range) => order[Math.floor(range * sample.length / count)]);
    return copyBatch(takeBatch(sample, chosen), heap);
  });
}

/** Sends each row to the range that it falls in. It sorts rows and splitters together, so it serves any key type. */
export function rangePartitioner(keys: readonly SortColumn[], splitters: Batch): Partitioner {
  const order = keyOrder(keys);
  return {
    count: splitters.length + 1,
    deferBelow: 0,
    partitionOf(batch, morsel) {
      const ranges = scratch.int32(batch.length);
      const rows = keyBatch(batch, keys, morsel);
      for (let start = 0; start < batch.length; start += PLACING_ROWS) {
        const piece = sliceBatch(rows, start, Math.min(batch.length, start + PLACING_ROWS));
        withTemporaries(() =>
          countSplitters(
            withoutPauses(sortRows(concatBatches([splitters, piece]), order)),
            splitters.length,
            ranges.subarray(start),
          )
        );
      }
      return ranges;
    },
  };
}

/** Stores for each row how many splitters come before it. In `sorted`, the splitters are the first rows. */
function countSplitters(sorted: Int32Array, splitterCount: number, ranges: Int32Array): void {
  let passed = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (sorted[i] < splitterCount) passed++;
    else ranges[sorted[i] - splitterCount] = passed;
  }
}
