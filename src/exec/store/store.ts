import { returnBytes } from "../memory/pool.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { freeStoreParts, type StoreTarget, type Written } from "./block_writer.ts";
import type { RowBlock } from "./row_block.ts";

let lastStore = 0;

/** The blocks that all threads wrote for one operator. It lives on the calling thread, and must be freed. */
export class Store {
  readonly target: StoreTarget;
  readonly #thread: QueryThread;
  #blocks: RowBlock[] = [];
  #isSorted: boolean = true;
  #reservedBytes: number = 0;
  /** Tells each worker that wrote to it to free its part. */
  readonly #onFree: Map<unknown, () => void> = new Map();

  constructor(thread: QueryThread, label: Label) {
    this.#thread = thread;
    this.target = { store: ++lastStore, label };
  }

  /** In the order of the input. */
  get blocks(): readonly RowBlock[] {
    if (!this.#isSorted) this.#blocks.sort((a, b) => a.morsel - b.morsel);
    this.#isSorted = true;
    return this.#blocks;
  }

  add({ blocks, reservedBytes }: Written): void {
    for (const block of blocks) this.#blocks.push(block);
    this.#isSorted = false;
    this.#reservedBytes += reservedBytes;
  }

  /** Has `free` called, once for each owner, when the store is freed. */
  onFree(owner: unknown, free: () => void): void {
    this.#onFree.set(owner, free);
  }

  /** Frees the blocks on every thread. No thread may still be reading them. */
  free(): void {
    returnBytes(this.#thread.handle.memory, this.#reservedBytes);
    this.#reservedBytes = 0;
    this.#blocks = [];
    freeStoreParts(this.target.store);
    for (const free of this.#onFree.values()) free();
    this.#onFree.clear();
  }
}
