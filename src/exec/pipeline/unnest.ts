import { scratch } from "../../vector/allocator.ts";
import { flatten, take, takeOrNull } from "../../vector/take.ts";
import type { Batch, ListVector, Vector } from "../../vector/vector.ts";
import type { Step } from "./operator.ts";

/** Repeats each row for each item of its longest list, and adds the items as columns. */
export function unnestStep(batchSize: number, positions: readonly number[], preserveNulls: boolean): Step {
  function* expand(batch: Batch, lists: readonly ListVector[], counts: Int32Array): Generator<Batch> {
    let row = 0;
    let item = 0;
    while (row < batch.length) {
      const rows = scratch.int32(batchSize);
      const items = scratch.int32(batchSize);
      let length = 0;
      while (row < batch.length && length < batchSize) {
        if (item < counts[row]) {
          rows[length] = row;
          items[length++] = item++;
        } else {
          row++;
          item = 0;
        }
      }
      const parents = rows.subarray(0, length);
      const repeated = batch.columns.map((column) => take(column, parents));
      yield { length, columns: [...repeated, ...lists.map((list) => itemsAt(list, parents, items))] };
    }
  }

  return (batch) => {
    const lists = positions.map((position) => flatten(batch.columns[position]) as ListVector);
    return expand(batch, lists, outputCounts(lists, batch.length, preserveNulls));
  };
}

function outputCounts(lists: readonly ListVector[], length: number, preserveNulls: boolean): Int32Array {
  const counts = scratch.int32(length).fill(-1);
  for (const { starts, ends, nulls } of lists) {
    for (let row = 0; row < length; row++) {
      if (!nulls?.[row]) counts[row] = Math.max(counts[row], ends[row] - starts[row]);
    }
  }
  for (let row = 0; row < length; row++) if (counts[row] < 0) counts[row] = preserveNulls ? 1 : 0;
  return counts;
}

/** Item `items[i]` of the list in row `rows[i]`, or NULL where it has none. */
function itemsAt({ starts, ends, nulls, items: values }: ListVector, rows: Int32Array, items: Int32Array): Vector {
  const picked = scratch.int32(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const at = starts[rows[i]] + items[i];
    picked[i] = at < ends[rows[i]] && !nulls?.[rows[i]] ? at : -1;
  }
  return takeOrNull(values, picked);
}
