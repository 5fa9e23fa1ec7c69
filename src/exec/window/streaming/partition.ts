// One window partition whose rows are still coming, as the calls over it see it.
import type { Pausing } from "../../../common/pausing.ts";
import type { Expr, WindowExpr } from "../../../plan/expr.ts";
import { Int64 } from "../../../types/data_type.ts";
import { heap, pausingWithScratch, withScratch } from "../../../vector/allocator.ts";
import { type Batch, numberVector, type Vector } from "../../../vector/vector.ts";
import { ExprCompiler } from "../../expr/compile.ts";
import { takeColumns } from "../../expr/evaluator.ts";
import type { Query } from "../../query.ts";
import type { Label, QueryThread } from "../../query_thread.ts";
import { Runs } from "../../sort/runs.ts";
import type { WindowSpec } from "../window_source.ts";
import { RowBuffer } from "./row_buffer.ts";

/** Gives one call's results, in order, as the rows that they depend on arrive. */
export interface CallCursor {
  /**
   * The results of one or more rows, starting at `from`, which follows the last that it gave. It should stop at `to`.
   * It gives nothing if the first of them must wait for more rows.
   */
  next(from: number, to: number): Promise<Vector | undefined>;
  /** The first row that later results may need, other than their own. */
  firstNeeded(): number;
  free?(): void;
}

/** A call's arguments for those rows of a batch that pass its `FILTER`. */
export interface Operands {
  readonly args: readonly Vector[];
  /** Which rows they are; null for all. */
  readonly rows: Int32Array | null;
}

export class Partition {
  readonly query: Query;
  readonly thread: QueryThread;
  readonly label: Label;
  readonly spec: WindowSpec;
  /** The input's columns, then those that `derive` added. */
  readonly rows: RowBuffer;
  /** Whether its last row has come. */
  isComplete: boolean = false;
  readonly #compiler: ExprCompiler;
  readonly #derived: ((batch: Batch) => Vector)[] = [];
  readonly #peerColumns: Partial<Record<"rank" | "dense", number>> = {};

  constructor(query: Query, label: Label, spec: WindowSpec) {
    this.query = query;
    this.thread = query.thread;
    this.label = label;
    this.spec = spec;
    this.rows = new RowBuffer(query.thread, label, query.thread.workBytes / 2);
    this.#compiler = new ExprCompiler(spec.input, query.thread);
  }

  append(batch: Batch): void {
    const derived = withScratch(heap, () => this.#derived.map((derive) => derive(batch)));
    this.rows.append({ length: batch.length, columns: [...batch.columns, ...derived] });
  }

  /** Adds a column that is computed from each batch in turn, and gives its position. It must precede the first row. */
  derive(compute: (batch: Batch) => Vector): number {
    return this.spec.input.length + this.#derived.push(compute) - 1;
  }

  /** The position of a column of ranks from 1, with gaps after ties or `dense`. */
  ranks(kind: "rank" | "dense"): number {
    const runs = new Runs(this.spec.orderBy.map(({ position }) => position));
    let rank = 0;
    return this.#peerColumns[kind] ??= this.derive((batch) => {
      const starts = runs.startsIn(batch);
      const ranks = heap.float64(batch.length);
      const before = this.rows.length;
      for (let row = 0, run = 0; row < batch.length; row++) {
        if (run < starts.length && row === starts[run]) {
          rank = kind === "dense" ? rank + 1 : before + row + 1;
          run++;
        }
        ranks[row] = rank;
      }
      return numberVector(Int64, ranks, null, rank);
    });
  }

  /** An expression's values for the rows from `from` up to `to`. */
  *values(expr: Expr, from: number, to: number): Pausing<Vector> {
    const columns: Vector[] = [];
    for (const position of this.#compiler.reads(expr)) {
      columns[position] = yield* this.rows.column(position, this.spec.input[position].type, from, to);
    }
    return this.evaluator(expr)({ length: to - from, columns });
  }

  /** As `values`, for several expressions. */
  *valuesOfAll(exprs: readonly Expr[], from: number, to: number): Pausing<Vector[]> {
    const all: Vector[] = [];
    for (const expr of exprs) all.push(yield* this.values(expr, from, to));
    return all;
  }

  evaluator(expr: Expr): (batch: Batch) => Vector {
    return withScratch(heap, () => this.#compiler.evaluator(expr));
  }

  /** What finds a call's operands in a batch. */
  operandsOf(call: WindowExpr): (batch: Batch) => Operands {
    const args = call.args.map((arg) => this.evaluator(arg));
    const reads = call.args.flatMap((arg) => this.#compiler.reads(arg));
    const select = call.filter && withScratch(heap, () => this.#compiler.selector(call.filter!));
    return (batch) => {
      const rows = select?.(batch) ?? null;
      const kept = rows === null ? batch : takeColumns(batch, reads, rows);
      return { args: args.map((arg) => arg(kept)), rows };
    };
  }

  /** Runs work whose scratch memory is the heap, so that its result can be kept. */
  run<Result>(work: Pausing<Result>): Promise<Result> {
    return this.thread.timedWithPauses(this.label, pausingWithScratch(heap, work));
  }
}
