// Sorts whole window partitions and computes the window calls over them.
import { deferred } from "../../functions/deferred.ts";
import type { Column, Expr, WindowExpr } from "../../plan/expr.ts";
import { withScratch } from "../../vector/allocator.ts";
import { splitBatch, take } from "../../vector/take.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { ExprCompiler } from "../expr/compile.ts";
import { layoutOf } from "../expr/evaluator.ts";
import type { Arena } from "../../vector/arena.ts";
import { NO_ROWS, type Source } from "../pipeline/operator.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import type { PartitionSet } from "../store/partition_sets.ts";
import { sliceRuns } from "../store/run.ts";
import { withTemporaries } from "../store/run_writer.ts";
import { gatherRuns } from "../store/runs_source.ts";
import { runStarts, type SortColumn } from "../sort/sort_rows.ts";
import { sortInto } from "../sort/sorted_source.ts";

const evaluator = deferred("window functions", () => import("./evaluate.ts"));

/** Window calls that share their partitioning and order. Plain data. */
export interface WindowSpec {
  readonly input: readonly Column[];
  /** The input columns that come out, before those of the calls. */
  readonly passed: readonly Column[];
  readonly partitionBy: readonly number[];
  readonly orderBy: readonly SortColumn[];
  readonly calls: readonly WindowExpr[];
  /** Whether the rows are in `windowOrder` already. */
  readonly isSorted: boolean;
}

/** The order that brings each partition's rows together, in their window order. */
export function windowOrder({ partitionBy, orderBy }: WindowSpec): SortColumn[] {
  return [...partitionBy.map((position) => ({ position, descending: false, nullsFirst: false })), ...orderBy];
}

export function windowSource(thread: QueryThread, label: Label, set: PartitionSet, spec: WindowSpec): Source {
  const compiler = new ExprCompiler(spec.input, thread);
  const layout = layoutOf(spec.input);

  function* evaluate(rows: Batch, arena: Arena): Generator<Batch> {
    const { evaluateWindowCall } = evaluator.get();
    const { length } = rows;
    const order = spec.isSorted ? null : sortInto(arena, rows, windowOrder(spec));
    const sorted: Vector[] = [];
    const column = (position: number): Vector =>
      sorted[position] ??= order ? take(rows.columns[position], order, arena) : rows.columns[position];
    const startsOf = (positions: readonly number[]): Int32Array =>
      withTemporaries(() => {
        const starts = runStarts(positions.map(column), length);
        const kept = arena.int32(starts.length);
        kept.set(starts);
        return kept;
      });
    const partitions = startsOf(spec.partitionBy);
    let peerStarts: Int32Array | undefined;
    const peers = (): Int32Array => peerStarts ??= startsOf(windowOrder(spec).map(({ position }) => position));

    const results: Vector[] = [];
    for (const call of spec.calls) {
      yield NO_ROWS;
      for (const position of compiler.reads({ ...call, partitionBy: [], orderBy: [] })) column(position);
      const batch = { length, columns: sorted };
      // They must outlast the pauses, each of which clears the pipeline's scratch memory.
      const valuesOf = (expr: Expr): Vector => withScratch(arena, () => compiler.evaluator(expr)(batch));
      const args = call.args.map(valuesOf);
      const filter = call.filter && valuesOf(call.filter);
      const orderValues = spec.orderBy.length > 0 ? column(spec.orderBy[0].position) : null;
      const work = evaluateWindowCall(call, { length, args, filter, orderValues, partitions, peers }, thread);
      let next = work.next();
      for (; !next.done; next = work.next()) yield NO_ROWS;
      results.push(next.value);
    }
    const passed = spec.passed.map(({ id }) => column(layout.get(id)!));
    yield* splitBatch({ length, columns: [...passed, ...results] }, thread.batchSize);
  }

  return {
    load: evaluator.load,
    *read(morsel) {
      const runs = sliceRuns(set.runs, set.ranges[morsel]);
      if (runs.length === 0) return;
      const arena = thread.arena(label);
      try {
        yield* evaluate(gatherRuns(thread, label, runs, arena), arena);
      } finally {
        arena.clear();
      }
    },
  };
}
