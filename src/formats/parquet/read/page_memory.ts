// Memory for pages, pooled for each thread, since fresh memory costs more to touch than a page costs to decode.
// It is WebAssembly memory where there is any, so that a page is read, decompressed and decoded with no copy between.
import { QuernError } from "../../../common/errors.ts";
import { SNAPPY_OVERRUN } from "../../../compression/snappy/mod.ts";
import { fixedMemory } from "../../../runtime/wasm.ts";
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

interface FreeRange {
  start: number;
  end: number;
}

class Slab {
  readonly buffer: ArrayBufferLike;
  readonly kernels: Kernels | undefined;
  readonly memory: WebAssembly.Memory | undefined;
  /** In order, and never adjacent. */
  readonly #free: FreeRange[];

  constructor(size: number) {
    const memory = fixedMemory(size);
    this.buffer = memory?.buffer ?? new ArrayBuffer(size);
    this.kernels = memory && Kernels.in(memory);
    this.memory = this.kernels && memory;
    this.#free = [{ start: RESERVED_BYTES, end: size }];
  }

  get isEmpty(): boolean {
    return this.#free[0]?.start === RESERVED_BYTES && this.#free[0].end === SLAB_BYTES;
  }

  /** Takes the lowest place that fits, so that the same few megabytes are used again and again. */
  take(size: number): number | undefined {
    const index = this.#free.findIndex(({ start, end }) => end - start >= size);
    if (index < 0) return undefined;
    const range = this.#free[index];
    range.start += size;
    if (range.start === range.end) this.#free.splice(index, 1);
    return range.start - size;
  }

  give(start: number, end: number): void {
    const free = this.#free;
    let index = 0;
    while (index < free.length && free[index].start < start) index++;
    if (free[index]?.start === end) end = free.splice(index, 1)[0].end;
    if (index > 0 && free[index - 1].end === start) free[index - 1].end = end;
    else free.splice(index, 0, { start, end });
  }
}

const pool: Slab[] = [];

/** Bytes on loan from the pool. */
export class Block implements PageBytes {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly kernels: Kernels | undefined;
  /** What the block and its staging area lie in, if WebAssembly can work on them. */
  readonly memory: WebAssembly.Memory | undefined;
  readonly #slab: Slab;
  readonly #start: number;
  #end: number;

  /** `stagingSize` more bytes are held, just after the block, for the length of one call of `fill`. */
  constructor(size: number, stagingSize: number = 0) {
    checkPageSize(Math.max(size, stagingSize));
    const total = padded(size) + (stagingSize && padded(stagingSize));
    const { slab, start } = allocate(total);
    this.bytes = new Uint8Array(slab.buffer, start, size);
    this.view = new DataView(slab.buffer, start, size + PADDING);
    this.kernels = slab.kernels;
    this.memory = slab.memory;
    this.#slab = slab;
    this.#start = start;
    this.#end = start + total;
  }

  /** Runs `write` to fill the block. If that fails, the block is released. */
  fill(write: (staging: Uint8Array) => void): this {
    const stagingStart = this.#start + padded(this.bytes.length);
    try {
      write(new Uint8Array(this.#slab.buffer, stagingStart, this.#end - stagingStart));
    } catch (error) {
      this.release();
      throw error;
    }
    this.#giveFrom(stagingStart);
    return this;
  }

  release(): void {
    this.#giveFrom(this.#start);
    // One idle slab is worth keeping.
    if (this.#slab.isEmpty && pool.indexOf(this.#slab) > 0) pool.splice(pool.indexOf(this.#slab), 1);
  }

  #giveFrom(start: number): void {
    if (start < this.#end) this.#slab.give(start, this.#end);
    this.#end = start;
  }
}

function padded(size: number): number {
  return Math.ceil((size + PADDING) / ALIGNMENT) * ALIGNMENT;
}

function allocate(size: number): { slab: Slab; start: number } {
  for (const slab of pool) {
    const start = slab.take(size);
    if (start !== undefined) return { slab, start };
  }
  const isOversized = RESERVED_BYTES + size > SLAB_BYTES;
  const slab = new Slab(isOversized ? RESERVED_BYTES + size : SLAB_BYTES);
  if (!isOversized && pool.push(slab) > MAX_POOLED_SLABS) pool.shift();
  return { slab, start: slab.take(size)! };
}

/** Whether blocks are in WebAssembly memory here. */
export function hasWasmPages(): boolean {
  const probe = new Block(0);
  probe.release();
  return probe.memory !== undefined;
}

/** A copy of a few bytes in a form that decoders take. */
export function looseBytes(source: Uint8Array): PageBytes {
  const buffer = new ArrayBuffer(source.length + 8);
  const bytes = new Uint8Array(buffer, 0, source.length);
  bytes.set(source);
  return { bytes, view: new DataView(buffer), kernels: undefined };
}
