// Sorts whole window partitions and computes the window calls over them.
import type { Pausing } from "../../common/pausing.ts";
import type { Column, Expr, WindowExpr } from "../../plan/expr.ts";
import { type Allocator, withScratch } from "../../vector/allocator.ts";
import { splitBatch, take } from "../../vector/take.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { ExprCompiler } from "../expr/compile.ts";
import { layoutOf } from "../expr/evaluator.ts";
import { pausingSource, type Source } from "../pipeline/operator.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { runStarts, type SortColumn } from "../sort/sort_rows.ts";
import { keptIn, sortInto } from "../sort/sorted_source.ts";
import { gatherBlocks } from "../store/blocks_source.ts";
import type { PartitionSet } from "../store/partition_sets.ts";
import { sliceBlocks } from "../store/row_block.ts";
import { evaluateWindowCall } from "./evaluate.ts";
import { type CutoffSpec, rowsWithinLimit } from "./group_cutoffs.ts";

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
  /** Set if only the first ranks of each partition are read. */
  readonly cutoffs?: CutoffSpec;
  /** Whether the rows never end, so that no result may wait for more of them than it needs. */
  readonly isUnbounded?: boolean;
}

/** The order that brings each partition's rows together, in their window order. */
export function windowOrder({ partitionBy, orderBy }: WindowSpec): SortColumn[] {
  return [...partitionBy.map((position) => ({ position, descending: false, nullsFirst: false })), ...orderBy];
}

/**
 * What gives the passed columns and the calls' results for whole partitions, in window order. They are kept in
 * `arena`, since a pause clears the pipeline's scratch memory.
 */
export function partitionEvaluator(
  thread: QueryThread,
  spec: WindowSpec,
): (rows: Batch, arena: Allocator) => Pausing<Batch> {
  const compiler = new ExprCompiler(spec.input, thread);
  const layout = layoutOf(spec.input);

  return function* (rows, arena) {
    const { length } = rows;
    const order = spec.isSorted ? null : yield* sortInto(arena, rows, windowOrder(spec));
    const sorted: Vector[] = order ? [] : [...rows.columns];

    function* columnsAt(positions: Iterable<number>): Pausing<Vector[]> {
      const columns: Vector[] = [];
      for (const position of positions) {
        columns.push(sorted[position] ??= take(rows.columns[position], order!, arena));
        yield;
      }
      return columns;
    }
    function* startsOf(positions: readonly number[]): Pausing<Int32Array> {
      return yield* keptIn(arena, runStarts({ length, columns: yield* columnsAt(positions) }));
    }
    let peerStarts: Int32Array | undefined;
    function* peers(): Pausing<Int32Array> {
      return peerStarts ??= yield* startsOf(windowOrder(spec).map(({ position }) => position));
    }
    function* valuesOf(expr: Expr): Pausing<Vector> {
      yield* columnsAt(compiler.reads(expr));
      return withScratch(arena, () => compiler.evaluator(expr)({ length, columns: sorted }));
    }

    const partitions = yield* startsOf(spec.partitionBy);
    const [orderValues = null] = yield* columnsAt(spec.orderBy.slice(0, 1).map(({ position }) => position));
    const results: Vector[] = [];
    for (const call of spec.calls) {
      const args: Vector[] = [];
      for (const arg of call.args) args.push(yield* valuesOf(arg));
      const filter = call.filter && (yield* valuesOf(call.filter));
      results.push(yield* evaluateWindowCall(call, { length, args, filter, orderValues, partitions, peers }, thread));
    }
    const passed = yield* columnsAt(spec.passed.map(({ id }) => layout.get(id)!));
    return { length, columns: [...passed, ...results] };
  };
}

export function windowSource(thread: QueryThread, label: Label, set: PartitionSet, spec: WindowSpec): Source {
  const evaluate = partitionEvaluator(thread, spec);
  return {
    *read(morsel) {
      const blocks = sliceBlocks(set.blocks, set.ranges[morsel]);
      if (blocks.length === 0) return;
      const arena = thread.arena(label);
      try {
        const all = yield* pausingSource(gatherBlocks(thread, label, blocks, arena));
        const rows = spec.cutoffs && !spec.isSorted
          ? rowsWithinLimit(all, spec.cutoffs, thread.arena(label), arena)
          : all;
        yield* splitBatch(yield* pausingSource(evaluate(rows, arena)), thread.batchSize);
      } finally {
        arena.clear();
      }
    },
  };
}
