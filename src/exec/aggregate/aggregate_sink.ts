// The first phase of an aggregation: each thread reduces what it can, and partitions the rest by key.
import type { Batch } from "../../vector/vector.ts";
import type { Sink } from "../pipeline/operator.ts";
import type { QueryThread } from "../query_thread.ts";
import { hashPartitioner } from "../store/partitioner.ts";
import { RunWriter, type StoreTarget, withTemporaries, type Written } from "../store/run_writer.ts";
import { type AggregateSpec, GroupTable } from "./group_table.ts";

/** The tags of an aggregation's runs: rows as they came, and groups with partial results. */
export const INPUT_ROWS = 0;
export const PARTIAL_GROUPS = 1;

/** From this many groups on, a table no longer fits the cache, and is kept only while rows still find their group. */
const LARGE_TABLE_GROUPS = 2 ** 16;
const MIN_REVISIT_RATE = 0.02;

/** When nearly every row is a group of its own, this many are partitioned as they are before grouping is tried again. */
const BYPASS_ROWS = 2 ** 22;
const UNIQUE_RATE = 0.9;

/** How many groups go into one run. */
const FLUSH_GROUPS = 2 ** 16;

export class AggregateSink implements Sink {
  readonly #thread: QueryThread;
  readonly #target: StoreTarget;
  readonly #spec: AggregateSpec;
  #table: GroupTable | undefined;
  /** By tag, made on first use. */
  readonly #writers: Map<number, RunWriter> = new Map();
  #rowsToBypass: number;

  constructor(thread: QueryThread, target: StoreTarget, spec: AggregateSpec) {
    this.#thread = thread;
    this.#target = target;
    this.#spec = spec;
    this.#rowsToBypass = spec.merges || spec.keyCount === 0 ? 0 : Infinity;
  }

  add(batch: Batch, morsel: number): void {
    if (this.#rowsToBypass > 0) {
      this.#rowsToBypass -= batch.length;
      return this.#writer(INPUT_ROWS).add(batch, morsel);
    }
    const table = this.#openTable();
    const sizeBefore = table.size;
    const groups = table.update(batch);
    if (this.#spec.keyCount === 0) return;
    const isStale = sizeBefore >= LARGE_TABLE_GROUPS &&
      countBelow(groups, sizeBefore) < MIN_REVISIT_RATE * batch.length;
    if (isStale && table.size - sizeBefore > UNIQUE_RATE * batch.length) this.#rowsToBypass = BYPASS_ROWS;
    if (isStale || table.bytes > 2 * this.#thread.workBytes) this.#flush();
  }

  /** The table, if it has seen every row that this sink was given. */
  wholeTable(): GroupTable | undefined {
    return this.#writers.size === 0 ? this.#openTable() : undefined;
  }

  finish(): Written[] {
    this.#flush();
    return [...this.#writers.values()].map((writer) => writer.finish());
  }

  close(): void {
    this.#table?.free();
    for (const writer of this.#writers.values()) writer.close();
  }

  #openTable(): GroupTable {
    return this.#table ??= new GroupTable(this.#thread, this.#target.label, this.#spec);
  }

  #flush(): void {
    const table = this.#table;
    if (table === undefined) return;
    const writer = this.#writer(PARTIAL_GROUPS);
    const step = Math.ceil(
      table.size / Math.ceil(Math.max(table.size / FLUSH_GROUPS, table.bytes / this.#thread.workBytes)),
    );
    for (let start = 0; start < table.size; start += step) {
      withTemporaries(() => writer.add(table.states(start, Math.min(table.size, start + step)), 0));
    }
    table.free();
    this.#table = undefined;
  }

  #writer(tag: number): RunWriter {
    if (!this.#writers.has(tag)) {
      const keys = Array.from({ length: this.#spec.keyCount }, (_, position) => position);
      this.#writers.set(tag, new RunWriter(this.#thread, this.#target, hashPartitioner(keys), tag));
    }
    return this.#writers.get(tag)!;
  }
}

function countBelow(groups: Int32Array, limit: number): number {
  let count = 0;
  for (let row = 0; row < groups.length; row++) count += +(groups[row] < limit);
  return count;
}
