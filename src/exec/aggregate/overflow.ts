// The state of a group that outgrows memory. What grows with a group's rows goes to disk as rows, and comes back sorted.
import type { Pausing } from "../../common/pausing.ts";
import type { Accumulator } from "../../functions/function.ts";
import { Int32 } from "../../types/data_type.ts";
import { flatten, splitBatch } from "../../vector/take.ts";
import { pausingWithTemporaries, withTemporaries } from "../../vector/temporaries.ts";
import { type Batch, type NumberVector, numberVector, type Vector } from "../../vector/vector.ts";
import { asInt32 } from "../../vector/wide.ts";
import { memoryLeft } from "../memory/pool.ts";
import type { Pipelines } from "../pipeline/pipeline.ts";
import type { Query } from "../query.ts";
import { type Label, uncounted } from "../query_thread.ts";
import { sortBlocks } from "../sort/sort.ts";
import type { SortColumn } from "../sort/sort_rows.ts";
import { BlockWriter } from "../store/block_writer.ts";
import { Store } from "../store/store.ts";

/** An accumulator that holds rows back from another, and can move them to disk. */
export interface Holder extends Accumulator {
  /** The memory that spilling would free. */
  heldBytes(): number;
  /** The most that it may ask for at once, as a hash table does when it doubles. */
  growthBytes?(): number;
  /** Moves what it holds to `overflow`, which is the same each time. */
  spill(overflow: Overflow): void;
  /** Passes on what it holds, if it never spilled. */
  replay?(): Pausing<void>;
  /** Passes on what it spilled. It yields after each batch. */
  restore(overflow: Overflow): AsyncGenerator<void>;
}

/** Rows are held as their group, then the other columns. */
export function heldRows(columns: readonly Vector[], groups: Int32Array): Batch {
  return { length: groups.length, columns: [numberVector(Int32, groups), ...columns] };
}

/** The values of a column of numbers that has no NULLs. */
export function numbersIn(column: Vector): Int32Array | Float64Array {
  return (flatten(column) as NumberVector).values;
}

/** The groups of held rows. */
export function groupsOf({ columns }: Batch): Int32Array {
  return asInt32(numbersIn(columns[0]));
}

export function ascending(position: number): SortColumn {
  return { position, descending: false, nullsFirst: false };
}

/** Rows on their way through the disk. It lives on the calling thread, and must be freed. */
export class Overflow {
  readonly query: Query;
  readonly label: Label;
  #store: Store;
  #writer: BlockWriter | undefined;

  constructor(query: Query, label: Label) {
    this.query = query;
    this.label = label;
    this.#store = new Store(query.thread, label);
  }

  add(rows: Batch): void {
    const { thread } = this.query;
    const writer = this.#writer ??= new BlockWriter(thread, this.#store.target);
    for (const batch of splitBatch(rows, thread.batchSize)) withTemporaries(() => writer.add(batch, 0));
  }

  /** Takes out the rows so far, in order. Ties keep their order. Rows may be added meanwhile, for another sort. */
  async *sorted(keys: readonly SortColumn[]): Pipelines {
    if (this.#writer === undefined) return;
    const store = this.#store;
    store.add(this.#writer.finish());
    this.#store = new Store(this.query.thread, this.label);
    this.#writer = undefined;
    try {
      yield* sortBlocks(this.query, store.blocks, { label: uncounted(this.label), keys, firstNumber: null }, store);
    } finally {
      store.free();
    }
  }

  /** As `sorted`, a batch at a time. */
  batches(keys: readonly SortColumn[]): AsyncGenerator<Batch> {
    return this.query.stream(this.sorted(keys));
  }

  free(): void {
    this.#store.free();
  }
}

/** Spills the holders of one table when memory is short, and brings their rows back at the end. */
export class Spiller {
  readonly #query: Query;
  readonly #label: Label;
  /** Those that still take rows. Each comes before any that it passes rows to. */
  readonly #open: Holder[];
  readonly #overflows: Map<Holder, Overflow> = new Map();

  constructor(query: Query, label: Label, holders: readonly Holder[]) {
    this.#query = query;
    this.#label = label;
    this.#open = [...holders];
  }

  /** `wantedBytes` is what the table holds and has not yet reserved. All spill together, which leaves room to sort. */
  spillIfShort(wantedBytes: number): void {
    const { fairBytes, handle } = this.#query.thread;
    const heldBytes = this.#open.reduce((sum, holder) => sum + holder.heldBytes(), 0);
    const growthBytes = this.#open.reduce((sum, holder) => sum + (holder.growthBytes?.() ?? 0), 0);
    if (heldBytes < fairBytes / 4 || wantedBytes + growthBytes + 2 * fairBytes < memoryLeft(handle.memory)) return;
    for (const holder of this.#open) {
      if (!this.#overflows.has(holder)) this.#overflows.set(holder, new Overflow(this.#query, this.#label));
      withTemporaries(() => holder.spill(this.#overflows.get(holder)!));
    }
  }

  /** Has each holder pass on its rows. `reserve` accounts for the table's memory. */
  async drain(reserve: () => void): Promise<void> {
    const { thread } = this.#query;
    for (let holder = this.#open.shift(); holder; holder = this.#open.shift()) {
      const overflow = this.#overflows.get(holder);
      if (overflow === undefined) {
        await thread.timedWithPauses(this.#label, pausingWithTemporaries(this.#replay(holder)));
        continue;
      }
      for await (const _ of holder.restore(overflow)) reserve();
    }
  }

  free(): void {
    for (const overflow of this.#overflows.values()) overflow.free();
  }

  *#replay(holder: Holder): Pausing<void> {
    for (const _ of holder.replay?.() ?? []) yield this.spillIfShort(0);
  }
}
