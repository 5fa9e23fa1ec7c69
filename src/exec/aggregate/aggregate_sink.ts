// The first phase of an aggregation: each thread reduces what it can, and partitions the rest by key.
import { inSlices, type Pausing, withoutPauses } from "../../common/pausing.ts";
import { scratch } from "../../vector/allocator.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { copyBatch } from "../../vector/concat.ts";
import { splitBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { valueAt } from "../../vector/values.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Sink } from "../pipeline/operator.ts";
import type { Query } from "../query.ts";
import type { QueryThread } from "../query_thread.ts";
import { BlockWriter, type StoreTarget, type Written } from "../store/block_writer.ts";
import { HASH_PARTITIONS, hashPartitioner, type Partitioner } from "../store/partitioner.ts";
import { affordableGroups, type AggregateSpec, GroupTable, keysOnly } from "./group_table.ts";

/** The tags of an aggregation's blocks: rows as they came, and groups with partial results. */
export const INPUT_ROWS = 0;
export const PARTIAL_GROUPS = 1;

/** A grouping set that only finds its keys has a tag of its own. Its rows and its groups look alike. */
function tagOfKeys(set: number): number {
  return PARTIAL_GROUPS + set;
}

/** From this many groups on, a table no longer fits the cache, and is kept only while rows still find their group. */
const LARGE_TABLE_GROUPS = 2 ** 16;
const MIN_REVISIT_RATE = 0.02;

/** When nearly every row is a group of its own, this many are partitioned raw before grouping is tried again. */
const BYPASS_ROWS = 2 ** 22;
const UNIQUE_RATE = 0.9;

/**
 * A hash table of this many groups that still grows at this rate will miss the cache on most rows, which costs more
 * than partitioning them raw. That takes more memory, so it is done only once, and only where many rows fit.
 */
const HUGE_TABLE_GROUPS = 2 ** 18;
const GROWING_RATE = 0.2;
const MIN_ALLOWANCE_ROWS = 2 ** 21;

/** Rows that would all be kept are partitioned raw, once they outgrow the cache and have groups for all partitions. */
const CACHED_BYTES = 2 ** 22;
const MANY_GROUPS = 4 * HASH_PARTITIONS;

/** Up to this many groups from the workers are quicker to add to the calling thread's table than to partition. */
export const MERGED_GROUPS = 2 ** 17;

/** How many groups go into one block. */
const FLUSH_GROUPS = 2 ** 16;

/** On its way to disk a block is copied this often, in memory that no reservation counts. */
const FLUSH_COPIES = 4;

/** What the sink knows of the rows of one grouping set. Sets differ too much to share a table or a strategy. */
interface Stream {
  readonly spec: AggregateSpec;
  /** Set if it only finds its keys. */
  readonly keysTag?: number;
  table?: GroupTable;
  rowsToBypass: number;
}

export class AggregateSink implements Sink {
  readonly #thread: QueryThread;
  readonly #query: Query | undefined;
  readonly #target: StoreTarget;
  readonly #spec: AggregateSpec;
  readonly #streams: Stream[] = [];
  /** By tag, made on first use. */
  readonly #writers: Map<number, BlockWriter> = new Map();
  #hasTakenAllowance: boolean = false;
  /** Where results merge in order, the morsel that was last added. A table holds only consecutive morsels. */
  #lastMorsel: number = 0;

  /** The calling thread gives its `query`, so that a group which cannot be flushed in parts can spill. */
  constructor(thread: QueryThread, target: StoreTarget, spec: AggregateSpec, query?: Query) {
    this.#query = spec.merges ? undefined : query;
    this.#thread = thread;
    this.#target = target;
    this.#spec = spec;
  }

  add(batch: Batch, morsel: number): Pausing<void> | void {
    const most = affordableGroups(this.#thread, this.#spec);
    if (batch.length > most) {
      for (const piece of splitBatch(batch, most)) {
        const flushing = this.add(piece, morsel);
        if (flushing) withoutPauses(flushing);
      }
      return;
    }
    const { keyCount, hasSets, merges, mergesInOrder } = this.#spec;
    const stream = this.#stream(hasSets ? valueAt(batch.columns[keyCount - 1], 0) as number : 0);
    if (stream.rowsToBypass > 0) {
      stream.rowsToBypass -= batch.length;
      // Where order is of no account a block may span morsels, which keeps small files from making small blocks.
      const keepsOrder = !stream.spec.merges || mergesInOrder;
      return this.#writer(stream.keysTag ?? INPUT_ROWS).add(rawRows(stream, batch), keepsOrder ? morsel : 0);
    }
    if (mergesInOrder) {
      if (morsel !== this.#lastMorsel && morsel !== this.#lastMorsel + 1) withoutPauses(this.#flush(stream));
      this.#lastMorsel = morsel;
    }
    const table = this.#tableOf(stream);
    const sizeBefore = table.size;
    const groups = table.update(batch);
    if (keyCount === 0) return merges && table.bytes > this.#thread.fairBytes ? this.#flush(stream) : undefined;
    const isStale = sizeBefore >= LARGE_TABLE_GROUPS &&
      countBelow(groups, sizeBefore) < MIN_REVISIT_RATE * batch.length;
    stream.rowsToBypass = this.#rowsToBypass(table, rawRows(stream, batch), table.size - sizeBefore, isStale);
    if (isStale || stream.rowsToBypass > 0 || this.#isFull(table)) return this.#flush(stream);
  }

  /** The tables, if they have seen every row that this sink was given. There is always one. */
  wholeTables(): GroupTable[] | undefined {
    if (this.#writers.size > 0) return undefined;
    this.#stream(0);
    return this.#streams.map((stream) => this.#tableOf(stream));
  }

  *prepare(): Pausing<void> {
    if (this.#mayBeMerged()) {
      const partitioner = { ...this.#partitioner(), deferBelow: Infinity };
      this.#writers.set(PARTIAL_GROUPS, new BlockWriter(this.#thread, this.#target, partitioner, PARTIAL_GROUPS));
    }
    for (const stream of this.#streams) yield* this.#flush(stream);
  }

  finish(): Written[] {
    return [...this.#writers.values()].map((writer) => writer.finish());
  }

  close(): void {
    for (const { table } of this.#streams) table?.free();
    for (const writer of this.#writers.values()) writer.close();
  }

  /** Whether this is a worker with no more than its share of the groups that the calling thread would merge. */
  #mayBeMerged(): boolean {
    const { workerIndex, environment } = this.#thread;
    if (workerIndex === 0 || this.#spec.hasSets || this.#writers.size > 0) return false;
    const workerCount = environment.settings["execution.target_partitions"] - 1;
    return (this.#streams[0]?.table?.size ?? 0) * workerCount <= MERGED_GROUPS;
  }

  /** A table may exceed its even share of the memory while the other grouping sets leave theirs unused. */
  #isFull({ bytes }: GroupTable): boolean {
    const { workBytes } = this.#thread;
    if (bytes * this.#streams.length <= workBytes) return false;
    return this.#streams.reduce((sum, { table }) => sum + (table?.bytes ?? 0), 0) > workBytes;
  }

  /** How many rows to partition raw, now that a batch has added so many groups to a table. */
  #rowsToBypass(table: GroupTable, batch: Batch, addedGroups: number, isStale: boolean): number {
    if (table.size >= MANY_GROUPS && table.bytes > CACHED_BYTES && table.keepsEveryRow) return Infinity;
    if (isStale) return addedGroups > UNIQUE_RATE * batch.length ? BYPASS_ROWS : 0;
    const isGrowing = addedGroups > GROWING_RATE * batch.length;
    return isGrowing && table.size >= HUGE_TABLE_GROUPS && !table.isDirect ? this.#takeAllowance(batch) : 0;
  }

  /** How many rows like these may be partitioned raw for speed alone. */
  #takeAllowance(batch: Batch): number {
    if (this.#hasTakenAllowance) return 0;
    this.#hasTakenAllowance = true;
    const rows = 2 * this.#thread.workBytes * batch.length / byteSize(copyBatch(batch, scratch));
    return rows < MIN_ALLOWANCE_ROWS ? 0 : rows;
  }

  #stream(set: number): Stream {
    while (this.#streams.length <= set) this.#streams.push(this.#newStream(this.#streams.length));
    return this.#streams[set];
  }

  #newStream(set: number): Stream {
    const spec = this.#spec;
    if (set > 0 && spec.aggregatesFirstSetOnly) {
      return { spec: keysOnly(spec), keysTag: tagOfKeys(set), rowsToBypass: 0 };
    }
    return { spec, rowsToBypass: spec.merges || spec.keyCount === 0 ? 0 : Infinity };
  }

  #tableOf(stream: Stream): GroupTable {
    return stream.table ??= new GroupTable(this.#thread, this.#target.label, stream.spec, { query: this.#query });
  }

  *#flush(stream: Stream): Pausing<void> {
    const { table } = stream;
    if (table === undefined) return;
    const writer = this.#writer(stream.keysTag ?? PARTIAL_GROUPS);
    const blockBytes = Math.min(this.#thread.workBytes, this.#thread.fairBytes / FLUSH_COPIES);
    const blockCount = Math.ceil(Math.max(table.size / FLUSH_GROUPS, table.bytes / blockBytes));
    const write = (start: number, end: number): void =>
      withTemporaries(() => writer.add(table.states(start, end), this.#lastMorsel));
    yield* inSlices(table.size, write, Math.min(table.groupsAtOnce, Math.ceil(table.size / blockCount)));
    table.free();
    stream.table = undefined;
  }

  #writer(tag: number): BlockWriter {
    if (!this.#writers.has(tag)) {
      this.#writers.set(tag, new BlockWriter(this.#thread, this.#target, this.#partitioner(), tag));
    }
    return this.#writers.get(tag)!;
  }

  #partitioner(): Partitioner {
    return hashPartitioner(Array.from({ length: this.#spec.keyCount }, (_, position) => position));
  }
}

/** The columns of a batch that are partitioned when it bypasses the table. */
function rawRows({ spec, keysTag }: Stream, batch: Batch): Batch {
  return keysTag === undefined ? batch : { length: batch.length, columns: batch.columns.slice(0, spec.keyCount) };
}

function countBelow(groups: Int32Array, limit: number): number {
  let count = 0;
  for (let row = 0; row < groups.length; row++) count += +(groups[row] < limit);
  return count;
}
