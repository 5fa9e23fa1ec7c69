// Joining vectors end to end. The result shares no memory with its parts, so this is also how a vector is kept.
import { type Pausing, withoutPauses } from "../common/pausing.ts";
import { type DataType, itemType, memberTypes, type TypeOf } from "../types/data_type.ts";
import { type Allocator, heap, scratch } from "./allocator.ts";
import { checkVectorSize, copyBytes } from "./bytes_builder.ts";
import { flatten, slice, take } from "./take.ts";
import { viewOf } from "./utf8.ts";
import { vectorOf } from "./values.ts";
import {
  type Batch,
  type BooleanVector,
  booleanVector,
  type BytesVector,
  type ConstantVector,
  constantVector,
  type DictionaryVector,
  dictionaryVector,
  type FlatVector,
  type ListVector,
  type Nulls,
  type NumberVector,
  numberVector,
  packedBytesVector,
  packedListVector,
  type StructVector,
  structVector,
  type Vector,
  type WideVector,
  wideVector,
} from "./vector.ts";
import { widen } from "./wide.ts";

/** The rows of all parts, of which there is at least one. Dictionaries stay dictionaries where that is smaller. */
export function concat(parts: readonly Vector[], allocator: Allocator = scratch): Vector {
  const [first] = parts;
  if (
    first.kind === "constant" && parts.every((part) => part.kind === "constant" && Object.is(part.value, first.value))
  ) {
    return constantVector(first.type, first.value, totalLength(parts));
  }
  const coded = parts.every(isCoded) ? concatDictionaries(parts.map(asDictionary), allocator) : undefined;
  return coded ?? concatFlat(first.type, parts, allocator);
}

/** Constant text counts, as the files of a partitioned table each give their own. */
function isCoded(part: Vector): part is DictionaryVector | ConstantVector {
  return part.kind === "dictionary" || (part.kind === "constant" && typeof part.value === "string");
}

function asDictionary(part: DictionaryVector | ConstantVector): DictionaryVector {
  if (part.kind === "dictionary") return part;
  return dictionaryVector(scratch.int32(part.length).fill(0), vectorOf(part.type, [part.value]));
}

/** The rows of all parts as a flat vector of `type`. */
export function concatFlat(type: DataType, vectors: readonly Vector[], allocator: Allocator = scratch): FlatVector {
  const parts = vectors.filter((part) => part.length > 0).map((part) => flatten(part));
  if (parts.length === 0) return vectorOf(type, []);
  const length = totalLength(parts);
  const nulls = concatNulls(parts, length, allocator);
  switch (parts[0].kind) {
    case "boolean":
      return booleanVector(fill(allocator.uint8(length), parts as BooleanVector[]), nulls);
    case "number":
    case "wide":
      return concatNumbers(parts as (NumberVector | WideVector)[], length, nulls, allocator);
    case "bytes":
      return withoutPauses(concatBytes(parts as BytesVector[], length, nulls, allocator));
    case "list":
      return concatLists(parts as ListVector[], length, nulls, allocator);
    case "struct": {
      const members = memberTypes(parts[0].type)
        .map((_, i) => concat(parts.map((part) => (part as StructVector).members[i]), allocator));
      return structVector(parts[0].type, length, members, nulls);
    }
  }
}

/** The rows of all batches, of which there is at least one. */
export function concatBatches(batches: readonly Batch[], allocator: Allocator = scratch): Batch {
  const columns = batches[0].columns.map((_, i) => concat(batches.map((batch) => batch.columns[i]), allocator));
  return { length: totalLength(batches), columns };
}

/**
 * As `concat`, for all the rows that an operator holds. Text takes the longest, so it pauses between parts of that.
 * The plain forms do not call this and the next: with generators, copying ten rows takes 1.5 times as long.
 */
export function* pausingConcat(parts: readonly Vector[], allocator: Allocator = scratch): Pausing<Vector> {
  const isText = parts.every((part): part is BytesVector => part.kind === "bytes" && part.length > 0);
  if (!isText) return concat(parts, allocator);
  const length = totalLength(parts);
  return yield* concatBytes(parts, length, concatNulls(parts, length, allocator), allocator);
}

/** As `concatBatches`, pausing between columns too. */
export function* pausingConcatBatches(batches: readonly Batch[], allocator: Allocator = scratch): Pausing<Batch> {
  const columns: Vector[] = [];
  for (const i of batches[0].columns.keys()) {
    columns.push(yield* pausingConcat(batches.map((batch) => batch.columns[i]), allocator));
    yield;
  }
  return { length: totalLength(batches), columns };
}

/** A compact copy that outlives the scratch memory and the pages that the vector may point into. */
export function copyVector(vector: Vector, allocator: Allocator = heap): Vector {
  return concat([vector], allocator);
}

/** A compact copy of each column. */
export function copyBatch(batch: Batch, allocator: Allocator = heap): Batch {
  return concatBatches([batch], allocator);
}

/** The number of rows in all of `parts`. */
export function totalLength(parts: readonly { readonly length: number }[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

function fill<Values extends Uint8Array | Int32Array | Float64Array>(
  target: Values,
  parts: readonly { readonly values: ArrayLike<number> }[],
): Values {
  let at = 0;
  for (const { values } of parts) {
    target.set(values, at);
    at += values.length;
  }
  return target;
}

function concatNulls(parts: readonly FlatVector[], length: number, allocator: Allocator): Nulls {
  if (!parts.some((part) => part.nulls?.includes(1))) return null;
  const nulls = allocator.uint8(length);
  let at = 0;
  for (const part of parts) {
    if (part.nulls === null) nulls.fill(0, at, at + part.length);
    else nulls.set(part.nulls, at);
    at += part.length;
  }
  return nulls;
}

function concatNumbers(
  parts: (NumberVector | WideVector)[],
  length: number,
  nulls: Nulls,
  allocator: Allocator,
): FlatVector {
  const { type } = parts[0];
  if (parts.every((part) => part.kind === "number")) {
    const bound = parts.reduce((greatest, part) => Math.max(greatest, part.bound), 0);
    const small = parts.every((part) => part.values instanceof Int32Array);
    return numberVector(type, fill(small ? allocator.int32(length) : allocator.float64(length), parts), nulls, bound);
  }
  const words = parts.reduce<WideVector["words"]>(
    (most, part) => part.kind === "wide" && part.words > most ? part.words : most,
    2,
  );
  return wideVector(type, words, fill(allocator.int32(length * words), parts.map((part) => widen(part, words))), nulls);
}

/** The offsets at which the parts' ranges lie once packed end to end. */
function packedOffsets(parts: readonly (BytesVector | ListVector)[], length: number, allocator: Allocator): Int32Array {
  const offsets = allocator.int32(length + 1);
  let size = offsets[0] = 0;
  let at = 1;
  for (const { starts, ends } of parts) {
    for (let row = 0; row < starts.length; row++) offsets[at++] = size += ends[row] - starts[row];
  }
  checkVectorSize(size);
  return offsets;
}

/** Whether each range begins where the one before ends. */
function isPacked({ starts, ends }: BytesVector | ListVector): boolean {
  for (let row = 1; row < starts.length; row++) if (starts[row] !== ends[row - 1]) return false;
  return true;
}

function* concatBytes(
  parts: readonly BytesVector[],
  length: number,
  nulls: Nulls,
  allocator: Allocator,
): Pausing<BytesVector> {
  const offsets = packedOffsets(parts, length, allocator);
  const packed = allocator.uint8(offsets[length]);
  let at = 0;
  for (const part of parts) {
    if (at > 0) yield;
    at = copyPart(part, packed, at);
  }
  return packedBytesVector(parts[0].type, packed, offsets, nulls);
}

function copyPart(part: BytesVector, target: Uint8Array, at: number): number {
  const { data, starts, ends } = part;
  return isPacked(part) ? copyBytes(data, starts[0], ends[ends.length - 1], target, at) : copyRanges(part, target, at);
}

/** Copies each range in turn. Returns where they end. */
function copyRanges({ data, starts, ends }: BytesVector, target: Uint8Array, at: number): number {
  const from = viewOf(data);
  const to = viewOf(target);
  for (let row = 0; row < starts.length; row++) {
    copyRange(from, starts[row], to, at, ends[row] - starts[row]);
    at += ends[row] - starts[row];
  }
  return at;
}

/** Copies a short range a word at a time. The last word overlaps the one before, which saves a loop over the tail. */
export function copyRange(from: DataView, start: number, to: DataView, at: number, length: number): void {
  if (length < 4) {
    for (let i = 0; i < length; i++) to.setUint8(at + i, from.getUint8(start + i));
    return;
  }
  const last = length - 4;
  let i = 0;
  // A double carries eight bytes unchanged, unless it is a NaN.
  for (; i < last - 4; i += 8) {
    const bits = from.getFloat64(start + i, true);
    if (bits !== bits) break;
    to.setFloat64(at + i, bits, true);
  }
  for (; i < last; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
  to.setInt32(at + last, from.getInt32(start + last, true), true);
}

function concatLists(parts: readonly ListVector[], length: number, nulls: Nulls, allocator: Allocator): ListVector {
  const type = parts[0].type as TypeOf<"list" | "map">;
  const offsets = packedOffsets(parts, length, allocator);
  return packedListVector(type, concatFlat(itemType(type), parts.map(usedItems), allocator), offsets, nulls);
}

/** Lists of numbers that are longer than this, on average, are quicker copied whole than item by item. */
const LONG_LIST_ITEMS = 128;

/** The items of each list in turn. */
export function usedItems(list: ListVector): Vector {
  const { items, starts, ends, length } = list;
  if (length > 0 && isPacked(list)) return slice(items, starts[0], ends[length - 1]);
  const itemCount = packedOffsets([list], length, scratch)[length];
  if (items.kind === "number" && itemCount > LONG_LIST_ITEMS * length) {
    return concat(Array.from(starts, (start, row) => slice(items, start, ends[row])));
  }
  const rows = scratch.int32(itemCount);
  for (let row = 0, at = 0; row < length; row++) {
    for (let item = starts[row]; item < ends[row]; item++) rows[at++] = item;
  }
  return take(items, rows);
}

/** A dictionary is kept while each entry serves this many rows on average. */
const ROWS_PER_ENTRY = 2;

function concatDictionaries(parts: readonly DictionaryVector[], allocator: Allocator): Vector | undefined {
  const firstCodes = new Map<FlatVector, number>();
  let entryCount = 0;
  for (const { entries } of parts) {
    if (firstCodes.has(entries)) continue;
    firstCodes.set(entries, entryCount);
    entryCount += entries.length;
  }
  const length = totalLength(parts);
  if (entryCount * ROWS_PER_ENTRY > length) return undefined;
  const joined = allocator.int32(length);
  let at = 0;
  for (const { codes, entries } of parts) at = copyCodes(codes, firstCodes.get(entries)!, joined, at);
  return dictionaryVector(joined, concatFlat(parts[0].type, [...firstCodes.keys()], allocator));
}

function copyCodes(codes: Int32Array, firstCode: number, target: Int32Array, at: number): number {
  for (let row = 0; row < codes.length; row++) target[at + row] = codes[row] + firstCode;
  return at + codes.length;
}
