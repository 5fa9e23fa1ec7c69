// The typed face of kernels.wat. Results build up in a work area inside the WebAssembly memory, and are copied out.
import { instantiate } from "../../../runtime/wasm.ts";
import { scratch } from "../../../vector/allocator.ts";
import { WASM } from "./kernels_wasm.ts";

interface Exports {
  unpack(from: number, width: number, groups: number, to: number): void;
  fill(value: number, count: number, to: number): void;
  unpack_runs(at: number, end: number, width: number, count: number, to: number): [next: number, count: number];
  greatest(from: number, count: number): number;
  look_up(table: number, at: number, count: number): void;
  look_up_small(table: number, at: number, count: number): void;
  narrow(from: number, count: number, to: number): number;
  look_up_narrow(table: number, at: number, count: number): number;
  to_bytes(at: number, count: number): void;
  magnitude(from: number, count: number): number;
  skip_ascii(from: number, end: number): number;
  is_utf8(from: number, end: number): number;
}

/** The most values that the kernels take at once. */
export const MAX_KERNEL_VALUES = 131072;

/** The widest values that `unpack` takes. */
export const MAX_UNPACK_WIDTH = 25;

/** An area has a margin at each end, since kernels work in whole groups. They lie above the codecs' tables. */
const AREA_BYTES = 4 * MAX_KERNEL_VALUES + 1024;
const FIRST_AREA = 177 * 1024;

/** How much of the start of a memory the kernels and the codecs keep for themselves. */
export const RESERVED_BYTES = FIRST_AREA + 2 * AREA_BYTES;

export function isSmallTable(table: Int32Array): boolean {
  return table.length <= 16 && table.every((value) => value >>> 16 === 0);
}

/** Positions are indexes into the work area, and addresses are byte offsets in the memory. Counts are never 0. */
export class Kernels {
  readonly #exports: Exports;
  readonly #words: Int32Array;
  #work: number = FIRST_AREA;
  #spare: number = FIRST_AREA + AREA_BYTES;

  private constructor(exports: Exports, memory: WebAssembly.Memory) {
    this.#exports = exports;
    this.#words = new Int32Array(memory.buffer);
  }

  static in(memory: WebAssembly.Memory): Kernels | undefined {
    const exports = instantiate<Exports>(WASM, memory);
    return exports && new Kernels(exports, memory);
  }

  /** Unpacks whole groups of eight values. `position` may be as low as -7. */
  unpack(address: number, width: number, groups: number, position: number): void {
    this.#exports.unpack(address, width, groups, this.#work + 4 * position);
  }

  /** Spoils the 15 values after those that it writes. */
  fill(value: number, count: number, position: number): void {
    this.#exports.fill(value, count, this.#work + 4 * position);
  }

  /** Unpacks the short runs from a header on, up to `count` values. Returns the next header's address, and their count. */
  unpackRuns(address: number, end: number, width: number, count: number, position: number): readonly [number, number] {
    return this.#exports.unpack_runs(address, end, width, count, this.#work + 4 * position);
  }

  /** The greatest value, taken as unsigned. */
  greatest(count: number): number {
    return this.#exports.greatest(this.#work, count) >>> 0;
  }

  /** Keeps only the values at `picks`, counted from the first pick. */
  pick(picks: Int32Array): void {
    const values = this.#work;
    this.#work = this.#spare;
    this.#spare = values;
    this.load(picks);
    this.lookUp(values - 4 * picks[0], picks.length);
  }

  /** Replaces each value by that entry of the 32-bit table at `address`. */
  lookUp(address: number, count: number): void {
    this.#exports.look_up(address, this.#work, count);
  }

  /** The same, but quicker, for a table that `isSmallTable`. */
  lookUpSmall(address: number, count: number): void {
    this.#exports.look_up_small(address, this.#work, count);
  }

  /** Loads 64-bit integers, at `picks` if given. Returns a bound on them, or 0 if they do not all fit 32 bits. */
  narrow(address: number, count: number, picks: Int32Array | null): number {
    if (picks === null) return this.#exports.narrow(address, count, this.#work) + 1;
    this.load(picks);
    return this.#exports.look_up_narrow(address - 8 * picks[0], this.#work, picks.length) + 1;
  }

  /** Loads 32-bit integers, at `picks` if given. Returns a bound on them. */
  loadInt32(address: number, count: number, picks: Int32Array | null): number {
    if (picks === null) {
      new Uint8Array(this.#words.buffer).copyWithin(this.#work, address, address + 4 * count);
    } else {
      this.load(picks);
      this.lookUp(address - 4 * picks[0], picks.length);
    }
    return this.#exports.magnitude(this.#work, picks?.length ?? count) + 1;
  }

  /** The address of the first byte that is not ASCII; `end` or more if there is none. */
  skipAscii(address: number, end: number): number {
    return this.#exports.skip_ascii(address, end);
  }

  isUtf8(address: number, end: number): boolean {
    return this.#exports.is_utf8(address, end) !== 0;
  }

  load(values: Int32Array): void {
    this.#words.set(values, this.#work >> 2);
  }

  /** A copy of the values, from `scratch`. */
  result(count: number): Int32Array {
    const values = scratch.int32(count);
    values.set(this.#words.subarray(this.#work >> 2, (this.#work >> 2) + count));
    return values;
  }

  /** The values, which must each fit a byte. They last until the next use of the kernels. */
  asBytes(count: number): Uint8Array {
    this.#exports.to_bytes(this.#work, count);
    return new Uint8Array(this.#words.buffer, this.#work, count);
  }
}
