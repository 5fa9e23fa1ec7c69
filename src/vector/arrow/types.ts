// Types, fields and schemas to and from apache-arrow's.
import { QuernError, unreachable } from "../../common/errors.ts";
import type * as arrow from "../../deps/arrow_schema.ts";
import { arrowTypes } from "../../deps/arrow_types.ts";
import type { DataType, Field, TypeOf } from "../../types/data_type.ts";
import { DATE_BITS, FLOAT_BITS, hasLargeOffsets, INTERVAL_UNITS, TIME_UNITS } from "./numbering.ts";

const STRINGS = { standard: "Utf8", large: "LargeUtf8", view: "Utf8View" } as const;
const BINARIES = { standard: "Binary", large: "LargeBinary", view: "BinaryView" } as const;

export function toArrowSchema(fields: readonly Field[]): arrow.Schema {
  const { Schema } = arrowTypes();
  return new Schema(fields.map(toArrowField));
}

function toArrowField({ name, type, nullable, metadata }: Field): arrow.Field {
  const { Field } = arrowTypes();
  return new Field(name, toArrowType(type), nullable, new Map(metadata));
}

/** apache-arrow has no list views, so they become the lists of the same offset width. */
export function toArrowType(type: DataType): arrow.DataType {
  const classes = arrowTypes();
  switch (type.kind) {
    case "null":
      return new classes.Null();
    case "boolean":
      return new classes.Bool();
    case "int":
      return new classes[type.signed ? `Int${type.bits}` as const : `Uint${type.bits}` as const]();
    case "float":
      return new classes[`Float${type.bits}`]();
    case "decimal":
      return new classes.Decimal(type.scale, type.precision, type.bits);
    case "string":
      return new classes[STRINGS[type.variant]]();
    case "binary":
      return new classes[BINARIES[type.variant]]();
    case "fixedBinary":
      return new classes.FixedSizeBinary(type.size);
    case "date":
      return new classes.Date_(DATE_BITS.indexOf(type.bits));
    case "time":
      return new classes.Time(TIME_UNITS.indexOf(type.unit), type.unit === "s" || type.unit === "ms" ? 32 : 64);
    case "timestamp":
      return new classes.Timestamp(TIME_UNITS.indexOf(type.unit), type.zone);
    case "duration":
      return new classes.Duration(TIME_UNITS.indexOf(type.unit));
    case "interval":
      return new classes.Interval(INTERVAL_UNITS.indexOf(type.unit));
    case "list":
      if (type.variant === "fixed") return new classes.FixedSizeList(type.size!, toArrowField(type.item));
      return new (hasLargeOffsets(type) ? classes.LargeList : classes.List)(toArrowField(type.item));
    case "struct":
      return new classes.Struct(type.fields.map(toArrowField));
    case "map":
      return new classes.Map_(toArrowField(type.entries), type.sorted);
    case "union": {
      const mode = type.dense ? classes.UnionMode.Dense : classes.UnionMode.Sparse;
      return new classes.Union(mode, [...type.typeIds], type.fields.map(toArrowField));
    }
    case "dictionary":
      return new classes.Dictionary(toArrowType(type.value), toArrowType(type.key) as arrow.Int32);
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
  const { Type } = arrowTypes();
  switch (type.typeId) {
    case Type.Null:
      return { kind: "null" };
    case Type.Bool:
      return { kind: "boolean" };
    case Type.Int:
      return { kind: "int", bits: (type as arrow.Int).bitWidth, signed: (type as arrow.Int).isSigned };
    case Type.Float:
      return { kind: "float", bits: FLOAT_BITS[(type as arrow.Float).precision] };
    case Type.Decimal: {
      const { bitWidth, precision, scale } = type as arrow.Decimal;
      return { kind: "decimal", bits: bitWidth as TypeOf<"decimal">["bits"], precision, scale };
    }
    case Type.Utf8:
      return { kind: "string", variant: "standard" };
    case Type.LargeUtf8:
      return { kind: "string", variant: "large" };
    case Type.Utf8View:
      return { kind: "string", variant: "view" };
    case Type.Binary:
      return { kind: "binary", variant: "standard" };
    case Type.LargeBinary:
      return { kind: "binary", variant: "large" };
    case Type.BinaryView:
      return { kind: "binary", variant: "view" };
    case Type.FixedSizeBinary:
      return { kind: "fixedBinary", size: (type as arrow.FixedSizeBinary).byteWidth };
    case Type.Date:
      return { kind: "date", bits: DATE_BITS[(type as arrow.Date_).unit] };
    case Type.Time:
      return { kind: "time", unit: TIME_UNITS[(type as arrow.Time).unit] };
    case Type.Timestamp: {
      const { unit, timezone } = type as arrow.Timestamp;
      return { kind: "timestamp", unit: TIME_UNITS[unit], zone: timezone || null };
    }
    case Type.Duration:
      return { kind: "duration", unit: TIME_UNITS[(type as arrow.Duration).unit] };
    case Type.Interval:
      return { kind: "interval", unit: INTERVAL_UNITS[(type as arrow.Interval).unit] };
    default:
      return fromNestedType(type);
  }
}

function fromNestedType(type: arrow.DataType): DataType {
  const { Type, UnionMode } = arrowTypes();
  if (type.typeId === Type.Dictionary) {
    const { indices, dictionary } = type as arrow.Dictionary;
    return { kind: "dictionary", key: fromArrowType(indices), value: fromArrowType(dictionary) };
  }
  const fields = type.children?.map(fromArrowField) ?? [];
  switch (type.typeId) {
    case Type.List:
      return { kind: "list", variant: "standard", item: fields[0], size: null };
    case Type.LargeList:
      return { kind: "list", variant: "large", item: fields[0], size: null };
    case Type.FixedSizeList:
      return { kind: "list", variant: "fixed", item: fields[0], size: (type as arrow.FixedSizeList).listSize };
    case Type.Struct:
      return { kind: "struct", fields };
    case Type.Map:
      return { kind: "map", entries: fields[0], sorted: (type as arrow.Map_).keysSorted };
    case Type.Union: {
      const { typeIds, mode } = type as arrow.Union;
      return { kind: "union", fields, typeIds: [...typeIds], dense: mode === UnionMode.Dense };
    }
    default:
      throw new QuernError("not_implemented", `The Arrow type ${type} is not supported`);
  }
}
