// FILTER, DISTINCT and ORDER BY within an aggregate call, around any accumulator.
import { inSlices, type Pausing, withoutPauses } from "../../common/pausing.ts";
import type { Accumulator } from "../../functions/function.ts";
import type { AggregateExpr, SortKey } from "../../plan/expr.ts";
import { type DataType, Int32 } from "../../types/data_type.ts";
import type { Arena } from "../../vector/arena.ts";
import { copyBatch, pausingConcatBatches } from "../../vector/concat.ts";
import { gatherInt32, nullsOf, take } from "../../vector/take.ts";
import { pausingWithTemporaries, withTemporaries } from "../../vector/temporaries.ts";
import { type Batch, type NumberVector, numberVector, type Vector } from "../../vector/vector.ts";
import { Grouper } from "../keys/grouper.ts";
import { type SortColumn, sortRows } from "../sort/sort_rows.ts";

/** Updates an accumulator with some of the rows. */
function updateRows(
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

/** Rows are held as their group, then the arguments, then the sort keys. */
function heldRows(args: readonly Vector[], groups: Int32Array): Batch {
  return { length: groups.length, columns: [numberVector(Int32, groups), ...args] };
}

function heldKeys(argumentCount: number, order: readonly SortKey[]): SortColumn[] {
  return order.map(({ descending, nullsFirst }, i) => ({ position: 1 + argumentCount + i, descending, nullsFirst }));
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
    const all = yield* pausingConcatBatches(held);
    held = [];
    const sorted = yield* sortRows(all, heldKeys(argumentCount, order));
    const passOn = (rows: Int32Array): void => {
      const [groups, ...args] = all.columns.slice(0, 1 + argumentCount).map((column) => take(column, rows));
      inner.update(args, (groups as NumberVector).values as Int32Array);
    };
    yield* inSlices(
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
    update: (args, groups) => void held.push(copyBatch(heldRows(args, groups), arena)),
    prepare,
    finish(start, end) {
      withoutPauses(prepare());
      return inner.finish(start, end);
    },
    byteSize: () => inner.byteSize(),
  };
}

/** Batches are thinned only where their groups have this many rows each, on average. */
const THINNED_ROWS_PER_GROUP = 16;

/** Passes on to an `ordered` accumulator only the rows of a batch that come first or last in their group. */
export function endsOnly(inner: Accumulator, { args, orderBy, ignoreNulls }: AggregateExpr): Accumulator {
  const keys = [{ position: 0, descending: false, nullsFirst: false }, ...heldKeys(args.length, orderBy)];
  let groupCount = 0;
  return {
    ...inner,
    resize: (count) => inner.resize(groupCount = count),
    update(values, groups) {
      if (groups.length < THINNED_ROWS_PER_GROUP * groupCount) return inner.update(values, groups);
      const sorted = withoutPauses(sortRows(heldRows(values, groups), keys));
      const nulls = ignoreNulls ? nullsOf(values[0]) : null;
      const rows = nulls === null ? sorted : sorted.filter((row) => nulls[row] === 0);
      const isEnd = (row: number, i: number): boolean =>
        i === 0 || i === rows.length - 1 || groups[rows[i - 1]] !== groups[row] || groups[rows[i + 1]] !== groups[row];
      // Rows that tie must stay in the order in which they came.
      updateRows(inner, values, groups, rows.filter(isEnd).sort());
    },
  };
}
