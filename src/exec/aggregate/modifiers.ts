// FILTER, DISTINCT and ORDER BY within an aggregate call, around any accumulator.
import { inStretches, type Pausing, withoutPauses } from "../../common/pausing.ts";
import type { Accumulator } from "../../functions/function.ts";
import type { SortKey } from "../../plan/expr.ts";
import { type DataType, Int32 } from "../../types/data_type.ts";
import { concatManyBatches, copyBatch } from "../../vector/concat.ts";
import { gatherInt32, take } from "../../vector/take.ts";
import { type Batch, type NumberVector, numberVector, type Vector } from "../../vector/vector.ts";
import { Grouper } from "../keys/grouper.ts";
import type { Arena } from "../../vector/arena.ts";
import { sortManyRows } from "../sort/sort_rows.ts";
import { pausingWithTemporaries, withTemporaries } from "../store/run_writer.ts";

/** Updates an accumulator with some of the rows. */
export function updateRows(
  accumulator: Accumulator,
  args: readonly Vector[],
  groups: Int32Array,
  rows: Int32Array,
): void {
  if (rows.length === groups.length) accumulator.update(args, groups);
  else if (rows.length > 0) accumulator.update(args.map((arg) => take(arg, rows)), gatherInt32(groups, rows));
}

/** Passes on only the first row with given arguments in each group. */
export function distinct(inner: Accumulator, types: readonly DataType[], arena: Arena): Accumulator {
  const seen = new Grouper([Int32, ...types], arena);
  return {
    resize: (groupCount) => inner.resize(groupCount),
    update: (args, groups) =>
      updateRows(inner, args, groups, seen.newRows([numberVector(Int32, groups), ...args], groups.length)),
    prepare: inner.prepare?.bind(inner),
    finish: (start, end) => inner.finish(start, end),
    byteSize: () => inner.byteSize() + seen.heapBytes,
  };
}

/** How many sorted rows are passed on at a time. */
const REPLAY_ROWS = 8192;

/** Holds all rows back, and passes them on sorted. It takes the sort keys after the arguments. */
export function ordered(
  inner: Accumulator,
  argumentCount: number,
  order: readonly SortKey[],
  arena: Arena,
): Accumulator {
  let held: Batch[] = [];

  function* replay(): Pausing<void> {
    const all = yield* concatManyBatches(held);
    held = [];
    const keys = order.map(({ descending, nullsFirst }, i) => ({
      position: 1 + argumentCount + i,
      descending,
      nullsFirst,
    }));
    const sorted = yield* sortManyRows(all, keys);
    const passOn = (rows: Int32Array): void => {
      const [groups, ...args] = all.columns.slice(0, 1 + argumentCount).map((column) => take(column, rows));
      inner.update(args, (groups as NumberVector).values as Int32Array);
    };
    yield* inStretches(
      all.length,
      (start, end) => withTemporaries(() => passOn(sorted.subarray(start, end))),
      REPLAY_ROWS,
    );
  }

  function* prepare(): Pausing<void> {
    if (held.length > 0) yield* pausingWithTemporaries(replay());
    if (inner.prepare) yield* inner.prepare();
  }

  return {
    resize: (groupCount) => inner.resize(groupCount),
    update: (args, groups) =>
      void held.push(copyBatch({ length: groups.length, columns: [numberVector(Int32, groups), ...args] }, arena)),
    prepare,
    finish(start, end) {
      withoutPauses(prepare());
      return inner.finish(start, end);
    },
    byteSize: () => inner.byteSize(),
  };
}
