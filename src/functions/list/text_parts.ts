import { ITEM_BYTES, noteValueBytes } from "../../common/meter.ts";
import { listType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { type BytesVector, bytesVector, type ListVector, type Nulls, packedListVector } from "../../vector/vector.ts";
import { checkResultItems } from "../result_size.ts";

/** Builds a list for each row of a text, whose items are ranges of the same bytes. */
export class TextParts {
  readonly text: BytesVector;
  readonly #name: string;
  readonly #offsets: Int32Array;
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #nullParts: number[] = [];

  /** `name` is that of the function, for errors. */
  constructor(name: string, text: BytesVector) {
    this.text = text;
    this.#name = name;
    this.#offsets = scratch.int32(text.length + 1);
    this.#offsets[0] = 0;
  }

  add(start: number, end: number): void {
    noteValueBytes(ITEM_BYTES);
    this.#starts.push(start);
    checkResultItems(this.#name, this.#ends.push(end));
  }

  addNull(): void {
    this.#nullParts.push(this.#starts.length);
    this.add(0, 0);
  }

  /** To be called for every row, in order. */
  endRow(row: number): void {
    this.#offsets[row + 1] = this.#starts.length;
  }

  finish(nulls: Nulls): ListVector {
    const { type, data } = this.text;
    const partNulls = this.#nullParts.length === 0 ? null : new Uint8Array(this.#starts.length);
    for (const part of this.#nullParts) partNulls![part] = 1;
    const parts = bytesVector(type, data, new Int32Array(this.#starts), new Int32Array(this.#ends), partNulls);
    return packedListVector(listType(type), parts, this.#offsets, nulls);
  }
}
