// Large blocks of memory, reused from query to query. Touching fresh memory costs twenty times as much as reusing it,
// and a dropped SharedArrayBuffer lingers until every thread that saw it has collected its garbage.
import { QuernError } from "../common/errors.ts";
import { afterIdle } from "../runtime/event_loop.ts";
import { shareableBuffer } from "./allocator.ts";
import { poison } from "./poison.ts";

const FIRST_SLAB_BYTES = 4 * 2 ** 20;
/** Pages that are never touched cost only address space. */
const LARGEST_SLAB_BYTES = 128 * 2 ** 20;

/** How long a thread that uses none of its heaps keeps their memory. */
const IDLE_MS = 5000;

/** A range of a slab. */
export interface Block {
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  readonly end: number;
}

/** Gives a new slab of at least `bytes` to a heap that has `slabCount` already. */
export type SlabSource = (bytes: number, slabCount: number) => Block;

interface Slab {
  readonly size: number;
  /** In address order, and never adjacent. */
  readonly free: { start: number; end: number }[];
}

/** One thread's first-fit allocator. It favours low addresses, so it touches little more than its peak use. */
export class PageHeap {
  static readonly #used: Set<PageHeap> = new Set();
  /** A slab that was dropped during a query would linger as garbage beside the one that takes its place. */
  static readonly #trimLater: () => void = afterIdle(IDLE_MS, () => {
    for (const heap of PageHeap.#used) heap.#trim();
    PageHeap.#used.clear();
  });

  readonly #newSlab: SlabSource;
  readonly #maxSlabs: number;
  readonly #slabs: Map<ArrayBufferLike, Slab> = new Map();

  /** Beyond `maxSlabs` the oldest is left to the garbage collector, with whatever was never given back to it. */
  constructor(newSlab: SlabSource, maxSlabs: number = Infinity) {
    this.#newSlab = newSlab;
    this.#maxSlabs = maxSlabs;
  }

  /** A block is aligned as well as all the sizes asked for are. */
  take(size: number): Block {
    for (const [buffer, { free }] of this.#slabs) {
      const index = free.findIndex(({ start, end }) => end - start >= size);
      if (index < 0) continue;
      const { start, end } = free[index];
      if (end - start === size) free.splice(index, 1);
      else free[index].start += size;
      return { buffer, start, end: start + size };
    }
    this.#addSlab(size);
    return this.take(size);
  }

  /** Frees a block, or any part of one. */
  give({ buffer, start, end }: Block): void {
    poison(buffer, start, end);
    const free = this.#slabs.get(buffer)?.free;
    if (free === undefined) return;
    let index = free.findIndex((range) => range.start >= end);
    if (index < 0) index = free.length;
    if (free[index]?.start === end) end = free.splice(index, 1)[0].end;
    if (index > 0 && free[index - 1].end === start) free[index - 1].end = end;
    else free.splice(index, 0, { start, end });
    PageHeap.#used.add(this);
    PageHeap.#trimLater();
  }

  #addSlab(bytes: number): void {
    try {
      const { buffer, start, end } = this.#newSlab(bytes, this.#slabs.size);
      this.#slabs.set(buffer, { size: end - start, free: [{ start, end }] });
    } catch (cause) {
      throw new QuernError("resources", `The runtime cannot allocate ${bytes} bytes`, { cause });
    }
    const [oldest] = this.#slabs.keys();
    if (this.#slabs.size > this.#maxSlabs) this.#slabs.delete(oldest);
  }

  #trim(): void {
    for (const [buffer, { size, free: [first] }] of this.#slabs) {
      if (first !== undefined && first.end - first.start === size) this.#slabs.delete(buffer);
    }
  }
}

/** Slabs that are each eight times the one before. */
export function growingSlabs(newBuffer: (bytes: number) => ArrayBufferLike): SlabSource {
  return (bytes, slabCount) => {
    const end = Math.max(bytes, Math.min(LARGEST_SLAB_BYTES, FIRST_SLAB_BYTES * 8 ** slabCount));
    return { buffer: newBuffer(end), start: 0, end };
  };
}

/** For what stays on this thread. Copies to and from shared memory are slower. */
export const PRIVATE_PAGES: PageHeap = new PageHeap(growingSlabs((bytes) => new ArrayBuffer(bytes)));

/** For what other threads will read. */
export const SHARED_PAGES: PageHeap = new PageHeap(growingSlabs(shareableBuffer));
