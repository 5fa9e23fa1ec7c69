// Reads FlatBuffers tables, checking every offset. Fields are named by their slots in the schema.
import { decodeUtf8 } from "../../vector/utf8.ts";
import { damaged } from "./damage.ts";

export class FlatTable {
  readonly #view: DataView;
  readonly #position: number;

  private constructor(view: DataView, position: number) {
    this.#view = view;
    this.#position = position;
  }

  static root(bytes: Uint8Array): FlatTable {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return new FlatTable(view, new FlatTable(view, 0).#follow(0));
  }

  /** A signed integer of `size` bytes. */
  integer(slot: number, size: number, fallback: number = 0): number {
    const at = this.#field(slot);
    return at === undefined ? fallback : this.#read(at, size);
  }

  flag(slot: number): boolean {
    return this.integer(slot, 1) !== 0;
  }

  text(slot: number): string | undefined {
    const { start, count } = this.#vector(slot, 1);
    return start === 0
      ? undefined
      : decodeUtf8(new Uint8Array(this.#view.buffer, this.#view.byteOffset + start, count));
  }

  table(slot: number): FlatTable | undefined {
    const at = this.#field(slot);
    return at === undefined ? undefined : new FlatTable(this.#view, this.#follow(at));
  }

  tables(slot: number): FlatTable[] {
    const { start, count } = this.#vector(slot, 4);
    return Array.from({ length: count }, (_, i) => new FlatTable(this.#view, this.#follow(start + 4 * i)));
  }

  /** A vector of structs or scalars, each as its integer members. `sizes` gives their bytes; the largest aligns all. */
  structs(slot: number, sizes: readonly number[]): number[][] {
    const stride = Math.max(...sizes);
    const { start, count } = this.#vector(slot, stride * sizes.length);
    return Array.from(
      { length: count },
      (_, i) => sizes.map((size, member) => this.#read(start + stride * (i * sizes.length + member), size)),
    );
  }

  #field(slot: number): number | undefined {
    const vtable = this.#position - this.#read(this.#position, 4);
    const entry = 4 + 2 * slot;
    const offset = entry < (this.#read(vtable, 2) & 0xffff) ? this.#read(vtable + entry, 2) & 0xffff : 0;
    return offset === 0 ? undefined : this.#position + offset;
  }

  #vector(slot: number, elementSize: number): { start: number; count: number } {
    const field = this.#field(slot);
    if (field === undefined) return { start: 0, count: 0 };
    const start = this.#follow(field) + 4;
    const count = this.#read(start - 4, 4) >>> 0;
    this.#check(start, count * elementSize);
    return { start, count };
  }

  #follow(at: number): number {
    return at + (this.#read(at, 4) >>> 0);
  }

  #read(at: number, size: number): number {
    this.#check(at, size);
    if (size === 8) return Number(this.#view.getBigInt64(at, true));
    if (size === 4) return this.#view.getInt32(at, true);
    return size === 2 ? this.#view.getInt16(at, true) : this.#view.getInt8(at);
  }

  #check(at: number, size: number): void {
    if (at < 0 || at + size > this.#view.byteLength) damaged("its metadata points outside itself");
  }
}
