// What each Avro type becomes, and the column that reads it.
import { QuernError } from "../../common/errors.ts";
import * as types from "../../types/data_type.ts";
import type { DataType, Field } from "../../types/data_type.ts";
import { MAX_PRECISION } from "../../types/decimal.ts";
import { type Exact, exact, exactRange, type Interval } from "../../types/value.ts";
import { UUID_BYTES } from "../uuid.ts";
import { type Cursor, damaged } from "./binary.ts";
import {
  ArrayColumn,
  BytesColumn,
  type Column,
  EnumColumn,
  RecordColumn,
  UnionColumn,
  UuidColumn,
  ValueColumn,
} from "./columns.ts";
import { DURATION_BYTES, NANOS_PER_MILLI, TEMPORAL_TYPES } from "./logical_types.ts";
import { type AvroField, type AvroType, branchName, MAX_SCHEMA_DEPTH, resolveSchema } from "./resolve_schema.ts";

/** Named types may be used again, so a small schema could otherwise spell out any number of fields. */
export const MAX_SCHEMA_NODES = 200_000;
/** Arrow's type ids are signed bytes. */
const MAX_UNION_MEMBERS = 128;

/** A field, and a way to read its values. */
export interface Decoder extends Field {
  column(): Column;
}

/** A decoder for each column of a file. One whose rows are not records has a single column, `value`. */
export function decodersFor(schema: string, uuidAsBinary: boolean): Decoder[] {
  const root = resolveSchema(schema);
  const builder = new DecoderBuilder(uuidAsBinary);
  return root.kind === "record" ? builder.members(root.fields) : [builder.decoder("value", root)];
}

export function fieldOf({ name, type, nullable }: Decoder): Field {
  return { name, type, nullable };
}

class DecoderBuilder {
  /** The types that the one being built lies within. */
  readonly #path: AvroType[] = [];
  readonly #uuidAsBinary: boolean;
  #nodeCount: number = 0;

  constructor(uuidAsBinary: boolean) {
    this.#uuidAsBinary = uuidAsBinary;
  }

  members(fields: readonly AvroField[]): Decoder[] {
    return fields.map(({ name, type }) => this.decoder(name, type));
  }

  decoder(name: string, avro: AvroType): Decoder {
    if (avro.kind === "record" && this.#path.includes(avro)) {
      throw new QuernError("not_implemented", `The Avro type ${avro.name} contains itself, so no column can hold it`);
    }
    if (this.#path.push(avro) > MAX_SCHEMA_DEPTH || ++this.#nodeCount > MAX_SCHEMA_NODES) {
      const limits = `${MAX_SCHEMA_DEPTH} levels and ${MAX_SCHEMA_NODES} types`;
      throw new QuernError("data", `The Avro schema is beyond the limits of ${limits}`);
    }
    const reading = logical(avro, this.#uuidAsBinary) ?? this.#reading(avro);
    this.#path.pop();
    return { ...reading, name, nullable: reading.nullable ?? false };
  }

  #reading(avro: AvroType): Reading {
    switch (avro.kind) {
      case "record":
        return record(this.members(avro.fields));
      case "array": {
        const items = this.decoder("item", avro.items);
        const type: DataType = { kind: "list", variant: "standard", item: fieldOf(items), size: null };
        return { type, column: () => new ArrayColumn(type, items.column()) };
      }
      case "map": {
        const key = { ...bytes(types.Utf8), name: "key", nullable: false };
        const entries = record([key, this.decoder("value", avro.values)]);
        const type: DataType = { kind: "map", entries: types.field("entries", entries.type, false), sorted: false };
        return { type, column: () => new ArrayColumn(type, entries.column()) };
      }
      case "union":
        return this.#union(avro.branches);
      default:
        return plain(avro);
    }
  }

  #union(branches: readonly AvroType[]): Reading {
    const valued = branches.length === 1 ? branches : branches.filter((branch) => branch.kind !== "null");
    if (valued.length > MAX_UNION_MEMBERS) {
      throw new QuernError("not_implemented", `An Avro union has more than ${MAX_UNION_MEMBERS} branches`);
    }
    const members = valued.map((branch) => this.decoder(branchName(branch), branch));
    const positions = branches.map((branch) => valued.indexOf(branch));
    const fields = members.map(({ name, type }) => types.field(name, type));
    const type: DataType = fields.length === 1
      ? fields[0].type
      : { kind: "union", fields, typeIds: fields.map((_, i) => i), dense: true };
    return {
      type,
      nullable: branches.some((branch) => branch.kind === "null"),
      column: () => new UnionColumn(type, members.map((member) => member.column()), positions),
    };
  }
}

type Reading = Pick<Decoder, "type" | "column"> & { readonly nullable?: boolean };

function record(members: readonly Decoder[]): Reading {
  const type = types.structType(members.map(fieldOf));
  return { type, column: () => new RecordColumn(type, members.map((member) => member.column())) };
}

function bytes(type: DataType): Reading {
  return { type, column: () => new BytesColumn(type) };
}

function values(...[type, readValue, filler]: ConstructorParameters<typeof ValueColumn>): Reading {
  return { type, column: () => new ValueColumn(type, readValue, filler) };
}

function plain(avro: Exclude<AvroType, { kind: "record" | "array" | "map" | "union" }>): Reading {
  switch (avro.kind) {
    case "null":
      return { ...values(types.Null, () => null, null), nullable: true };
    case "boolean":
      return values(types.Bool, (cursor) => cursor.readBoolean());
    case "int":
      return values(types.Int32, readInt);
    case "long":
      return values(types.Int64, readLong);
    case "float":
      return values(types.Float32, (cursor) => cursor.readFloat());
    case "double":
      return values(types.Float64, (cursor) => cursor.readDouble());
    case "string":
      return bytes(types.Utf8);
    case "bytes":
      return bytes(types.Binary);
    case "fixed":
      return bytes({ kind: "fixedBinary", size: avro.size });
    case "enum":
      return {
        type: { kind: "dictionary", key: types.Int32, value: types.Utf8 },
        column: () => new EnumColumn(avro.symbols),
      };
  }
}

/** As the specification asks, a logical type that is unknown or not valid is ignored. */
function logical(avro: AvroType, uuidAsBinary: boolean): Reading | undefined {
  const { logicalType, precision, scale = 0 } = avro.annotation ?? {};
  const size = avro.kind === "fixed" ? avro.size : undefined;
  const temporal = TEMPORAL_TYPES.find((known) => known.logicalType === logicalType && known.stored === avro.kind);
  if (temporal) return values(temporal.type, temporal.stored === "int" ? readInt : readLong);
  if (logicalType === "duration" && size === DURATION_BYTES) {
    return values(types.IntervalMonthDayNano, readDuration, [0, 0, 0]);
  }
  if (logicalType === "uuid" && size === UUID_BYTES && !uuidAsBinary) {
    return { type: types.Utf8, column: () => new UuidColumn() };
  }
  if (logicalType !== "decimal" || (avro.kind !== "bytes" && avro.kind !== "fixed")) return undefined;
  if (!isWithin(precision, 1, MAX_PRECISION[256]) || !isWithin(scale, 0, precision)) return undefined;
  const type = types.decimalType(precision, scale);
  const [min, max] = exactRange(type);
  return values(type, (cursor) => {
    const digits = readBigEndian(cursor, size ?? cursor.readLong());
    return digits >= min && digits <= max ? digits : damaged(`a decimal has more than its ${precision} digits`);
  });
}

function isWithin(value: unknown, min: number, max: number): value is number {
  return Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
}

function readLong(cursor: Cursor): Exact {
  return cursor.readExactLong();
}

function readInt(cursor: Cursor): number {
  const value = cursor.readLong();
  return value === (value | 0) ? value : damaged("an int has more than 32 bits");
}

function readDuration(cursor: Cursor): Interval {
  const view = new DataView(
    cursor.bytes.buffer,
    cursor.bytes.byteOffset + cursor.skipBytes(DURATION_BYTES),
    DURATION_BYTES,
  );
  const [months, days] = [view.getInt32(0, true), view.getInt32(4, true)];
  if (months < 0 || days < 0) throw new QuernError("data", "An Avro duration is too long for an interval");
  return [months, days, view.getUint32(8, true) * NANOS_PER_MILLI];
}

/** One more byte keeps a number of this size safe. */
const SMALL = 2 ** 44;
/** Enough for any decimal, once the bytes that only extend its sign are gone. */
const MAX_DECIMAL_BYTES = 32;

/** A two's complement integer of `size` bytes. */
function readBigEndian(cursor: Cursor, size: number): Exact {
  const { bytes } = cursor;
  let at = cursor.skipBytes(size);
  let small = size > 0 && bytes[at] >= 0x80 ? -1 : 0;
  while (at < cursor.position && Math.abs(small) < SMALL) small = small * 256 + bytes[at++];
  if (at === cursor.position) return small;
  if (cursor.position - at > MAX_DECIMAL_BYTES) damaged("a decimal has more than 256 bits");
  let large = BigInt(small);
  while (at < cursor.position) large = (large << 8n) + BigInt(bytes[at++]);
  return exact(large);
}
