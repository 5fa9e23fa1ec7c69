// Vectors as apache-arrow data.
import * as arrow from "../../deps/arrow.ts";
import { type DataType, Int64, itemType, type TypeOf } from "../../types/data_type.ts";
import { heap, unshared, withScratch } from "../allocator.ts";
import { copyBytes } from "../bytes_builder.ts";
import { concatFlat, usedItems } from "../concat.ts";
import { flatten, take, takeOrNull, withNulls } from "../take.ts";
import {
  type BooleanVector,
  type BytesVector,
  type ListVector,
  type Nulls,
  type NumberVector,
  numberVector,
  type StructVector,
  type Vector,
} from "../vector.ts";
import { widen } from "../wide.ts";
import { packBits } from "./bitmap.ts";
import { writeViews } from "./byte_views.ts";
import { writeFixedWidth } from "./fixed_width.ts";
import { hasLargeOffsets } from "./numbering.ts";

/** Gives a dictionary-typed column its keys, and the dictionary that goes with them, which may grow later. */
export type DictionaryWriter = (
  vector: Vector,
  type: TypeOf<"dictionary">,
  arrowType: arrow.Dictionary,
) => { readonly keys: NumberVector; readonly dictionary: { readonly values?: arrow.Vector } };

/** One column, laid out as `type` says whatever the vector's encoding. */
export function toArrowData(
  vector: Vector,
  type: DataType,
  arrowType: arrow.DataType,
  writeDictionary: DictionaryWriter,
): arrow.Data {
  const child: ChildWriter = (values, of, i) => toArrowData(values, of, arrowType.children[i].type, writeDictionary);
  // The overloads of `makeData` cannot follow a type that is known only at run time.
  const dataOf = (parts: Parts): arrow.Data =>
    arrow.makeData({ type: arrowType, length: vector.length, ...parts } as never);
  return withScratch(heap, () => {
    if (type.kind !== "dictionary") return dataOf(partsOf(vector, type, child));
    const { keys, dictionary } = writeDictionary(vector, type, arrowType as arrow.Dictionary);
    return followDictionary(dataOf(partsOf(keys, type.key, child)), dictionary);
  });
}

/** apache-arrow takes the first batch's dictionary for that of all, so an early batch must see what later ones add. */
function followDictionary(data: arrow.Data, dictionary: { readonly values?: arrow.Vector }): arrow.Data {
  return Object.defineProperty(data, "dictionary", {
    enumerable: true,
    configurable: true,
    get: () => dictionary.values,
    set: (value) => Object.defineProperty(data, "dictionary", { value, writable: true }),
  });
}

type ChildWriter = (vector: Vector, type: DataType, position: number) => arrow.Data;

/** Properties for `makeData`. */
type Parts = Readonly<Record<string, unknown>>;

function partsOf(vector: Vector, type: DataType, child: ChildWriter): Parts {
  if (type.kind === "null") return {};
  const flat = flatten(vector);
  if (type.kind === "union") return unionParts(flat as StructVector, type, child);
  const validity = validityParts(flat.nulls);
  switch (type.kind) {
    case "boolean":
      return { ...validity, data: packBits((flat as BooleanVector).values, 0) };
    case "string":
    case "binary":
      return { ...validity, ...bytesParts(flat as BytesVector, type) };
    case "fixedBinary":
      return { ...validity, data: fixedSizeBytes(flat as BytesVector, type.size) };
    case "list":
    case "map": {
      const list = flat as ListVector;
      const size = type.kind === "list" ? type.size : null;
      if (size !== null) return { ...validity, child: child(fixedSizeItems(list, size), itemType(type), 0) };
      return { ...validity, valueOffsets: offsetsOf(list, type), child: child(usedItems(list), itemType(type), 0) };
    }
    case "struct": {
      const children = (flat as StructVector).members.map((member, i) => child(member, type.fields[i].type, i));
      return { ...validity, children };
    }
    default:
      return { data: unshared(writeFixedWidth(type, flat)), ...validity };
  }
}

function validityParts(nulls: Nulls): Parts {
  if (nulls === null) return {};
  let nullCount = 0;
  for (let row = 0; row < nulls.length; row++) nullCount += nulls[row];
  return nullCount === 0 ? {} : { nullCount, nullBitmap: packBits(nulls, 1) };
}

/** The offsets of the ranges once they lie end to end. */
function offsetsOf({ starts, ends, length }: BytesVector | ListVector, type: DataType): Int32Array | BigInt64Array {
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) offsets[row + 1] = offsets[row] + ends[row] - starts[row];
  return hasLargeOffsets(type) ? new BigInt64Array(widen(numberVector(Int64, offsets), 2).values.buffer) : offsets;
}

function bytesParts(vector: BytesVector, type: TypeOf<"string" | "binary">): Parts {
  const packed = fillsItsData(vector) ? vector : concatFlat(type, [vector]) as BytesVector;
  const data = unshared(packed.data);
  if (type.variant === "view") return { views: writeViews(packed), variadicBuffers: [data] };
  return { data, valueOffsets: offsetsOf(packed, type) };
}

function fillsItsData({ data, starts, ends }: BytesVector): boolean {
  let end = 0;
  for (let row = 0; row < starts.length; end = ends[row++]) if (starts[row] !== end) return false;
  return end === data.length;
}

function fixedSizeBytes({ data, starts, nulls, length }: BytesVector, size: number): Uint8Array {
  const bytes = new Uint8Array(length * size);
  for (let row = 0; row < length; row++) {
    if (!nulls?.[row]) copyBytes(data, starts[row], starts[row] + size, bytes, row * size);
  }
  return bytes;
}

/** Arrow gives a NULL list its `size` items too. */
function fixedSizeItems({ items, starts, nulls, length }: ListVector, size: number): Vector {
  const rows = new Int32Array(length * size);
  for (let row = 0; row < length; row++) {
    for (let i = 0; i < size; i++) rows[row * size + i] = nulls?.[row] ? -1 : starts[row] + i;
  }
  return takeOrNull(items, rows);
}

/** Arrow's unions have no validity of their own, so a NULL is one in the first member. */
function unionParts({ members, nulls, length }: StructVector, type: TypeOf<"union">, child: ChildWriter): Parts {
  const positions = (flatten(members[0]) as NumberVector).values;
  const typeIds = new Int8Array(length);
  const valueOffsets = new Int32Array(length);
  const chosenRows = type.fields.map((): number[] => []);
  for (let row = 0; row < length; row++) {
    const position = nulls?.[row] ? 0 : positions[row];
    typeIds[row] = type.typeIds[position];
    valueOffsets[row] = chosenRows[position].push(row) - 1;
  }
  const children = type.fields.map((field, i) => {
    const member = withNulls(members[i + 1], nulls);
    return child(type.dense ? take(member, Int32Array.from(chosenRows[i])) : member, field.type, i);
  });
  return { typeIds, valueOffsets, children };
}
