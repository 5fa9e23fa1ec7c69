// Writes FlatBuffers tables front to back: each table's vtable, then the table, then what it points to.
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";

interface Integer {
  readonly kind: "integer";
  readonly size: number;
  readonly value: number;
}

type Reference =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "table"; readonly slots: Slots }
  | { readonly kind: "tables"; readonly tables: readonly Slots[] }
  | { readonly kind: "structs"; readonly size: number; readonly rows: readonly (readonly number[])[] };

/** A table's fields by slot. */
export type Slots = readonly (Integer | Reference | undefined)[];

export function integer(size: 1 | 2 | 4 | 8, value: number | boolean): Integer {
  return { kind: "integer", size, value: Number(value) };
}

export function text(text: string): Reference {
  return { kind: "text", text };
}

export function table(slots: Slots): Reference {
  return { kind: "table", slots };
}

export function tables(tables: readonly Slots[]): Reference {
  return { kind: "tables", tables };
}

/** A vector of structs or scalars whose members all take `size` bytes. */
export function structs(size: 4 | 8, rows: readonly (readonly number[])[]): Reference {
  return { kind: "structs", size, rows };
}

/** The bytes of a root table, padded to a multiple of eight. */
export function encodeTable(slots: Slots): Uint8Array {
  const writer = new FlatWriter();
  writer.link(writer.append(4, 0), table(slots));
  return writer.finish();
}

class FlatWriter {
  readonly #bytes: BytesBuilder = new BytesBuilder(0, 1024);

  /** Returns the integer's position. */
  append(size: number, value: number): number {
    this.#align(size);
    this.#bytes.reserve(size);
    const at = this.#bytes.size;
    this.#bytes.size += size;
    this.#put(at, size, value);
    return at;
  }

  /** Writes the target and points the offset at `from` to it. */
  link(from: number, target: Reference): void {
    this.#put(from, 4, this.#write(target) - from);
  }

  finish(): Uint8Array {
    this.#align(8);
    return this.#bytes.data.subarray(0, this.#bytes.size);
  }

  #write(target: Reference): number {
    if (target.kind === "table") return this.#writeTable(target.slots);
    if (target.kind === "text") {
      const bytes = encodeUtf8(target.text);
      const start = this.append(4, bytes.length);
      this.#bytes.appendBytes(bytes);
      this.append(1, 0);
      return start;
    }
    if (target.kind === "tables") {
      const start = this.append(4, target.tables.length);
      target.tables.map(() => this.append(4, 0)).forEach((from, i) => this.link(from, table(target.tables[i])));
      return start;
    }
    // The elements must be aligned, and the count lies just before them.
    this.#align(8);
    this.append(4, 0);
    const start = this.append(4, target.rows.length);
    for (const row of target.rows) for (const member of row) this.append(target.size, member);
    return start;
  }

  #writeTable(slots: Slots): number {
    const vtable = this.append(2, 4 + 2 * slots.length);
    for (let entry = 0; entry <= slots.length; entry++) this.append(2, 0);
    const start = this.append(4, 0);
    this.#put(start, 4, start - vtable);
    const positions = slots.map((slot) => {
      if (slot === undefined) return start;
      return slot.kind === "integer" ? this.append(slot.size, slot.value) : this.append(4, 0);
    });
    this.#put(vtable + 2, 2, this.#bytes.size - start);
    slots.forEach((slot, i) => {
      this.#put(vtable + 4 + 2 * i, 2, positions[i] - start);
      if (slot !== undefined && slot.kind !== "integer") this.link(positions[i], slot);
    });
    return start;
  }

  #put(at: number, size: number, value: number): void {
    for (let i = 0; i < size; i++, value = Math.floor(value / 256)) this.#bytes.data[at + i] = value;
  }

  #align(size: number): void {
    while (this.#bytes.size % size !== 0) this.append(1, 0);
  }
}
