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

/** Each slide copies the codec's history, which is mostly 2 MB, so a window has room for more than as much again. */
const LEAST_WINDOW_BYTES = 5 * 2 ** 20;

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
    this.#block = new Block(Math.min(size, LEAST_WINDOW_BYTES), STAGING_BYTES);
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

  /** Called when a batch is over. */
  unpin(): void {
    this.#isPinned = false;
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
    this.#filled = decoder.step(
      this.#block.bytes.subarray(0, this.size - this.#origin),
      this.#filled,
      this.#block.staging,
    );
    if (decoder.isDone) this.#decoders.shift();
  }

  /** Makes room by dropping the first bytes. The rest move to a new block if this one is in use, or is too small. */
  #slide(dropped: number): void {
    const { bytes } = this.#block;
    const kept = this.#filled - dropped;
    const rest = this.size - this.#origin - dropped;
    if (!this.#isPinned && bytes.length >= Math.min(rest, 2 * kept)) {
      bytes.copyWithin(0, dropped, this.#filled);
    } else {
      const block = new Block(Math.min(rest, Math.max(LEAST_WINDOW_BYTES, Math.ceil(2.5 * kept))), STAGING_BYTES);
      block.bytes.set(bytes.subarray(dropped, this.#filled));
      this.close();
      this.#block = block;
    }
    this.#origin += dropped;
    this.#filled = kept;
  }
}

function tooShort(): never {
  throw damaged("a page has fewer values than it declares");
}
