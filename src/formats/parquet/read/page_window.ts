// The bytes of a page, read from front to back. Some writers put a whole column chunk of 100 MB in one page, so a
// long page is decompressed only as far as it is read, and only its latest part is kept.
import { type IncrementalDecoder, MAX_STEP_BYTES, STAGING_BYTES } from "../../../compression/incremental.ts";
import { damaged } from "../damaged.ts";
import { Block, type PageBytes, partOf } from "./page_memory.ts";

export interface PageWindow {
  readonly size: number;
  /** At least `length` bytes from `start`, which never goes back. They last until the next call, unless pinned. */
  from(start: number, length: number): PageBytes;
  /** Makes the bytes last given stay for the rest of the batch. */
  pin(): void;
  /** Just `length` bytes from `start`, which last as long as the page does. */
  hold(start: number, length: number): PageBytes;
}

/** A page that is all in memory. */
export function wholePage(page: PageBytes): PageWindow {
  const size = page.bytes.length;
  return {
    size,
    from: (start, length) => start + length > size ? tooShort() : partOf(page, start, size),
    pin() {},
    hold: (start, length) => start + length > size ? tooShort() : partOf(page, start, start + length),
  };
}

/** The least room that a window gains by sliding. Each slide copies the codec's history, which is often 2 MB. */
const SLIDE_BYTES = 4 * 2 ** 20;

/** Takes the blocks that a sliding page has no more use for, but that others do. */
export interface BlockKeeper {
  untilNextBatch(block: Block): void;
  untilNextPage(block: Block): void;
}

export class SlidingPage implements PageWindow {
  readonly size: number;
  /** What gives the rest of the page, in turn. */
  readonly #decoders: IncrementalDecoder[];
  readonly #keeper: BlockKeeper;
  #block: Block;
  #isPinned: boolean = false;
  /** Where in the page the block begins, and how many of its bytes are there yet. */
  #origin: number = 0;
  #filled: number = 0;

  constructor(size: number, decoders: readonly IncrementalDecoder[], keeper: BlockKeeper) {
    this.size = size;
    this.#decoders = decoders.filter((decoder) => !decoder.isDone);
    this.#keeper = keeper;
    this.#block = new Block(Math.min(size, SLIDE_BYTES), STAGING_BYTES);
  }

  get byteCount(): number {
    return this.#block.bytes.length;
  }

  from(start: number, length: number): PageBytes {
    if (start + length > this.size) tooShort();
    while (this.#origin + this.#filled < start + length) this.#step(start);
    // Running the decoders out shows whether they hold more than the page declares.
    while (this.#origin + this.#filled === this.size && this.#decoders.length > 0) this.#step(start);
    return partOf(this.#block, start - this.#origin, this.#filled);
  }

  pin(): void {
    this.#isPinned = true;
  }

  hold(start: number, length: number): PageBytes {
    const { bytes } = this.from(start, length);
    const copy = new Block(length);
    copy.bytes.set(bytes.subarray(0, length));
    this.#keeper.untilNextPage(copy);
    return copy;
  }

  /** Gives up the current block. */
  close(): void {
    if (this.#isPinned) this.#keeper.untilNextBatch(this.#block);
    else this.#block.release();
    this.#isPinned = false;
  }

  #step(firstWanted: number): void {
    const [decoder = tooShort()] = this.#decoders;
    const needed = Math.min(this.#filled + MAX_STEP_BYTES, this.size - this.#origin);
    if (needed > this.#block.bytes.length) {
      this.#slide(Math.max(0, Math.min(firstWanted - this.#origin, this.#filled - decoder.history)));
    }
    this.#filled = decoder.step(this.#block.bytes, this.#filled, this.#block.staging);
    if (decoder.isDone) this.#decoders.shift();
  }

  /** Moves to a new block, without the first `dropped` bytes. */
  #slide(dropped: number): void {
    const kept = this.#block.bytes.subarray(dropped, this.#filled);
    const size = Math.min(this.size - this.#origin - dropped, kept.length + Math.max(kept.length, SLIDE_BYTES));
    const block = new Block(size, STAGING_BYTES);
    block.bytes.set(kept);
    this.close();
    this.#block = block;
    this.#origin += dropped;
    this.#filled = kept.length;
  }
}

function tooShort(): never {
  throw damaged("a page has fewer values than it declares");
}
