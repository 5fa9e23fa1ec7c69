// The buffers of an IPC array as a vector. Nothing in a file is trusted: every length and offset is checked.
import { type DataType, type TypeOf, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { nullsFromValidity, unpackBits } from "../../vector/arrow/bitmap.ts";
import { readViews, VIEW_BYTES } from "../../vector/arrow/byte_views.ts";
import { byteWidth, readFixedWidth } from "../../vector/arrow/fixed_width.ts";
import { evenOffsets, readDictionary, readOffsets, readUnion } from "../../vector/arrow/layouts.ts";
import { hasLargeOffsets } from "../../vector/arrow/numbering.ts";
import { flatten, slice, take } from "../../vector/take.ts";
import { vectorOf } from "../../vector/values.ts";
import {
  booleanVector,
  bytesVector,
  constantVector,
  type FlatVector,
  listVector,
  type Nulls,
  type NumberVector,
  structVector,
  type Vector,
} from "../../vector/vector.ts";
import { checkUtf8 } from "../check_utf8.ts";
import type { Body, StoredArray } from "./body.ts";
import { damaged } from "./damage.ts";
import type { StoredField } from "./decode_schema.ts";

/** Gives the entries of a field's dictionary. */
export type DictionaryLookup = (field: StoredField) => FlatVector;

export function decodeArray(body: Body, array: StoredArray, field: StoredField, entriesOf: DictionaryLookup): Vector {
  return new ArrayDecoder(body, array, field, entriesOf).decode();
}

interface Ranges {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

class ArrayDecoder {
  readonly #body: Body;
  readonly #array: StoredArray;
  readonly #field: StoredField;
  readonly #entriesOf: DictionaryLookup;

  constructor(body: Body, array: StoredArray, field: StoredField, entriesOf: DictionaryLookup) {
    this.#body = body;
    this.#array = array;
    this.#field = field;
    this.#entriesOf = entriesOf;
  }

  decode(): Vector {
    const { length, nullCount } = this.#array;
    const { tag, dictionaryId, field: { type } } = this.#field;
    if (length === 0) return vectorOf(type, []);
    if (dictionaryId === null && tag === "RunEndEncoded") return this.#runs();
    if (type.kind === "null") return constantVector(type, null, length);
    if (type.kind === "union") return this.#union(type);
    const nulls = nullCount === 0 ? null : nullsFromValidity(this.#buffer(0, length / 8), 0, length);
    switch (type.kind) {
      case "dictionary": {
        const keys = this.#buffer(1, length * byteWidth(type.key));
        if (nulls && !nulls.includes(0)) return constantVector(valueType(type), null, length);
        return readDictionary(type.key, keys, length, nulls, this.#entriesOf(this.#field));
      }
      case "boolean":
        return booleanVector(unpackBits(this.#buffer(1, length / 8), 0, length, 0), nulls);
      case "string":
      case "binary":
      case "fixedBinary":
        return this.#bytes(type, nulls);
      case "list":
      case "map": {
        const items = this.#child(0);
        const { starts, ends } = this.#ranges(type, items.length);
        return listVector(type, items, starts, ends, nulls);
      }
      case "struct":
        return structVector(type, length, type.fields.map((_, i) => slice(this.#child(i, length), 0, length)), nulls);
      default:
        return readFixedWidth(type, this.#buffer(1, length * byteWidth(type)), length, nulls);
    }
  }

  #buffer(index: number, leastSize: number = 0): Uint8Array {
    const bytes = this.#body.buffer(this.#array, index);
    return bytes.length >= leastSize ? bytes : damaged("a buffer is too short for its values");
  }

  #child(index: number, leastLength: number = 0): Vector {
    const array = this.#array.children[index];
    if (array.length < leastLength) damaged("a member is shorter than its struct");
    return decodeArray(this.#body, array, this.#field.children[index], this.#entriesOf);
  }

  #offsets(index: number, count: number, large: boolean): Int32Array {
    return readOffsets(this.#buffer(index, count * (large ? 8 : 4)), count, large);
  }

  /** Each row's range among `size` bytes or items. */
  #ranges(type: DataType, size: number): Ranges {
    const { length } = this.#array;
    const large = hasLargeOffsets(type);
    let ranges: Ranges;
    if (this.#field.tag === "ListView" || this.#field.tag === "LargeListView") {
      const starts = this.#offsets(1, length, large);
      ranges = { starts, ends: this.#offsets(2, length, large).map((count, row) => starts[row] + count) };
    } else {
      const each = "size" in type ? type.size : null;
      const offsets = each === null ? this.#offsets(1, length + 1, large) : evenOffsets(length, each);
      ranges = { starts: offsets.subarray(0, -1), ends: offsets.subarray(1) };
    }
    checkRanges(ranges, size);
    return ranges;
  }

  #bytes(type: TypeOf<"string" | "binary" | "fixedBinary">, nulls: Nulls): Vector {
    const { length, slots } = this.#array;
    if (type.kind !== "fixedBinary" && type.variant === "view") {
      const buffers = slots.slice(2).map((_, i) => this.#buffer(2 + i));
      return checkUtf8(readViews(type, this.#buffer(1, VIEW_BYTES * length), buffers, length, nulls));
    }
    const data = this.#buffer(slots.length - 1);
    const { starts, ends } = this.#ranges(type, data.length);
    return checkUtf8(bytesVector(type, data, starts, ends, nulls));
  }

  #union(type: TypeOf<"union">): Vector {
    const { length } = this.#array;
    const { buffer, byteOffset } = this.#buffer(0, length);
    const offsets = type.dense ? this.#offsets(1, length, false) : null;
    return readUnion(
      type,
      new Int8Array(buffer, byteOffset, length),
      offsets,
      type.fields.map((_, i) => this.#child(i)),
    );
  }

  #runs(): Vector {
    const { length } = this.#array;
    const runEnds = flatten(this.#child(0)) as NumberVector;
    const values = this.#child(1, runEnds.length);
    if (runEnds.kind !== "number" || !(runEnds.values.at(-1)! >= length)) damaged("runs end before their column does");
    const runOfRow = scratch.int32(length);
    for (let run = 0, row = 0; row < length; run++) {
      if (runEnds.values[run] <= row) damaged("the ends of runs do not ascend");
      runOfRow.fill(run, row, row = runEnds.values[run]);
    }
    return take(values, runOfRow);
  }
}

function checkRanges({ starts, ends }: Ranges, size: number): void {
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] < 0 || ends[row] < starts[row] || ends[row] > size) damaged("an offset lies outside its values");
  }
}
