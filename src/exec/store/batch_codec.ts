// Batches as bytes, for spill files. The files never outlive their query, so the format promises nothing.
import { type DataType, itemType, memberTypes, type TypeOf, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { concatFlat } from "../../vector/concat.ts";
import { flatten } from "../../vector/take.ts";
import {
  type Batch,
  booleanVector,
  bytesVector,
  type FlatVector,
  listVector,
  numberVector,
  structVector,
  type Vector,
  type WideVector,
  wideVector,
} from "../../vector/vector.ts";

const LAYOUTS = ["boolean", "int32", "float64", "wide", "bytes", "list", "struct"] as const;

/** Each vector begins with its layout, its length, whether it has NULLs, and one number that the layout needs. */
const HEADER_LENGTH = 4;

function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/** Batches end to end, in scratch memory. Batch `i` lies from `offsets[i]` up to `offsets[i + 1]`, multiples of 8. */
export function encodeBatches(batches: readonly Batch[]): { bytes: Uint8Array; offsets: number[] } {
  const encoded = batches.map(arraysOf);
  const offsets = [0];
  for (const arrays of encoded) {
    offsets.push(arrays.reduce((end, array) => end + padded(array.byteLength), offsets.at(-1)!));
  }
  const bytes = scratch.uint8(offsets.at(-1)!);
  let at = 0;
  for (const { buffer, byteOffset, byteLength } of encoded.flat()) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    bytes.fill(0, at + byteLength, at += padded(byteLength));
  }
  return { bytes, offsets };
}

/** A batch with no rows takes no room. */
function arraysOf({ length, columns }: Batch): ArrayBufferView[] {
  if (length === 0) return [];
  const arrays: ArrayBufferView[] = [Float64Array.of(length)];
  for (const column of columns) addVector(compact(column), arrays);
  return arrays;
}

/** Leaves out the data that a vector points into but does not use. */
function compact(vector: Vector): FlatVector {
  const flat = flatten(vector);
  return flat.kind === "boolean" || flat.kind === "number" || flat.kind === "wide"
    ? flat
    : concatFlat(flat.type, [flat]);
}

function addVector(vector: FlatVector, arrays: ArrayBufferView[]): void {
  const begin = (layout: typeof LAYOUTS[number], detail: number, ...contents: ArrayBufferView[]): void => {
    arrays.push(Float64Array.of(LAYOUTS.indexOf(layout), vector.length, vector.nulls ? 1 : 0, detail));
    arrays.push(...vector.nulls ? [vector.nulls] : [], ...contents);
  };
  switch (vector.kind) {
    case "boolean":
      return begin("boolean", 0, vector.values);
    case "number":
      return begin(vector.values instanceof Int32Array ? "int32" : "float64", vector.bound, vector.values);
    case "wide":
      return begin("wide", vector.words, vector.values);
    case "bytes":
      return begin("bytes", vector.data.length, vector.data, Int32Array.of(0, 0), vector.ends);
    case "list":
      begin("list", 0, Int32Array.of(0, 0), vector.ends);
      return addVector(flatten(vector.items), arrays);
    case "struct":
      begin("struct", 0);
      for (const member of vector.members) addVector(flatten(member), arrays);
  }
}

/** The batches that were encoded one after another into `bytes`. They point into it. */
export function* decodeBatches(bytes: Uint8Array, types: readonly DataType[]): Generator<Batch> {
  const reader = new Reader(bytes);
  while (!reader.done) {
    const [length] = reader.float64(1);
    yield { length, columns: types.map((type) => reader.vector(valueType(type))) };
  }
}

class Reader {
  readonly #buffer: ArrayBufferLike;
  readonly #end: number;
  #at: number;

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    this.#buffer = buffer;
    this.#at = byteOffset;
    this.#end = byteOffset + length;
  }

  get done(): boolean {
    return this.#at >= this.#end;
  }

  float64(length: number): Float64Array {
    return new Float64Array(this.#buffer, this.#skip(8 * length), length);
  }

  vector(type: DataType): FlatVector {
    const [layout, length, hasNulls, detail] = this.float64(HEADER_LENGTH);
    const nulls = hasNulls ? this.#uint8(length) : null;
    switch (LAYOUTS[layout]) {
      case "boolean":
        return booleanVector(this.#uint8(length), nulls);
      case "int32":
        return numberVector(type, this.#int32(length), nulls, detail);
      case "float64":
        return numberVector(type, this.float64(length), nulls, detail);
      case "wide":
        return wideVector(type, detail as WideVector["words"], this.#int32(length * detail), nulls);
      case "bytes":
        return bytesVector(type, this.#uint8(detail), ...this.#ranges(length), nulls);
      case "list": {
        const ranges = this.#ranges(length);
        return listVector(type, this.vector(valueType(itemType(type as TypeOf<"list">))), ...ranges, nulls);
      }
      case "struct":
        return structVector(type, length, memberTypes(type).map((member) => this.vector(valueType(member))), nulls);
    }
  }

  /** Packed ranges are stored as two zeros and then the ends, so the starts are the same array, shifted by one. */
  #ranges(length: number): [starts: Int32Array, ends: Int32Array] {
    const offsets = this.#int32(length + 2);
    return [offsets.subarray(1, -1), offsets.subarray(2)];
  }

  #uint8(length: number): Uint8Array {
    return new Uint8Array(this.#buffer, this.#skip(length), length);
  }

  #int32(length: number): Int32Array {
    return new Int32Array(this.#buffer, this.#skip(4 * length), length);
  }

  #skip(bytes: number): number {
    const start = this.#at;
    this.#at += padded(bytes);
    return start;
  }
}
