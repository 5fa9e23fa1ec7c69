// Avro's rows become columns as they are read: each node of the schema collects its own values.
import { type DataType, Int8, isExact, Utf8 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { withNulls } from "../../vector/take.ts";
import { vectorOf } from "../../vector/values.ts";
import {
  type BytesVector,
  bytesVector,
  dictionaryVector,
  type FlatVector,
  numberVector,
  packedListVector,
  structVector,
  type Vector,
} from "../../vector/vector.ts";
import { exactVector } from "../../vector/wide.ts";
import { checkUtf8 } from "../check_utf8.ts";
import { STORED_UUID, uuidsAsText } from "../uuid.ts";
import { type Cursor, damaged } from "./binary.ts";

/** How many more values than bytes a batch may have. NULLs and empty records take no room. */
export const MAX_EMPTY_VALUES = 2 ** 22;

/** The values of one node of a schema, for one batch. */
export interface Column {
  read(cursor: Cursor): void;
  /** Adds a row that the data has no value for, because it is under a NULL or in another branch. */
  pad(): void;
  /** `data` is what the cursor was over. */
  finish(data: Uint8Array): Vector;
}

/** A growing list of numbers in scratch memory, which leaves no garbage. */
class Numbers<Values extends Int32Array | Float64Array> {
  readonly #allocate: (length: number) => Values;
  #values: Values | undefined;
  #length: number = 0;

  constructor(allocate: (length: number) => Values) {
    this.#allocate = allocate;
  }

  push(value: number): void {
    if (this.#values === undefined || this.#length === this.#values.length) {
      const grown = this.#allocate(Math.max(512, 4 * this.#length));
      grown.set(this.#values ?? []);
      this.#values = grown;
    }
    this.#values[this.#length++] = value;
  }

  finish(): Values {
    return (this.#values ?? this.#allocate(0)).subarray(0, this.#length) as Values;
  }
}

/** Numbers, booleans and intervals. */
export class ValueColumn implements Column {
  readonly #type: DataType;
  readonly #readValue: (cursor: Cursor) => Value;
  readonly #filler: Value;
  readonly #numbers: Numbers<Float64Array> = new Numbers(scratch.float64);
  /** Takes over from `#numbers` at the first value that is not one. */
  #values: Value[] | undefined;

  constructor(type: DataType, readValue: (cursor: Cursor) => Value, filler: Value = 0) {
    this.#type = type;
    this.#readValue = readValue;
    this.#filler = filler;
  }

  read(cursor: Cursor): void {
    this.#add(this.#readValue(cursor));
  }

  pad(): void {
    this.#add(this.#filler);
  }

  finish(): Vector {
    const type = this.#type;
    if (this.#values === undefined && type.kind === "float") return numberVector(type, this.#numbers.finish());
    if (this.#values === undefined && isExact(type)) return exactVector(type, this.#numbers.finish(), null);
    return vectorOf(type, this.#values ?? [...this.#numbers.finish()]);
  }

  #add(value: Value): void {
    if (this.#values === undefined && typeof value === "number") this.#numbers.push(value);
    else (this.#values ??= [...this.#numbers.finish()]).push(value);
  }
}

/** Strings and binary values, which stay where they lie. */
export class BytesColumn implements Column {
  readonly #type: DataType;
  readonly #size: number | null;
  readonly #starts: Numbers<Int32Array> = new Numbers(scratch.int32);
  readonly #ends: Numbers<Int32Array> = new Numbers(scratch.int32);

  constructor(type: DataType) {
    this.#type = type;
    this.#size = type.kind === "fixedBinary" ? type.size : null;
  }

  read(cursor: Cursor): void {
    this.#starts.push(cursor.skipBytes(this.#size ?? cursor.readLong()));
    this.#ends.push(cursor.position);
  }

  pad(): void {
    this.#starts.push(0);
    this.#ends.push(0);
  }

  finish(data: Uint8Array): Vector {
    return checkUtf8(bytesVector(this.#type, data, this.#starts.finish(), this.#ends.finish()));
  }
}

/** A `fixed` of 16 bytes, as a UUID's text. */
export class UuidColumn extends BytesColumn {
  constructor() {
    super(STORED_UUID);
  }

  override finish(data: Uint8Array): Vector {
    return uuidsAsText(super.finish(data) as BytesVector, Utf8);
  }
}

function readChoice(cursor: Cursor, count: number): number {
  const choice = cursor.readLong();
  return choice >= 0 && choice < count ? choice : damaged(`a value is choice ${choice} of ${count}`);
}

export class EnumColumn implements Column {
  readonly #symbols: FlatVector;
  readonly #codes: Numbers<Int32Array> = new Numbers(scratch.int32);

  constructor(symbols: readonly string[]) {
    this.#symbols = vectorOf(Utf8, symbols);
  }

  read(cursor: Cursor): void {
    this.#codes.push(readChoice(cursor, this.#symbols.length));
  }

  pad(): void {
    this.#codes.push(0);
  }

  finish(): Vector {
    return dictionaryVector(this.#codes.finish(), this.#symbols);
  }
}

export class RecordColumn implements Column {
  readonly #type: DataType;
  readonly #members: readonly Column[];
  #length: number = 0;

  constructor(type: DataType, members: readonly Column[]) {
    this.#type = type;
    this.#members = members;
  }

  read(cursor: Cursor): void {
    for (const member of this.#members) member.read(cursor);
    this.#length++;
  }

  pad(): void {
    for (const member of this.#members) member.pad();
    this.#length++;
  }

  finish(data: Uint8Array): Vector {
    return structVector(this.#type, this.#length, this.#members.map((member) => member.finish(data)));
  }
}

/** Arrays, and maps as arrays of entries, which is how they are encoded. */
export class ArrayColumn implements Column {
  readonly #type: DataType;
  readonly #items: Column;
  readonly #offsets: number[] = [0];
  #itemCount: number = 0;

  constructor(type: DataType, items: Column) {
    this.#type = type;
    this.#items = items;
  }

  read(cursor: Cursor): void {
    for (let count = cursor.readItemCount(); count !== 0; count = cursor.readItemCount()) {
      this.#itemCount += count;
      if (!(this.#itemCount <= cursor.bytes.length + MAX_EMPTY_VALUES)) {
        damaged("an array is longer than its block allows");
      }
      while (count-- > 0) this.#items.read(cursor);
    }
    this.pad();
  }

  pad(): void {
    this.#offsets.push(this.#itemCount);
  }

  finish(data: Uint8Array): Vector {
    return packedListVector(this.#type, this.#items.finish(data), new Int32Array(this.#offsets));
  }
}

/** A union. Its `null` branch gives NULL; with only one other branch, it is just that branch made nullable. */
export class UnionColumn implements Column {
  readonly #type: DataType;
  readonly #members: readonly Column[];
  /** For each branch, its position among the members, or -1 for `null`. */
  readonly #positions: readonly number[];
  readonly #chosen: Numbers<Int32Array> = new Numbers(scratch.int32);

  constructor(type: DataType, members: readonly Column[], positions: readonly number[]) {
    this.#type = type;
    this.#members = members;
    this.#positions = positions;
  }

  read(cursor: Cursor): void {
    const chosen = this.#positions[readChoice(cursor, this.#positions.length)];
    this.#chosen.push(chosen);
    for (let position = 0; position < this.#members.length; position++) {
      if (position === chosen) this.#members[position].read(cursor);
      else this.#members[position].pad();
    }
  }

  pad(): void {
    this.#chosen.push(-1);
    for (const member of this.#members) member.pad();
  }

  finish(data: Uint8Array): Vector {
    const chosen = this.#chosen.finish();
    const nullsWhere = (isNull: (position: number) => boolean): Uint8Array | null => {
      if (!chosen.some(isNull)) return null;
      const nulls = scratch.uint8(chosen.length);
      for (let row = 0; row < chosen.length; row++) nulls[row] = +isNull(chosen[row]);
      return nulls;
    };
    const members = this.#members.map((member, i) =>
      withNulls(member.finish(data), nullsWhere((other) => other !== i))
    );
    if (members.length === 1) return members[0];
    const positions = numberVector(Int8, chosen.map((position) => Math.max(0, position)));
    return structVector(this.#type, chosen.length, [positions, ...members], nullsWhere((position) => position < 0));
  }
}
