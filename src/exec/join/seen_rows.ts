// The rows that a recursive `UNION` has given, and must not give again.
import type { Pausing } from "../../common/pausing.ts";
import type { Column } from "../../plan/expr.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Arena } from "../../vector/arena.ts";
import { rowsWhere, splitBatch, takeBatch } from "../../vector/take.ts";
import { pausingWithTemporaries, withTemporaries } from "../../vector/temporaries.ts";
import type { Batch } from "../../vector/vector.ts";
import { Grouper } from "../keys/grouper.ts";
import type { Sink } from "../pipeline/operator.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { RowArchive } from "./row_archive.ts";

/** The share of the memory limit at which the table is emptied. It takes a few times that while it grows. */
const TABLE_SHARE = 1 / 8;

/** The latest rows are in a hash table. Whenever that is full, they move to an archive, which can spill. */
export class SeenRows {
  readonly #thread: QueryThread;
  readonly #label: Label;
  readonly #types: readonly DataType[];
  readonly #arena: Arena;
  #latest: Grouper;
  #archive: RowArchive | undefined;
  /** The table's rows from this one on are yet to be looked for in the archive, which is done for many at once. */
  #firstUnchecked: number = 0;
  /** 1 for each of the table's rows that turned out to be in the archive. */
  #isArchived: Uint8Array = new Uint8Array();

  constructor(thread: QueryThread, label: Label, columns: readonly Column[]) {
    this.#thread = thread;
    this.#label = label;
    this.#types = columns.map(({ type }) => type);
    this.#arena = thread.arena(label);
    this.#latest = new Grouper(this.#types, this.#arena);
  }

  /** A sink that passes on, in order, the rows that have not been seen before. */
  keepingNew(output: Sink): Sink {
    return {
      ...output,
      add: (batch) => {
        const fresh = this.#latest.newRows(batch.columns, batch.length);
        if (this.#archive === undefined && fresh.length > 0) output.add(takeBatch(batch, fresh), 0);
        return this.#isFull ? pausingWithTemporaries(this.#archiveLatest(output)) : undefined;
      },
      prepare: () => pausingWithTemporaries(this.#passOnUnchecked(output)),
    };
  }

  free(): void {
    this.#arena.clear();
    this.#archive?.free();
  }

  get #isFull(): boolean {
    const { memory, tempDirectory } = this.#thread.handle;
    return tempDirectory !== undefined && this.#arena.bytes + this.#latest.heapBytes > TABLE_SHARE * memory.limit;
  }

  #rowsFrom(start: number): Batch {
    const { size } = this.#latest;
    return { length: size - start, columns: this.#latest.keys(start, size) };
  }

  #flagsFor(length: number): Uint8Array {
    if (length > this.#isArchived.length) {
      const longer = new Uint8Array(2 * length);
      longer.set(this.#isArchived);
      this.#isArchived = longer;
    }
    return this.#isArchived.subarray(0, length);
  }

  *#passOnUnchecked(output: Sink): Pausing<void> {
    if (this.#archive === undefined || this.#firstUnchecked === this.#latest.size) return;
    const rows = this.#rowsFrom(this.#firstUnchecked);
    const isHeld = yield* this.#archive.holds(rows);
    if (isHeld.includes(1)) this.#flagsFor(this.#latest.size).set(isHeld, this.#firstUnchecked);
    const fresh = takeBatch(rows, rowsWhere(isHeld, 0));
    this.#firstUnchecked = this.#latest.size;
    for (const batch of splitBatch(fresh, this.#thread.batchSize)) withTemporaries(() => output.add(batch, 0));
  }

  *#archiveLatest(output: Sink): Pausing<void> {
    yield* this.#passOnUnchecked(output);
    const rows = takeBatch(this.#rowsFrom(0), rowsWhere(this.#flagsFor(this.#latest.size), 0));
    if (rows.length > 0) yield* (this.#archive ??= new RowArchive(this.#thread, this.#label)).add(rows);
    this.#isArchived.fill(0);
    this.#arena.clear();
    this.#latest = new Grouper(this.#types, this.#arena);
    this.#firstUnchecked = 0;
  }
}
