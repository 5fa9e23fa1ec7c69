// One thread's groups and their running aggregates.
import type { Pausing } from "../../common/pausing.ts";
import type { Accumulator, AppendingAccumulator, MergingAccumulator } from "../../functions/function.ts";
import type { AggregateExpr, Column } from "../../plan/expr.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Arena } from "../../vector/arena.ts";
import { gatherInt32 } from "../../vector/take.ts";
import { pausingWithTemporaries, withTemporaries } from "../../vector/temporaries.ts";
import { type Batch, constantVector } from "../../vector/vector.ts";
import { ExprCompiler } from "../expr/compile.ts";
import { type Evaluator, type Selector, takeColumns } from "../expr/evaluator.ts";
import { Grouper } from "../keys/grouper.ts";
import type { Reservation } from "../memory/pool.ts";
import type { Pending } from "../pipeline/operator.ts";
import type { Query } from "../query.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { callAccumulator } from "./call_accumulator.ts";
import { type Holder, Spiller } from "./overflow.ts";

/** An aggregation over batches whose first `keyCount` columns are the keys. Plain data. */
export interface AggregateSpec {
  readonly input: readonly Column[];
  readonly keyCount: number;
  /** Whether the last key is the position of a grouping set, and so is the same throughout a batch. */
  readonly hasSets: boolean;
  readonly calls: readonly AggregateExpr[];
  /** Whether partial results can be combined. If not, one table must see all the rows of a group, in order. */
  readonly merges: boolean;
  /** Set if they can only in the order of their rows. There are then no keys. */
  readonly mergesInOrder?: boolean;
  /** If so, the other grouping sets only find their distinct keys. */
  readonly aggregatesFirstSetOnly: boolean;
  /** The types of the calls that are not computed. They follow the others in a result, as NULLs. */
  readonly omitted: readonly DataType[];
}

/** The aggregation that finds the same groups, and computes nothing for them. */
export function keysOnly(spec: AggregateSpec): AggregateSpec {
  return { ...spec, calls: [], merges: true, omitted: spec.calls.map(({ type }) => type) };
}

/** Roughly what a table takes for each key and each call of a group, with the room that it keeps for growing. */
const KEY_BYTES = 64;
const CALL_BYTES = 16;

/** Tables of fewer groups save too little to repay the work of cutting their input. */
const MIN_GROUPS = 512;

/** About how many groups fit a table's share of the memory limit. A table makes room for every row that it is given. */
export function affordableGroups({ fairBytes }: QueryThread, { keyCount, calls }: AggregateSpec): number {
  if (keyCount === 0) return Infinity;
  return Math.max(MIN_GROUPS, Math.floor(fairBytes / (KEY_BYTES * keyCount + CALL_BYTES * calls.length)));
}

/** Large states, such as digests, take some ten milliseconds for each megabyte. */
const STATE_BYTES_AT_ONCE = 2 ** 22;

interface Call {
  readonly accumulator: Accumulator;
  readonly holders: readonly Holder[];
  readonly args: readonly Evaluator[];
  /** The positions of the columns that `args` read. */
  readonly reads: readonly number[];
  readonly filter: Selector | null;
}

interface TableOptions {
  /** A table that outgrows its first batches makes room for so many groups at once. */
  readonly expectedSize?: number;
  /** Given on the calling thread, it lets the state of a group spill. The table must then be drained. */
  readonly query?: Query;
}

export class GroupTable {
  readonly #spec: AggregateSpec;
  readonly #arenas: Arena[] = [];
  readonly #spiller: Spiller | undefined;
  /** For what the accumulators hold on the heap. */
  readonly #reservation: Reservation;
  readonly #grouper: Grouper;
  readonly #calls: readonly Call[];
  readonly #expectedSize: number;
  /** How many groups the accumulators have room for. */
  #capacity: number;
  #stateWidths: readonly number[] | undefined;

  constructor(thread: QueryThread, label: Label, spec: AggregateSpec, options: TableOptions = {}) {
    const { expectedSize = 0, query } = options;
    const compiler = new ExprCompiler(spec.input, thread);
    const newArena = (): Arena => this.#arenas[this.#arenas.push(thread.arena(label)) - 1];
    const keyTypes = spec.input.slice(0, spec.keyCount).map(({ type }) => type);
    this.#spec = spec;
    this.#reservation = thread.reservation(label);
    this.#grouper = new Grouper(keyTypes, newArena(), expectedSize);
    this.#expectedSize = expectedSize;
    this.#capacity = this.size;
    this.#calls = spec.calls.map((call) => {
      const { accumulator, holders } = callAccumulator(call, thread, { newArena, maySpill: query !== undefined });
      accumulator.resize(this.#capacity);
      const operands = [...call.args, ...call.orderBy.map(({ expr }) => expr)];
      const args = operands.map((operand) => compiler.evaluator(operand));
      const reads = [...new Set(operands.flatMap((operand) => compiler.reads(operand)))];
      return { accumulator, holders, args, reads, filter: call.filter && compiler.selector(call.filter) };
    });
    this.#spiller = query && new Spiller(query, label, this.#calls.flatMap(({ holders }) => holders));
  }

  get size(): number {
    return this.#grouper.size;
  }

  get bytes(): number {
    return this.#arenas.reduce((sum, arena) => sum + arena.bytes, this.#reservation.bytes);
  }

  get isDirect(): boolean {
    return this.#grouper.isDirect;
  }

  /** Whether some call holds all of its rows, so that grouping them early saves nothing. */
  get keepsEveryRow(): boolean {
    return this.#merging().some((accumulator) => "merge" in accumulator && accumulator.keepsEveryRow);
  }

  /** How many groups can be saved or finished without holding the thread for long. */
  get groupsAtOnce(): number {
    const stateBytes = this.#reservation.bytes;
    return stateBytes <= STATE_BYTES_AT_ONCE ? Infinity : Math.ceil(this.size * STATE_BYTES_AT_ONCE / stateBytes);
  }

  /** Makes the groups of some keys, and returns each row's. */
  addGroups({ columns, length }: Batch): Int32Array {
    const groups = this.#grouper.assign(columns, length);
    if (this.size > this.#capacity) {
      this.#capacity = this.size < this.#expectedSize / 8 ? this.size : Math.max(this.size, this.#expectedSize);
      for (const { accumulator } of this.#calls) accumulator.resize(this.#capacity);
    }
    return groups;
  }

  /** Adds input rows, and returns each row's group. */
  update(batch: Batch): Int32Array {
    const groups = this.addGroups(batch);
    for (const { accumulator, args, reads, filter } of this.#calls) {
      // Each call reuses the memory of the one before, however many there are.
      withTemporaries(() => {
        const rows = filter?.(batch);
        if (rows === undefined || rows.length === batch.length) {
          accumulator.update(args.map((arg) => arg(batch)), groups);
        } else if (rows.length > 0) {
          const kept = takeColumns(batch, reads, rows);
          accumulator.update(args.map((arg) => arg(kept)), gatherInt32(groups, rows));
        }
      });
    }
    this.#reserve();
    return groups;
  }

  /** Adds a batch of another table's `states`. */
  merge(batch: Batch): void {
    const groups = this.addGroups(batch);
    const accumulators = this.#merging();
    const widths = this.#stateWidths ??= accumulators.map((accumulator) => accumulator.state(0, 0).length);
    let position = this.#spec.keyCount;
    accumulators.forEach((accumulator, i) => {
      const state = batch.columns.slice(position, position += widths[i]);
      if ("merge" in accumulator) accumulator.merge(state, groups);
      else accumulator.append(state, groups);
    });
    this.#reserve();
  }

  /** The keys and partial results of some groups. */
  states(start: number, end: number): Batch {
    const states = this.#merging().flatMap((accumulator) => accumulator.state(start, end));
    return { length: end - start, columns: [...this.#grouper.keys(start, end), ...states] };
  }

  /** Brings back whatever has spilled, once all rows are in. */
  async drain(): Promise<void> {
    await this.#spiller?.drain(() => this.#reserve());
  }

  /** Does the long part of `results` beforehand. */
  *prepare(): Pausing<void> {
    for (const { accumulator } of this.#calls) {
      if (accumulator.prepare) yield* pausingWithTemporaries(accumulator.prepare());
    }
  }

  /** The keys and results of all groups. */
  *results(batchSize: number): Generator<Pending> {
    const step = Math.min(batchSize, this.groupsAtOnce);
    for (let start = 0; start < this.size; start += step) {
      const end = Math.min(this.size, start + step);
      yield () => {
        const results = this.#calls.map(({ accumulator }) => accumulator.finish(start, end));
        const nulls = this.#spec.omitted.map((type) => constantVector(type, null, end - start));
        return { length: end - start, columns: [...this.#grouper.keys(start, end), ...results, ...nulls] };
      };
    }
  }

  free(): void {
    this.#spiller?.free();
    for (const arena of this.#arenas) arena.clear();
    this.#reservation.resize(0);
  }

  #merging(): (MergingAccumulator | AppendingAccumulator)[] {
    return this.#calls.map(({ accumulator }) => accumulator as MergingAccumulator | AppendingAccumulator);
  }

  #heapBytes(): number {
    return this.#calls.reduce((sum, { accumulator }) => sum + accumulator.byteSize(), this.#grouper.heapBytes);
  }

  #reserve(): void {
    this.#spiller?.spillIfShort(this.#heapBytes() - this.#reservation.bytes);
    this.#reservation.resize(this.#heapBytes());
  }
}
