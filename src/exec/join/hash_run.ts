// Stored rows in the order of their hashes, cut into small pages, so that looking for a row reads one page.
import type { Pausing } from "../../common/pausing.ts";
import { hashRows } from "../../vector/hash.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { BlockWriter } from "../store/block_writer.ts";
import { gatherBlocks } from "../store/blocks_source.ts";
import { type RowBlock, sliceBlocks } from "../store/row_block.ts";
import { Store } from "../store/store.ts";

/** A page has at most this many rows, on average. */
const PAGE_ROWS = 512;

/** Its segments divide the hashes evenly, and each is a block whose partitions are pages. Both come in powers of two. */
export class HashRun {
  readonly #thread: QueryThread;
  readonly #label: Label;
  readonly #store: Store;
  readonly #segmentCount: number;
  readonly #pagesPerSegment: number;
  readonly #segments: (RowBlock | undefined)[] = [];

  /** An empty run, whose segments will have about `segmentRows` rows. */
  constructor(thread: QueryThread, label: Label, segmentCount: number, segmentRows: number) {
    this.#thread = thread;
    this.#label = label;
    this.#store = new Store(thread, label);
    this.#segmentCount = segmentCount;
    this.#pagesPerSegment = 2 ** Math.ceil(Math.log2(Math.max(2, segmentRows / PAGE_ROWS)));
  }

  get segmentCount(): number {
    return this.#segmentCount;
  }

  /** Fills a run of one segment. */
  fill(rows: Batch): void {
    const writer = this.#writer();
    this.#segments.push(writer.partitionNow(rows, 0));
    this.#store.add(writer.finish());
  }

  /** Fills it from runs that have half as many segments. */
  *merge(runs: readonly HashRun[]): Pausing<void> {
    const writer = this.#writer();
    const arena = this.#thread.arena(this.#label);
    try {
      for (let segment = 0; segment < this.#segmentCount; segment++) {
        const blocks = runs.flatMap((run) => {
          const half = run.#pagesPerSegment / 2;
          return run.#pages(segment * half, (segment + 1) * half);
        });
        const rows = blocks.length > 0 ? yield* gatherBlocks(this.#thread, this.#label, blocks, arena) : undefined;
        this.#segments.push(rows && writer.partitionNow(rows, 0));
        arena.clear();
      }
    } finally {
      arena.clear();
      this.#store.add(writer.finish());
    }
  }

  /** The pages that would hold rows with these hashes. */
  pagesFor(hashes: Int32Array): RowBlock[] {
    const isWanted = new Uint8Array(this.#segmentCount * this.#pagesPerSegment + 1);
    for (let row = 0; row < hashes.length; row++) isWanted[this.#pageOf(hashes[row])] = 1;
    const blocks: RowBlock[] = [];
    for (let from = isWanted.indexOf(1), to = 0; from >= 0; from = isWanted.indexOf(1, to)) {
      const segmentEnd = from - from % this.#pagesPerSegment + this.#pagesPerSegment;
      to = Math.min(isWanted.indexOf(0, from), segmentEnd);
      blocks.push(...this.#pages(from, to));
    }
    return blocks;
  }

  free(): void {
    this.#store.free();
  }

  #pageOf(hash: number): number {
    return hash >>> Math.clz32(this.#segmentCount * this.#pagesPerSegment - 1);
  }

  /** Some pages of one segment. */
  #pages(from: number, to: number): RowBlock[] {
    const segment = this.#segments[Math.floor(from / this.#pagesPerSegment)];
    const first = from % this.#pagesPerSegment;
    return segment ? sliceBlocks([segment], { from: first, to: first + to - from }) : [];
  }

  #writer(): BlockWriter {
    const count = this.#pagesPerSegment;
    const partitionOf = ({ columns, length }: Batch): Int32Array =>
      hashRows(columns, length).map((hash) => this.#pageOf(hash) % count);
    return new BlockWriter(this.#thread, this.#store.target, { count, deferBelow: 0, partitionOf });
  }
}
