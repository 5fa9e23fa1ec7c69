// Keeps the first rows of an order without sorting the rest.
import { withoutPauses } from "../../common/pausing.ts";
import { type CallExpr, type Column, columnExpr, type Expr, literal } from "../../plan/expr.ts";
import { conjunction } from "../../plan/expr_properties.ts";
import { Bool, Int32, isCompound } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import type { Arena } from "../../vector/arena.ts";
import { concatBatches, copyBatch } from "../../vector/concat.ts";
import { sliceBatch, takeBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { valueAt } from "../../vector/values.ts";
import { type Batch, constantVector } from "../../vector/vector.ts";
import { ExprCompiler } from "../expr/compile.ts";
import type { Selector } from "../expr/evaluator.ts";
import type { Sink } from "../pipeline/operator.ts";
import type { Pipeline, SinkSpec, StepSpec } from "../pipeline/pipeline.ts";
import type { QueryThread } from "../query_thread.ts";
import { BlockWriter, type Written } from "../store/block_writer.ts";
import { type SortColumn, sortRows } from "./sort_rows.ts";

type TopKSpec = Extract<SinkSpec, { kind: "topK" }>;

/** Candidates are sorted once there are this many more than needed, or as many more again. */
const MIN_SURPLUS = 1024;

/** The first `fetch` rows of a batch in sorted order. */
function firstSorted(rows: Batch, keys: readonly SortColumn[], fetch: number): Batch {
  return takeBatch(rows, withoutPauses(sortRows(rows, keys)).subarray(0, fetch));
}

/** Keeps one thread's best rows. It writes each with its morsel as a last column, by which ties keep their order. */
export class TopKSink implements Sink {
  readonly #thread: QueryThread;
  readonly #spec: TopKSpec;
  #arena: Arena;
  #spare: Arena;
  #candidates: Batch[] = [];
  #count: number = 0;
  /** The first trim comes as soon as it can, since a scan has no cutoff until then. */
  #trimAt: number;
  #rowsSeen: number = 0;
  /** Among rows that are within the first key's cutoff, finds those that the other keys do not rule out. */
  #breakTies: Selector | undefined;
  #writer: BlockWriter | undefined;

  constructor(thread: QueryThread, spec: TopKSpec) {
    this.#thread = thread;
    this.#spec = spec;
    this.#trimAt = spec.fetch;
    this.#arena = thread.arena(spec.target.label);
    this.#spare = thread.arena(spec.target.label);
  }

  /** Each piece is as long as all before it, so that an early cutoff spares sorting the rest of a long batch. */
  add(batch: Batch, morsel: number): void {
    for (let start = 0; start < batch.length;) {
      const end = Math.min(batch.length, start + Math.max(this.#rowsSeen, this.#spec.fetch + MIN_SURPLUS));
      this.#addPiece(sliceBatch(batch, start, end), morsel);
      this.#rowsSeen += end - start;
      start = end;
    }
  }

  #addPiece(batch: Batch, morsel: number): void {
    const { target, keys } = this.#spec;
    const rows = this.#thread.cutoffs.get(target.label.id)?.(batch.columns[keys[0].position]);
    if (rows?.length === 0) return;
    let passed = rows ? takeBatch(batch, rows) : batch;
    if (this.#breakTies) passed = takeBatch(passed, this.#breakTies(passed));
    if (passed.length === 0) return;
    const { length, columns } = passed;
    this.#candidates.push(
      copyBatch({ length, columns: [...columns, constantVector(Int32, morsel, length)] }, this.#arena),
    );
    this.#count += length;
    if (this.#count >= this.#trimAt) this.#trim();
  }

  finish(): Written[] {
    if (this.#count > this.#spec.fetch) withTemporaries(() => this.#trim());
    const writer = this.#writer = new BlockWriter(this.#thread, this.#spec.target);
    for (const batch of this.#candidates) withTemporaries(() => writer.add(batch, 0));
    return [writer.finish()];
  }

  close(): void {
    this.#thread.cutoffs.delete(this.#spec.target.label.id);
    this.#arena.clear();
    this.#spare.clear();
    this.#writer?.close();
  }

  #trim(): void {
    const { input, keys, fetch } = this.#spec;
    const best = copyBatch(firstSorted(concatBatches(this.#candidates), keys, fetch), this.#spare);
    [this.#arena, this.#spare] = [this.#spare, this.#arena];
    this.#spare.clear();
    this.#candidates = [best];
    this.#count = best.length;
    this.#trimAt = fetch + Math.max(fetch, MIN_SURPLUS);
    const [first] = keys;
    const column = input[first.position];
    // How nested values compare in an expression need not be how they sort.
    if (fetch === 0 || isCompound(column.type)) return;
    const cutoff = valueAt(best.columns[first.position], fetch - 1);
    const select = new ExprCompiler([column], this.#thread).selector(
      comesBefore(column, first, cutoff, keys.length > 1),
    );
    this.#thread.cutoffs.set(this.#spec.target.label.id, (key) => select({ length: key.length, columns: [key] }));
    if (keys.length === 1) return;
    const last = sliceBatch(best, fetch - 1, fetch);
    this.#breakTies = new ExprCompiler(input, this.#thread).selector(mayComeBefore(input, keys, last));
  }
}

/** Where a top-k's first key comes straight from a table, has the scan drop the rows that are past the cutoff. */
export function withCutoff(pipeline: Pipeline, key: number, operator: number): Pipeline {
  const { source, steps } = pipeline;
  const position = steps.reduceRight((after, step) => after < 0 ? after : positionBefore(step, after), key);
  if (source.kind !== "table" || position < 0) return pipeline;
  const cutoff = { column: source.filters.output[position].id, operator };
  return { ...pipeline, source: { ...source, filters: { ...source.filters, cutoff } } };
}

/** Where a step's output column is in its input; -1 if it is not, or if dropping input rows would change other rows. */
function positionBefore(step: StepSpec, position: number): number {
  const find = (input: readonly Column[], column: Column): number => input.findIndex(({ id }) => id === column.id);
  if (step.kind === "filter") return find(step.filters.input, step.filters.output[position]);
  if (step.kind === "project") {
    const expr = step.exprs[position];
    return expr.kind === "column" ? find(step.input, expr.column) : -1;
  }
  if (step.kind !== "probe" || step.table.matched !== null) return -1;
  return find(step.join.probe.columns, step.join.output[position]);
}

/** Rows that tie on more keys than this are left for the sort to tell apart. */
const MAX_COMPARED_KEYS = 6;

/** False for a row that does not come before the one in `last`. */
function mayComeBefore(input: readonly Column[], keys: readonly SortColumn[], last: Batch, first: number = 0): Expr {
  const key = keys[first];
  const column = input[key.position];
  if (first === MAX_COMPARED_KEYS || isCompound(column.type)) return literal(true, Bool);
  const cutoff = valueAt(last.columns[key.position], 0);
  const isBefore = comesBefore(column, key, cutoff, false);
  if (first === keys.length - 1) return isBefore;
  const winsTie = conjunction([comesBefore(column, key, cutoff, true), mayComeBefore(input, keys, last, first + 1)]);
  return { kind: "or", type: Bool, operands: [isBefore, winsTie] };
}

/** Whether a column's value comes before `cutoff` in the order, or with `orTies` is equal to it. */
function comesBefore(column: Column, { descending, nullsFirst }: SortColumn, cutoff: Value, orTies: boolean): Expr {
  const key = columnExpr(column);
  const call = (name: string, ...args: Expr[]): CallExpr => ({ kind: "call", name, args, type: Bool, nullable: true });
  if (cutoff === null) {
    if (nullsFirst) return orTies ? call("is null", key) : literal(false, Bool);
    return orTies ? literal(true, Bool) : call("is not null", key);
  }
  const comparison = call((descending ? ">" : "<") + (orTies ? "=" : ""), key, literal(cutoff, column.type));
  return nullsFirst ? { kind: "or", type: Bool, operands: [comparison, call("is null", key)] } : comparison;
}
