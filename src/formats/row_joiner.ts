// Joins parts in WebAssembly. They are copied into its memory first, which costs far less than it saves.
import { fixedMemory, instantiate } from "../runtime/wasm.ts";
import { type Allocator, scratch } from "../vector/allocator.ts";
import { WASM } from "./row_joiner_wasm.ts";

/** A range of bytes for each row. Ranges may overlap and leave gaps. */
export interface Cells {
  readonly data: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** Bytes for each row: its own, or the same for all. */
export type Part = Cells | Uint8Array;

interface Exports {
  span(starts: number, ends: number, count: number): [start: number, end: number];
  join(partsEnd: number, count: number, rowEnds: number, output: number, limit: number): number;
}

const MEMORY_BYTES = 2 ** 24;
/** The last move of a cell may pass its end. */
const LIMIT = MEMORY_BYTES - 16;
const PART_WORDS = 4;

/** Cells that lie farther apart than this, on average, are not worth copying with their gaps. */
const MAX_SPAN_PER_ROW = 1024;

export class RowJoiner {
  readonly #exports: Exports;
  readonly #bytes: Uint8Array;
  readonly #words: Int32Array;
  /** Where the free memory begins, at a whole word. */
  #free: number = 0;

  private constructor(exports: Exports, { buffer }: WebAssembly.Memory) {
    this.#exports = exports;
    this.#bytes = new Uint8Array(buffer);
    this.#words = new Int32Array(buffer);
  }

  /** Null without WebAssembly. */
  static create(): RowJoiner | null {
    const memory = fixedMemory(MEMORY_BYTES);
    const exports = memory && instantiate<Exports>(WASM, memory);
    return memory && exports ? new RowJoiner(exports, memory) : null;
  }

  /** As `joinParts`. Undefined if there is nothing to join, or if it does not fit. */
  join(parts: readonly Part[], length: number, allocator: Allocator): Cells | undefined {
    const partsEnd = this.#free = 4 * PART_WORDS * parts.length;
    if (length === 0 || parts.length === 0 || !parts.every((part, i) => this.#load(part, i))) return undefined;
    const rowEnds = this.#free;
    const output = rowEnds + 4 * length;
    const size = output > LIMIT ? -1 : this.#exports.join(partsEnd, length, rowEnds, output, LIMIT);
    if (size < 0) return undefined;
    const data = allocator.uint8(size);
    data.set(this.#bytes.subarray(output, output + size));
    const offsets = scratch.int32(length + 1);
    offsets[0] = 0;
    offsets.set(this.#words.subarray(rowEnds / 4, output / 4), 1);
    return { data, starts: offsets.subarray(0, length), ends: offsets.subarray(1) };
  }

  /** Whether it fits. */
  #load(part: Part, position: number): boolean {
    const isShared = part instanceof Uint8Array;
    const { data, starts, ends } = isShared ? { data: part, starts: [0], ends: [part.length] } : part;
    const startsAt = this.#free;
    const endsAt = startsAt + 4 * starts.length;
    const dataAt = endsAt + 4 * ends.length;
    if (dataAt > LIMIT) return false;
    this.#words.set(starts, startsAt / 4);
    this.#words.set(ends, endsAt / 4);
    const [start, end] = this.#exports.span(startsAt, endsAt, starts.length);
    const used = data.subarray(start, end);
    if (dataAt + used.length > LIMIT || used.length > MAX_SPAN_PER_ROW * starts.length) return false;
    this.#bytes.set(used, dataAt);
    this.#words.set([startsAt, endsAt, dataAt - start, isShared ? 0 : -1], PART_WORDS * position);
    this.#free = dataAt + 4 * Math.ceil(used.length / 4);
    return true;
  }
}
