// The typed face of nulls.wat. Arrays are copied into its memory and out again, which costs far less than it saves.
import { fixedMemory, instantiate } from "../../../runtime/wasm.ts";
import { scratch } from "../../../vector/allocator.ts";
import { WASM } from "./nulls_wasm.ts";

interface Exports {
  mark_below(at: number, count: number, least: number): number;
  spread(nulls: number, count: number, from: number, filler: number, to: number): void;
}

/** Fewer rows do not repay the calls. */
const LEAST_ROWS = 256;
const MOST_ROWS = 2 ** 18;

/** The areas of the memory, after the module's table. Each has a margin, since the kernels work in whole groups. */
const MARGIN = 256;
const BYTES = MARGIN;
const VALUES = BYTES + MOST_ROWS + MARGIN;
const SPREAD = VALUES + 4 * MOST_ROWS + MARGIN;
const MEMORY_BYTES = SPREAD + 4 * MOST_ROWS + MARGIN;

class NullKernels {
  readonly #exports: Exports;
  readonly #bytes: Uint8Array;
  readonly #words: Int32Array;

  constructor(exports: Exports, { buffer }: WebAssembly.Memory) {
    this.#exports = exports;
    this.#bytes = new Uint8Array(buffer);
    this.#words = new Int32Array(buffer);
  }

  countBelow(levels: Uint8Array, least: number): number {
    this.#bytes.set(levels, BYTES);
    return this.#exports.mark_below(BYTES, levels.length, least);
  }

  /** 1 for each level that is below `least`, and else 0. */
  areBelow(levels: Uint8Array, least: number): Uint8Array {
    this.countBelow(levels, least);
    const marks = scratch.uint8(levels.length);
    marks.set(this.#bytes.subarray(BYTES, BYTES + levels.length));
    return marks;
  }

  /** `filler` for each row that is NULL, and the next of the values for each other. */
  spread(values: Int32Array, nulls: Uint8Array, filler: number): Int32Array {
    this.#bytes.set(nulls, BYTES);
    this.#words.set(values, VALUES / 4);
    this.#exports.spread(BYTES, nulls.length, VALUES, filler, SPREAD);
    const spread = scratch.int32(nulls.length);
    spread.set(this.#words.subarray(SPREAD / 4, SPREAD / 4 + nulls.length));
    return spread;
  }
}

/** Made on first use. */
let kernels: NullKernels | null | undefined;

/** Null without WebAssembly, or if they do not suit so many rows. */
export function nullKernelsFor(rowCount: number): NullKernels | null {
  if (rowCount < LEAST_ROWS || rowCount > MOST_ROWS) return null;
  if (kernels === undefined) {
    const memory = fixedMemory(MEMORY_BYTES);
    const exports = memory && instantiate<Exports>(WASM, memory);
    kernels = memory && exports ? new NullKernels(exports, memory) : null;
  }
  return kernels;
}
