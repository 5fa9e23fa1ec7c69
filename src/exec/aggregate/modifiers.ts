// ORDER BY within an aggregate call, around any accumulator.
import { inSlices, type Pausing, withoutPauses } from "../../common/pausing.ts";
import { itemsOfLists } from "../../functions/aggregate/gathered_rows.ts";
import type { Accumulator, AppendingAccumulator } from "../../functions/function.ts";
import type { AggregateExpr, SortKey } from "../../plan/expr.ts";
import { listType } from "../../types/data_type.ts";
import type { Arena } from "../../vector/arena.ts";
import { concatFlat, copyBatch, pausingConcatBatches } from "../../vector/concat.ts";
import { gatherInt32, nullsOf, take, takeBatch } from "../../vector/take.ts";
import { pausingWithTemporaries, withTemporaries } from "../../vector/temporaries.ts";
import { type Batch, packedListVector, type Vector } from "../../vector/vector.ts";
import { type SortColumn, sortRows } from "../sort/sort_rows.ts";
import { ascending, groupsOf, heldRows, type Holder, type Overflow } from "./overflow.ts";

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

function heldKeys(argumentCount: number, order: readonly SortKey[]): SortColumn[] {
  return order.map(({ descending, nullsFirst }, i) => ({ position: 1 + argumentCount + i, descending, nullsFirst }));
}

/** How many sorted rows are passed on at a time. */
const REPLAY_ROWS = 8192;

/** Holds all rows back, and passes them on sorted. It takes the sort keys after the arguments. The arena is its alone. */
export function ordered(inner: Accumulator, call: AggregateExpr, arena: Arena): Holder & AppendingAccumulator {
  const argumentCount = call.args.length;
  const keys = heldKeys(argumentCount, call.orderBy);
  let held: Batch[] = [];
  let overflow: Overflow | undefined;

  function passOn(rows: Batch): void {
    inner.update(rows.columns.slice(1, 1 + argumentCount), groupsOf(rows));
  }

  function* replay(): Pausing<void> {
    if (held.length === 0) return;
    const all = yield* pausingConcatBatches(held);
    held = [];
    const sorted = yield* sortRows(all, keys);
    const passed = { length: all.length, columns: all.columns.slice(0, 1 + argumentCount) };
    yield* inSlices(
      all.length,
      (start, end) => withTemporaries(() => passOn(takeBatch(passed, sorted.subarray(start, end)))),
      REPLAY_ROWS,
    );
  }

  function* prepare(): Pausing<void> {
    yield* pausingWithTemporaries(replay());
    if (inner.prepare) yield* inner.prepare();
  }

  function update(args: readonly Vector[], groups: Int32Array): void {
    if (overflow) overflow.add(heldRows(args, groups));
    else held.push(copyBatch(heldRows(args, groups), arena));
  }

  return {
    resize: (groupCount) => inner.resize(groupCount),
    update,
    // Only an aggregation without keys appends, so all the rows are of one group.
    state: (start, end) =>
      [...call.args, ...call.orderBy.map(({ expr }) => expr)].map(({ type }, i) => {
        const items = concatFlat(type, held.map(({ columns }) => columns[1 + i]));
        return packedListVector(listType(type), items, Int32Array.of(0, items.length).subarray(start, end + 1));
      }),
    append(state, listGroups) {
      const { columns, groups } = itemsOfLists(state, listGroups);
      if (groups.length > 0) update(columns, groups);
    },
    prepare,
    finish(start, end) {
      withoutPauses(prepare());
      return inner.finish(start, end);
    },
    byteSize: () => inner.byteSize(),
    heldBytes: () => arena.bytes,
    spill(target) {
      overflow = target;
      for (const rows of held.splice(0)) overflow.add(rows);
      arena.clear();
    },
    replay,
    async *restore(spilled) {
      for await (const rows of spilled.batches(keys)) yield withTemporaries(() => passOn(rows));
    },
  };
}

/** Batches are thinned only where their groups have this many rows each, on average. */
const THINNED_ROWS_PER_GROUP = 16;

/** Passes on to an `ordered` accumulator only the rows of a batch that come first or last in their group. */
export function endsOnly(inner: Accumulator, { args, orderBy, ignoreNulls }: AggregateExpr): Accumulator {
  const keys = [ascending(0), ...heldKeys(args.length, orderBy)];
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
