import { noteBytes } from "../common/meter.ts";
import type { Allocator } from "./allocator.ts";
import type { Block, PageHeap } from "./page_heap.ts";
import { poison } from "./poison.ts";

/** Blocks are whole numbers of these. */
const PAGE_BYTES = 16 * 1024;

/** Small arrays are cut from blocks that double in size up to this. */
const LARGEST_BLOCK_BYTES = 256 * 1024;

/** Is told what an arena holds, and may refuse by throwing. */
interface Reservation {
  resize(bytes: number): void;
}

/** A point in an arena's life that it can go back to. */
export interface ArenaMark {
  readonly blockCount: number;
  readonly current: Block | undefined;
  readonly offset: number;
}

const START: ArenaMark = { blockCount: 0, current: undefined, offset: 0 };

/** Hands out arrays that are all freed together. Using one after that reads someone else's data. */
export class Arena implements Allocator {
  readonly #pages: PageHeap;
  readonly #reservation: Reservation | undefined;
  readonly #blocks: Block[] = [];
  #bytes: number = 0;
  /** The block that small arrays are being cut from, and how far it is used. */
  #current: Block | undefined;
  #offset: number = 0;
  /** Where the array last placed begins. */
  #placedAt: number = 0;

  constructor(pages: PageHeap, reservation?: Reservation) {
    this.#pages = pages;
    this.#reservation = reservation;
  }

  /** The size of its blocks. */
  get bytes(): number {
    return this.#bytes;
  }

  uint8(length: number): Uint8Array {
    return new Uint8Array(this.#place(length), this.#placedAt, length);
  }

  int32(length: number): Int32Array {
    return new Int32Array(this.#place(4 * length), this.#placedAt, length);
  }

  float64(length: number): Float64Array {
    return new Float64Array(this.#place(8 * length), this.#placedAt, length);
  }

  /** Frees one array early, if it is large enough to have a block of its own. Not for an arena that is rewound. */
  free(array: ArrayBufferView): void {
    if (!hasOwnBlock(array.byteLength)) return;
    const index = this.#blocks.findIndex(({ buffer, start }) => buffer === array.buffer && start === array.byteOffset);
    if (index >= 0) this.#drop(this.#blocks.splice(index, 1)[0]);
    this.#reservation?.resize(this.#bytes);
  }

  mark(): ArenaMark {
    return { blockCount: this.#blocks.length, current: this.#current, offset: this.#offset };
  }

  /** Frees every array made since the mark. */
  rewind({ blockCount, current, offset }: ArenaMark): void {
    if (current) poison(current.buffer, offset, current === this.#current ? this.#offset : current.end);
    while (this.#blocks.length > blockCount) this.#drop(this.#blocks.pop()!);
    this.#current = current;
    this.#offset = offset;
    this.#reservation?.resize(this.#bytes);
  }

  /** Frees every array. The arena can be used again. */
  clear(): void {
    this.rewind(START);
  }

  #place(bytes: number): ArrayBufferLike {
    if (hasOwnBlock(bytes)) {
      const block = this.#take(bytes);
      this.#placedAt = block.start;
      return block.buffer;
    }
    if (this.#current === undefined || this.#offset + bytes > this.#current.end) {
      this.#current = this.#take(Math.min(LARGEST_BLOCK_BYTES, Math.max(PAGE_BYTES, this.#bytes, 4 * bytes)));
      this.#offset = this.#current.start;
    }
    this.#placedAt = this.#offset;
    this.#offset += (bytes + 15) & ~15;
    return this.#current.buffer;
  }

  #take(bytes: number): Block {
    if (this.#reservation) this.#reservation.resize(this.#bytes + bytes);
    else noteBytes(bytes);
    const block = this.#pages.take(Math.max(1, Math.ceil(bytes / PAGE_BYTES)) * PAGE_BYTES);
    this.#blocks.push(block);
    this.#bytes += block.end - block.start;
    return block;
  }

  #drop(block: Block): void {
    this.#bytes -= block.end - block.start;
    this.#pages.give(block);
    if (!this.#reservation) noteBytes(block.start - block.end);
  }
}

function hasOwnBlock(bytes: number): boolean {
  return bytes > LARGEST_BLOCK_BYTES / 4;
}

/** A longer array that begins with the first `used` items of `array`, which is freed. */
export function growInt32(arena: Arena, array: Int32Array, used: number, length: number): Int32Array {
  const grown = arena.int32(length);
  grown.set(array.subarray(0, used));
  arena.free(array);
  return grown;
}
