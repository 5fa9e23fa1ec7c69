// apache-arrow data as vectors.
import { ownBytes } from "../../common/realms.ts";
import type * as arrow from "../../deps/arrow.ts";
import { type DataType, itemType, type TypeOf, valueType } from "../../types/data_type.ts";
import { heap, withScratch } from "../allocator.ts";
import { slice } from "../take.ts";
import { vectorOf } from "../values.ts";
import {
  type Batch,
  booleanVector,
  constantVector,
  type FlatVector,
  packedBytesVector,
  packedListVector,
  structVector,
  type Vector,
} from "../vector.ts";
import { nullsFromValidity, unpackBits } from "./bitmap.ts";
import { readViews } from "./byte_views.ts";
import { readFixedWidth } from "./fixed_width.ts";
import { dictionaryEntries, evenOffsets, readDictionary, readOffsets, readUnion } from "./layouts.ts";
import { hasLargeOffsets } from "./numbering.ts";
import { fromArrowType } from "./types.ts";

/** The rows of a record batch. The vectors share its memory where the layouts agree. */
export function fromArrowBatch({ numRows, data }: arrow.RecordBatch): Batch {
  // The columns' own types are read, because apache-arrow confuses a schema's fields when names repeat.
  const columns = withScratch(heap, () => data.children.map((column) => fromData(column, fromArrowType(column.type))));
  return { length: numRows, columns };
}

/** In sliced data, `offset` applies only to bitmaps: apache-arrow has already cut the other buffers. */
function fromData(data: arrow.Data, type: DataType): Vector {
  const { length, offset, children } = data;
  if (type.kind === "null") return constantVector(type, null, length);
  if (length === 0) return vectorOf(type, []);
  if (type.kind === "union") {
    const members = children.map((child, i) => fromData(child, type.fields[i].type));
    const typeIds = (data.typeIds as Int8Array).subarray(0, length);
    return readUnion(type, typeIds, type.dense ? readOffsets(data.valueOffsets, length, false) : null, members);
  }
  // A column that apache-arrow made up to fill a batch has a bitmap and nothing else.
  if (data.nullCount === length) return constantVector(valueType(type), null, length);
  const nulls = data.nullCount > 0 ? nullsFromValidity(data.nullBitmap, offset, length) : null;
  const offsets = (): Int32Array => readOffsets(data.valueOffsets, length + 1, hasLargeOffsets(type));
  switch (type.kind) {
    case "boolean":
      return booleanVector(unpackBits(data.values, offset, length, 0), nulls);
    case "string":
    case "binary":
      if (type.variant === "view") {
        return readViews(type, data.values, data.variadicBuffers.map(ownBytes), length, nulls);
      }
      return packedBytesVector(type, ownBytes(data.values), offsets(), nulls);
    case "fixedBinary":
      return packedBytesVector(type, ownBytes(data.values), evenOffsets(length, type.size), nulls);
    case "list":
    case "map": {
      const bounds = type.kind === "list" && type.variant === "fixed" ? evenOffsets(length, type.size!) : offsets();
      return packedListVector(type, fromData(children[0], itemType(type)), bounds, nulls);
    }
    case "struct": {
      const members = children.map((child, i) => slice(fromData(child, type.fields[i].type), 0, length));
      return structVector(type, length, members, nulls);
    }
    case "dictionary":
      return readDictionary(type.key, data.values, length, nulls, entriesOf(data.dictionary!, type));
    default:
      return readFixedWidth(type, data.values, length, nulls);
  }
}

/** The batches of a table usually share one dictionary, which is then converted once. */
const convertedDictionaries: WeakMap<arrow.Vector, FlatVector> = new WeakMap();

function entriesOf(dictionary: arrow.Vector, type: TypeOf<"dictionary">): FlatVector {
  let entries = convertedDictionaries.get(dictionary);
  if (entries === undefined) {
    entries = dictionaryEntries(valueType(type), dictionary.data.map((chunk) => fromData(chunk, type.value)));
    convertedDictionaries.set(dictionary, entries);
  }
  return entries;
}
