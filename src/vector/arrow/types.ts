// Types, fields and schemas to and from apache-arrow's.
import { QuernError, unreachable } from "../../common/errors.ts";
import * as arrow from "../../deps/arrow_schema.ts";
import type { DataType, Field, TypeOf } from "../../types/data_type.ts";
import { DATE_BITS, FLOAT_BITS, hasLargeOffsets, INTERVAL_UNITS, TIME_UNITS } from "./numbering.ts";

const SIGNED = { 8: arrow.Int8, 16: arrow.Int16, 32: arrow.Int32, 64: arrow.Int64 };
const UNSIGNED = { 8: arrow.Uint8, 16: arrow.Uint16, 32: arrow.Uint32, 64: arrow.Uint64 };
const FLOATS = { 16: arrow.Float16, 32: arrow.Float32, 64: arrow.Float64 };
const STRINGS = { standard: arrow.Utf8, large: arrow.LargeUtf8, view: arrow.Utf8View };
const BINARIES = { standard: arrow.Binary, large: arrow.LargeBinary, view: arrow.BinaryView };

export function toArrowSchema(fields: readonly Field[]): arrow.Schema {
  return new arrow.Schema(fields.map(toArrowField));
}

function toArrowField({ name, type, nullable, metadata }: Field): arrow.Field {
  return new arrow.Field(name, toArrowType(type), nullable, new Map(metadata));
}

/** apache-arrow has no list views, so they become the lists of the same offset width. */
export function toArrowType(type: DataType): arrow.DataType {
  switch (type.kind) {
    case "null":
      return new arrow.Null();
    case "boolean":
      return new arrow.Bool();
    case "int":
      return new (type.signed ? SIGNED : UNSIGNED)[type.bits]();
    case "float":
      return new FLOATS[type.bits]();
    case "decimal":
      return new arrow.Decimal(type.scale, type.precision, type.bits);
    case "string":
      return new STRINGS[type.variant]();
    case "binary":
      return new BINARIES[type.variant]();
    case "fixedBinary":
      return new arrow.FixedSizeBinary(type.size);
    case "date":
      return new arrow.Date_(DATE_BITS.indexOf(type.bits));
    case "time":
      return new arrow.Time(TIME_UNITS.indexOf(type.unit), type.unit === "s" || type.unit === "ms" ? 32 : 64);
    case "timestamp":
      return new arrow.Timestamp(TIME_UNITS.indexOf(type.unit), type.zone);
    case "duration":
      return new arrow.Duration(TIME_UNITS.indexOf(type.unit));
    case "interval":
      return new arrow.Interval(INTERVAL_UNITS.indexOf(type.unit));
    case "list":
      if (type.variant === "fixed") return new arrow.FixedSizeList(type.size!, toArrowField(type.item));
      return new (hasLargeOffsets(type) ? arrow.LargeList : arrow.List)(toArrowField(type.item));
    case "struct":
      return new arrow.Struct(type.fields.map(toArrowField));
    case "map":
      return new arrow.Map_(toArrowField(type.entries), type.sorted);
    case "union": {
      const mode = type.dense ? arrow.UnionMode.Dense : arrow.UnionMode.Sparse;
      return new arrow.Union(mode, [...type.typeIds], type.fields.map(toArrowField));
    }
    case "dictionary":
      return new arrow.Dictionary(toArrowType(type.value), toArrowType(type.key) as arrow.Int32);
    default:
      return unreachable(type);
  }
}

export function fromArrowField({ name, type, nullable, metadata }: arrow.Field): Field {
  const field = { name, type: fromArrowType(type), nullable };
  return metadata?.size > 0 ? { ...field, metadata: new Map(metadata) } : field;
}

/** Goes by type ids, not classes, so that objects from another copy of apache-arrow serve too. */
export function fromArrowType(type: arrow.DataType): DataType {
  switch (type.typeId) {
    case arrow.Type.Null:
      return { kind: "null" };
    case arrow.Type.Bool:
      return { kind: "boolean" };
    case arrow.Type.Int:
      return { kind: "int", bits: (type as arrow.Int).bitWidth, signed: (type as arrow.Int).isSigned };
    case arrow.Type.Float:
      return { kind: "float", bits: FLOAT_BITS[(type as arrow.Float).precision] };
    case arrow.Type.Decimal: {
      const { bitWidth, precision, scale } = type as arrow.Decimal;
      return { kind: "decimal", bits: bitWidth as TypeOf<"decimal">["bits"], precision, scale };
    }
    case arrow.Type.Utf8:
      return { kind: "string", variant: "standard" };
    case arrow.Type.LargeUtf8:
      return { kind: "string", variant: "large" };
    case arrow.Type.Utf8View:
      return { kind: "string", variant: "view" };
    case arrow.Type.Binary:
      return { kind: "binary", variant: "standard" };
    case arrow.Type.LargeBinary:
      return { kind: "binary", variant: "large" };
    case arrow.Type.BinaryView:
      return { kind: "binary", variant: "view" };
    case arrow.Type.FixedSizeBinary:
      return { kind: "fixedBinary", size: (type as arrow.FixedSizeBinary).byteWidth };
    case arrow.Type.Date:
      return { kind: "date", bits: DATE_BITS[(type as arrow.Date_).unit] };
    case arrow.Type.Time:
      return { kind: "time", unit: TIME_UNITS[(type as arrow.Time).unit] };
    case arrow.Type.Timestamp: {
      const { unit, timezone } = type as arrow.Timestamp;
      return { kind: "timestamp", unit: TIME_UNITS[unit], zone: timezone || null };
    }
    case arrow.Type.Duration:
      return { kind: "duration", unit: TIME_UNITS[(type as arrow.Duration).unit] };
    case arrow.Type.Interval:
      return { kind: "interval", unit: INTERVAL_UNITS[(type as arrow.Interval).unit] };
    default:
      return fromNestedType(type);
  }
}

function fromNestedType(type: arrow.DataType): DataType {
  if (type.typeId === arrow.Type.Dictionary) {
    const { indices, dictionary } = type as arrow.Dictionary;
    return { kind: "dictionary", key: fromArrowType(indices), value: fromArrowType(dictionary) };
  }
  const fields = type.children?.map(fromArrowField) ?? [];
  switch (type.typeId) {
    case arrow.Type.List:
      return { kind: "list", variant: "standard", item: fields[0], size: null };
    case arrow.Type.LargeList:
      return { kind: "list", variant: "large", item: fields[0], size: null };
    case arrow.Type.FixedSizeList:
      return { kind: "list", variant: "fixed", item: fields[0], size: (type as arrow.FixedSizeList).listSize };
    case arrow.Type.Struct:
      return { kind: "struct", fields };
    case arrow.Type.Map:
      return { kind: "map", entries: fields[0], sorted: (type as arrow.Map_).keysSorted };
    case arrow.Type.Union: {
      const { typeIds, mode } = type as arrow.Union;
      return { kind: "union", fields, typeIds: [...typeIds], dense: mode === arrow.UnionMode.Dense };
    }
    default:
      throw new QuernError("not_implemented", `The Arrow type ${type} is not supported`);
  }
}
