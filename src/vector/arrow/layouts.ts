// Arrow's indirect layouts as vectors, whether the buffers come from apache-arrow objects or from an IPC message.
import { QuernError } from "../../common/errors.ts";
import { type DataType, Int64, Int8, type TypeOf } from "../../types/data_type.ts";
import { heap, scratch, withScratch } from "../allocator.ts";
import { checkVectorSize } from "../bytes_builder.ts";
import { concatFlat } from "../concat.ts";
import { takeOrNull } from "../take.ts";
import {
  constantVector,
  type DictionaryVector,
  dictionaryVector,
  type FlatVector,
  type Nulls,
  numberVector,
  type StructVector,
  structVector,
  type Vector,
} from "../vector.ts";
import { readFixedWidth } from "./fixed_width.ts";

/** `count` offsets or sizes of 32 or 64 bits. */
export function readOffsets(source: ArrayBufferView, count: number, large: boolean): Int32Array {
  if (!large) return new Int32Array(source.buffer, source.byteOffset, count);
  const offsets = readFixedWidth(Int64, source, count, null);
  if (offsets.kind === "number" && offsets.values instanceof Int32Array) return offsets.values;
  throw new QuernError("resources", "A column of one Arrow batch holds more than 2 GiB");
}

/** The offsets of `length` values of one size. */
export function evenOffsets(length: number, size: number): Int32Array {
  checkVectorSize(length * size);
  const offsets = scratch.int32(length + 1);
  for (let row = 0; row <= length; row++) offsets[row] = row * size;
  return offsets;
}

/** A dictionary's values and then a NULL, for the rows whose key is NULL. It may be kept. */
export function dictionaryEntries(type: DataType, parts: readonly Vector[]): FlatVector {
  return withScratch(heap, () => concatFlat(type, [...parts, constantVector(type, null, 1)], heap));
}

/** Dictionary keys over the result of `dictionaryEntries`. */
export function readDictionary(
  keyType: DataType,
  source: ArrayBufferView,
  length: number,
  nulls: Nulls,
  entries: FlatVector,
): DictionaryVector {
  const keys = readFixedWidth(keyType, source, length, nulls) as Extract<FlatVector, { kind: "number" | "wide" }>;
  // Only the unused slots under NULLs can make valid keys wide, and then the low word of each is enough.
  const stride = keys.kind === "wide" ? keys.words : 1;
  const nullCode = entries.length - 1;
  const codes = scratch.int32(length);
  for (let row = 0; row < length; row++) {
    const key = keys.values[row * stride];
    if (nulls !== null && nulls[row] !== 0) codes[row] = nullCode;
    else if (key >= 0 && key < nullCode) codes[row] = key;
    else throw new QuernError("data", `The Arrow dictionary key ${key} is outside a dictionary of ${nullCode} values`);
  }
  return dictionaryVector(codes, entries);
}

/** A union from each row's type id and, when it is dense, its offset in the chosen child. */
export function readUnion(
  type: TypeOf<"union">,
  typeIds: Int8Array,
  offsets: Int32Array | null,
  children: readonly Vector[],
): StructVector {
  const { length } = typeIds;
  const positions = scratch.int32(length);
  for (let row = 0; row < length; row++) {
    const position = positions[row] = type.typeIds.indexOf(typeIds[row]);
    const at = offsets === null ? row : offsets[row];
    if (!(at >= 0 && at < children[position]?.length)) {
      throw new QuernError("data", "A value of an Arrow union points outside its members");
    }
  }
  const members = children.map((child, position) => {
    const rows = scratch.int32(length);
    for (let row = 0; row < length; row++) rows[row] = positions[row] === position ? offsets?.[row] ?? row : -1;
    return takeOrNull(child, rows);
  });
  return structVector(type, length, [numberVector(Int8, positions, null, children.length), ...members]);
}
