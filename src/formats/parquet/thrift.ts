// Thrift's compact protocol, in which Parquet keeps its metadata. Unlike hyparquet's reader, this one makes no BigInt
// and no string key, which makes footers several times quicker, and it bounds depth and sizes by the input.
import { decodeUtf8 } from "../../vector/utf8.ts";
import { damaged } from "./damaged.ts";

/** Integers of every width are numbers: no size or offset comes near 2^53. */
export type ThriftValue = boolean | number | Uint8Array | ThriftStruct | ThriftValue[];

const MAX_DEPTH = 32;
/** Fields with greater numbers are extensions, and are dropped. */
const MAX_FIELD = 32;

/** A struct's fields by number. Each accessor gives undefined for a field that is absent or of another type. */
export class ThriftStruct {
  readonly fields: (ThriftValue | undefined)[] = [];

  number(id: number): number | undefined {
    const value = this.fields[id];
    return typeof value === "number" ? value : undefined;
  }

  /** A field that must be there and not be negative. */
  count(id: number, what: string): number {
    const value = this.number(id);
    if (value === undefined || !Number.isSafeInteger(value) || value < 0) {
      throw damaged(`${what} is missing or invalid`);
    }
    return value;
  }

  boolean(id: number): boolean | undefined {
    const value = this.fields[id];
    return typeof value === "boolean" ? value : undefined;
  }

  bytes(id: number): Uint8Array | undefined {
    const value = this.fields[id];
    return value instanceof Uint8Array ? value : undefined;
  }

  text(id: number): string | undefined {
    const bytes = this.bytes(id);
    return bytes && decodeUtf8(bytes);
  }

  struct(id: number): ThriftStruct | undefined {
    const value = this.fields[id];
    return value instanceof ThriftStruct ? value : undefined;
  }

  /** Empty if absent. */
  list(id: number): readonly ThriftValue[] {
    const value = this.fields[id];
    return Array.isArray(value) ? value : [];
  }

  structs(id: number): readonly ThriftStruct[] {
    const items = this.list(id);
    if (!items.every((item) => item instanceof ThriftStruct)) {
      throw damaged("a list in the metadata has the wrong type");
    }
    return items;
  }
}

/** Reads values one after another. */
export class ThriftReader {
  /** Where the next value begins. */
  position: number = 0;
  /** Whether a failure was for want of more bytes. */
  ranOut: boolean = false;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  struct(depth: number = 0): ThriftStruct {
    const struct = new ThriftStruct();
    for (let id = 0, header; (header = this.#byte()) !== 0;) {
      const type = header & 15;
      id = header >> 4 ? id + (header >> 4) : this.#signed();
      const value = type === 1 || type === 2 ? type === 1 : this.#value(type, depth);
      if (id >= 0 && id <= MAX_FIELD) struct.fields[id] = value;
    }
    return struct;
  }

  #value(type: number, depth: number): ThriftValue {
    if (depth > MAX_DEPTH) throw damaged("its metadata nests too deeply");
    switch (type) {
      case 1: // A boolean in a list.
      case 2:
        return this.#byte() === 1;
      case 3: // i8
        return (this.#byte() << 24) >> 24;
      case 4: // i16, i32, i64
      case 5:
      case 6:
        return this.#signed();
      case 7: // A double, which nothing read here uses.
        return this.#take(8);
      case 8:
        return this.#take(this.#unsigned());
      case 9: // A list or a set.
      case 10:
        return this.#list(depth + 1);
      case 12:
        return this.struct(depth + 1);
      default:
        throw damaged("its metadata is not valid Thrift");
    }
  }

  #list(depth: number): ThriftValue[] {
    const header = this.#byte();
    const length = header >> 4 === 15 ? this.#unsigned() : header >> 4;
    const items: ThriftValue[] = [];
    while (items.length < length) items.push(this.#value(header & 15, depth));
    return items;
  }

  #signed(): number {
    const folded = this.#unsigned();
    if (folded < 2 ** 31) return (folded >> 1) ^ -(folded & 1);
    return folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2;
  }

  #unsigned(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.#byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw damaged("its metadata is not valid Thrift");
  }

  #byte(): number {
    if (this.position >= this.#bytes.length) this.#runOut();
    return this.#bytes[this.position++];
  }

  #take(length: number): Uint8Array {
    if (this.position + length > this.#bytes.length) this.#runOut();
    return this.#bytes.subarray(this.position, this.position += length);
  }

  #runOut(): never {
    this.ranOut = true;
    throw damaged("its metadata ends too soon");
  }
}
