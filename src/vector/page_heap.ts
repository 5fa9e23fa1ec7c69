// Large blocks of memory, reused from query to query. Touching fresh memory costs twenty times as much as reusing it,
// and a dropped SharedArrayBuffer lingers until every thread that saw it has collected its garbage.
import { QuernError } from "../common/errors.ts";
import { afterIdle } from "../runtime/event_loop.ts";
import { shareableBuffer } from "./allocator.ts";

/** Blocks are whole numbers of these. */
export const PAGE_BYTES = 16 * 1024;

const FIRST_SLAB_BYTES = 4 * 2 ** 20;
/** Pages that are never touched cost only address space. */
const LARGEST_SLAB_BYTES = 128 * 2 ** 20;

/** How long an unused heap keeps its memory. */
const IDLE_MS = 5000;

/** A range of a slab. */
export interface Block {
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  readonly end: number;
}

/** One thread's first-fit allocator. It favours low addresses, so it touches little more than its peak use. */
export class PageHeap {
  readonly #newBuffer: (bytes: number) => ArrayBufferLike;
  /** The free ranges of each slab, in address order. */
  readonly #slabs: Map<ArrayBufferLike, { start: number; end: number }[]> = new Map();
  readonly #trimLater: () => void = afterIdle(IDLE_MS, () => this.#trim());

  constructor(newBuffer: (bytes: number) => ArrayBufferLike) {
    this.#newBuffer = newBuffer;
  }

  take(bytes: number): Block {
    const size = Math.max(1, Math.ceil(bytes / PAGE_BYTES)) * PAGE_BYTES;
    for (const [buffer, free] of this.#slabs) {
      const index = free.findIndex(({ start, end }) => end - start >= size);
      if (index < 0) continue;
      const { start, end } = free[index];
      if (end - start === size) free.splice(index, 1);
      else free[index].start += size;
      return { buffer, start, end: start + size };
    }
    this.#addSlab(Math.max(size, Math.min(LARGEST_SLAB_BYTES, FIRST_SLAB_BYTES * 8 ** this.#slabs.size)));
    return this.take(size);
  }

  give({ buffer, start, end }: Block): void {
    const free = this.#slabs.get(buffer)!;
    let index = free.findIndex((range) => range.start >= end);
    if (index < 0) index = free.length;
    if (free[index]?.start === end) end = free.splice(index, 1)[0].end;
    if (index > 0 && free[index - 1].end === start) free[index - 1].end = end;
    else free.splice(index, 0, { start, end });
    this.#trimLater();
  }

  #addSlab(bytes: number): void {
    try {
      this.#slabs.set(this.#newBuffer(bytes), [{ start: 0, end: bytes }]);
    } catch (cause) {
      throw new QuernError("resources", `The runtime cannot allocate ${bytes} bytes`, { cause });
    }
  }

  #trim(): void {
    for (const [buffer, [first]] of this.#slabs) {
      if (first?.start === 0 && first.end === buffer.byteLength) this.#slabs.delete(buffer);
    }
  }
}

/** For what stays on this thread. Copies to and from shared memory are slower. */
export const PRIVATE_PAGES: PageHeap = new PageHeap((bytes) => new ArrayBuffer(bytes));

/** For what other threads will read. */
export const SHARED_PAGES: PageHeap = new PageHeap(shareableBuffer);
