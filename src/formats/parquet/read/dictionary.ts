import { heap, scratch } from "../../../vector/allocator.ts";
import { concatFlat } from "../../../vector/concat.ts";
import { takeFlat } from "../../../vector/take.ts";
import { vectorOf } from "../../../vector/values.ts";
import {
  constantVector,
  dictionaryVector,
  type FlatVector,
  numberVector,
  type Vector,
} from "../../../vector/vector.ts";
import type { Leaf } from "../column_tree.ts";
import { damaged } from "../damaged.ts";
import { HybridReader } from "./hybrid.ts";
import { isSmallTable } from "./kernels.ts";
import { Block, type PageBytes } from "./page_memory.ts";
import { wholePage } from "./page_window.ts";
import { type PageValues, PlainValues } from "./plain.ts";

/** The dictionary of a column chunk. Strings stay encoded by it; other values are looked up. */
export class Dictionary {
  #entries: FlatVector;
  /** The entries that codes may name. A NULL may follow them. */
  readonly #count: number;
  /** Holds the entries if they are 32-bit integers, where the kernels can reach them. */
  readonly #table: Block | undefined;
  readonly #isSmall: boolean = false;

  /** Keeps nothing of `page`. */
  constructor(leaf: Leaf, page: PageBytes, count: number) {
    const entries = count === 0
      ? vectorOf(leaf.type, [])
      : new PlainValues(leaf, wholePage(page), 0).read(0, count, null);
    this.#count = count;
    if (entries.kind === "number" && entries.values instanceof Int32Array) {
      this.#table = new Block(4 * count);
      const values = new Int32Array(this.#table.bytes.buffer, this.#table.bytes.byteOffset, count);
      values.set(entries.values);
      this.#isSmall = isSmallTable(values);
      this.#entries = numberVector(leaf.type, values, null, entries.bound);
    } else {
      // Work on the entries is cached by their identity, and may outlast the scan.
      this.#entries = concatFlat(leaf.type, [entries], heap);
    }
  }

  get entries(): FlatVector {
    return this.#entries;
  }

  /** Adds a NULL after the entries, if there is none yet, and returns its code. */
  nullCode(): number {
    const { type, length } = this.#entries;
    if (length === this.#count) this.#entries = concatFlat(type, [this.#entries, constantVector(type, null, 1)], heap);
    return this.#count;
  }

  /** The values of a page that holds a bit width and then codes. */
  valuesOf(page: PageBytes): PageValues {
    // A page of NULLs may have no bytes here at all.
    const codes = new HybridReader(page, 1, page.bytes.length, page.bytes[0] ?? 0);
    return { read: (start, count, picks) => this.#read(codes, start, count, picks) };
  }

  release(): void {
    this.#table?.release();
  }

  #read(reader: HybridReader, start: number, count: number, picks: Int32Array | null): Vector {
    const entries = this.#entries;
    const length = picks?.length ?? count;
    const kernels = reader.readIntoKernels(start, count, picks);
    if (kernels === undefined) {
      const codes = reader.read(start, count, picks);
      this.#checkCode(greatest(codes));
      return this.#decode(codes);
    }
    this.#checkCode(kernels.greatest(length));
    if (entries.kind !== "number" || this.#table?.kernels !== kernels) return this.#decode(kernels.result(length));
    if (this.#isSmall) kernels.lookUpSmall(this.#table.bytes.byteOffset, length);
    else kernels.lookUp(this.#table.bytes.byteOffset, length);
    return numberVector(entries.type, kernels.result(length), null, entries.bound);
  }

  #decode(codes: Int32Array): Vector {
    const entries = this.#entries;
    return entries.kind === "bytes" ? dictionaryVector(codes, entries) : takeFlat(entries, codes, scratch);
  }

  #checkCode(code: number): void {
    if (code >= this.#count) throw damaged(`a page names entry ${code} of a dictionary of ${this.#count}`);
  }
}

function greatest(codes: Int32Array): number {
  let most = 0;
  for (let i = 0; i < codes.length; i++) if (codes[i] >>> 0 > most) most = codes[i] >>> 0;
  return most;
}
