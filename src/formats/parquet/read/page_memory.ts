// Memory for pages, pooled for each thread, since fresh memory costs more to touch than a page costs to decode.
// It is WebAssembly memory where there is any, so that a page is read, decompressed and decoded with no copy between.
import { QuernError } from "../../../common/errors.ts";
import { SNAPPY_OVERRUN } from "../../../compression/snappy/mod.ts";
import { fixedMemory } from "../../../runtime/wasm.ts";
import { PageHeap, type SlabSource } from "../../../vector/page_heap.ts";
import { Kernels, RESERVED_BYTES } from "./kernels.ts";

/** Bytes to decode. */
export interface PageBytes {
  readonly bytes: Uint8Array;
  /** The same, and `PADDING` more of no meaning, so that a decoder may load whole words at the end. */
  readonly view: DataView;
  /** Present if the bytes lie in the memory that these work on. */
  readonly kernels: Kernels | undefined;
}

export const PADDING = SNAPPY_OVERRUN;

/** The most that one page may hold, compressed or not. */
const MAX_PAGE_BYTES = 2 ** 29;

export function checkPageSize(size: number): void {
  if (size <= MAX_PAGE_BYTES) return;
  throw new QuernError("resources", `A Parquet page is larger than the limit of ${MAX_PAGE_BYTES} bytes`);
}

/** A slab never grows, which would detach the vectors that point into it. */
const SLAB_BYTES = 64 * 2 ** 20;
const ALIGNMENT = 64;

/** Slabs beyond this many leave the pool, and with them whatever an abandoned scan never gave back. */
const MAX_POOLED_SLABS = 8;

const kernelsBySlab = new WeakMap<ArrayBufferLike, Kernels | undefined>();

const newSlab: SlabSource = (bytes) => {
  const end = Math.max(SLAB_BYTES, RESERVED_BYTES + bytes);
  const memory = fixedMemory(end);
  const buffer = memory?.buffer ?? new ArrayBuffer(end);
  kernelsBySlab.set(buffer, memory && Kernels.in(memory));
  return { buffer, start: RESERVED_BYTES, end };
};

const pool = new PageHeap(newSlab, MAX_POOLED_SLABS);

/** Bytes on loan from the pool. */
export class Block implements PageBytes {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly kernels: Kernels | undefined;
  readonly #buffer: ArrayBufferLike;
  readonly #start: number;
  #end: number;

  /** `stagingSize` more bytes are held, just after the block, until it is filled or released. */
  constructor(size: number, stagingSize: number = 0) {
    checkPageSize(Math.max(size, stagingSize));
    const total = padded(size) + (stagingSize && padded(stagingSize));
    const { buffer, start } = pool.take(total);
    this.bytes = new Uint8Array(buffer, start, size);
    this.view = new DataView(buffer, start, size + PADDING);
    this.kernels = kernelsBySlab.get(buffer);
    this.#buffer = buffer;
    this.#start = start;
    this.#end = start + total;
  }

  get staging(): Uint8Array {
    const start = this.#start + padded(this.bytes.length);
    return new Uint8Array(this.#buffer, start, this.#end - start);
  }

  /** Runs `write` to fill the block. If that fails, the block is released. */
  fill(write: (staging: Uint8Array) => void): this {
    const { staging } = this;
    try {
      write(staging);
    } catch (error) {
      this.release();
      throw error;
    }
    this.#giveFrom(staging.byteOffset);
    return this;
  }

  release(): void {
    this.#giveFrom(this.#start);
  }

  #giveFrom(start: number): void {
    if (start < this.#end) pool.give({ buffer: this.#buffer, start, end: this.#end });
    this.#end = start;
  }
}

function padded(size: number): number {
  return Math.ceil((size + PADDING) / ALIGNMENT) * ALIGNMENT;
}

/** Whether blocks are in WebAssembly memory here. */
export function hasWasmPages(): boolean {
  const probe = new Block(0);
  probe.release();
  return probe.kernels !== undefined;
}

/** The bytes from `start` up to `end`. */
export function partOf({ bytes, view, kernels }: PageBytes, start: number, end: number): PageBytes {
  const rest = new DataView(view.buffer, view.byteOffset + start, view.byteLength - start);
  return { bytes: bytes.subarray(start, end), view: rest, kernels };
}

/** A copy of a few bytes in a form that decoders take. */
export function looseBytes(source: Uint8Array): PageBytes {
  const buffer = new ArrayBuffer(source.length + 8);
  const bytes = new Uint8Array(buffer, 0, source.length);
  bytes.set(source);
  return { bytes, view: new DataView(buffer), kernels: undefined };
}
