// The type of a leaf column, from its SchemaElement and from what an Arrow writer recorded of it.
import {
  Binary,
  Bool,
  type DataType,
  Date32,
  decimalType,
  Float16,
  Float32,
  Float64,
  Int32,
  Int64,
  IntervalMonthDayNano,
  Null,
  timestampType,
  timeType,
  Utf8,
} from "../../types/data_type.ts";
import { STORED_UUID, UUID_BYTES } from "../uuid.ts";
import { inMilliseconds, type Leaf } from "./column_tree.ts";
import { CONVERTED_TYPES, LOGICAL_TYPES, type PhysicalType, TIME_UNITS } from "./constants.ts";
import { damaged } from "./damaged.ts";
import type { ParquetOptions } from "./options.ts";
import type { ThriftStruct } from "./thrift.ts";

/** An annotation that is unknown, or that does not suit the physical type, leaves the physical type. */
export function leafType(
  element: ThriftStruct,
  physical: PhysicalType,
  width: number,
  hint: DataType | undefined,
  options: ParquetOptions,
): Pick<Leaf, "type" | "storedType"> {
  if (physical === "INT96") return { type: int96Type(hint, options) };
  const logical = element.struct(10);
  const isUuid = logical?.struct(LOGICAL_TYPES.UUID) && physical === "FIXED_LEN_BYTE_ARRAY" && width === UUID_BYTES;
  if (isUuid && !options.uuidAsBinary) return { type: Utf8, storedType: STORED_UUID };
  const isEnum = logical?.struct(LOGICAL_TYPES.ENUM) || CONVERTED_TYPES[element.number(6) ?? -1] === "ENUM";
  const annotated = isEnum && !options.enumAsBinary ? Utf8 : logicalType(logical) ?? convertedType(element);
  const type = annotated && suits(annotated, physical, width) ? annotated : physicalType(physical, width);
  if (hint === undefined) return { type };
  if (refines(hint, type)) return { type: hint };
  const storedType = inMilliseconds(hint);
  const wasInSeconds = storedType?.kind === type.kind && "unit" in type && type.unit === "ms";
  return wasInSeconds ? { type: hint, storedType } : { type };
}

function int96Type(hint: DataType | undefined, { coerceInt96, coerceInt96Tz }: ParquetOptions): DataType {
  if (coerceInt96 !== undefined) return timestampType(coerceInt96, coerceInt96Tz);
  return hint?.kind === "timestamp" ? hint : timestampType("ns");
}

function physicalType(physical: Exclude<PhysicalType, "INT96">, width: number): DataType {
  if (physical === "FIXED_LEN_BYTE_ARRAY") return { kind: "fixedBinary", size: width };
  return { BOOLEAN: Bool, INT32: Int32, INT64: Int64, FLOAT: Float32, DOUBLE: Float64, BYTE_ARRAY: Binary }[physical];
}

function logicalType(union: ThriftStruct | undefined): DataType | undefined {
  const member = union?.fields.findIndex((value) => value !== undefined) ?? -1;
  const details = union?.struct(member);
  if (details === undefined) return undefined;
  switch (member) {
    case LOGICAL_TYPES.STRING:
    case LOGICAL_TYPES.JSON:
      return Utf8;
    case LOGICAL_TYPES.DECIMAL:
      return checkedDecimal(details.number(2), details.number(1));
    case LOGICAL_TYPES.DATE:
      return Date32;
    case LOGICAL_TYPES.TIME:
    case LOGICAL_TYPES.TIMESTAMP: {
      const unit = TIME_UNITS.find((_, i) => details.struct(2)?.struct(i + 1));
      if (unit === undefined) return undefined;
      return member === LOGICAL_TYPES.TIME ? timeType(unit) : timestampType(unit, details.boolean(1) ? "UTC" : null);
    }
    case LOGICAL_TYPES.INTEGER:
      return integerType(details.number(1), details.boolean(2) ?? true);
    case LOGICAL_TYPES.UNKNOWN:
      return Null;
    case LOGICAL_TYPES.FLOAT16:
      return Float16;
    default:
      return undefined;
  }
}

function convertedType(element: ThriftStruct): DataType | undefined {
  const name = CONVERTED_TYPES[element.number(6) ?? -1] ?? "";
  switch (name) {
    case "UTF8":
    case "JSON":
      return Utf8;
    case "DECIMAL":
      return checkedDecimal(element.number(8), element.number(7));
    case "DATE":
      return Date32;
    case "TIME_MILLIS":
      return timeType("ms");
    case "TIME_MICROS":
      return timeType("us");
    case "TIMESTAMP_MILLIS":
      return timestampType("ms", "UTC");
    case "TIMESTAMP_MICROS":
      return timestampType("us", "UTC");
    case "INTERVAL":
      return IntervalMonthDayNano;
    default:
      return integerType(Number(name.split("INT_")[1]), !name.startsWith("U"));
  }
}

function integerType(bits: number | undefined, signed: boolean): DataType | undefined {
  return bits === 8 || bits === 16 || bits === 32 || bits === 64 ? { kind: "int", bits, signed } : undefined;
}

function checkedDecimal(precision: number = 0, scale: number = 0): DataType {
  if (precision >= 1 && precision <= 76 && scale <= precision && scale >= -128) return decimalType(precision, scale);
  throw damaged(`a decimal has precision ${precision} and scale ${scale}`);
}

function suits(type: DataType, physical: PhysicalType, width: number): boolean {
  switch (type.kind) {
    case "string":
      return physical === "BYTE_ARRAY" || physical === "FIXED_LEN_BYTE_ARRAY";
    case "decimal":
      return physical !== "BOOLEAN" && physical !== "FLOAT" && physical !== "DOUBLE";
    case "int":
    case "date":
      return physical === (type.bits === 64 ? "INT64" : "INT32");
    case "time":
      return physical === (type.unit === "ms" ? "INT32" : "INT64");
    case "timestamp":
      return physical === "INT64";
    case "float":
    case "interval":
      return physical === "FIXED_LEN_BYTE_ARRAY" && width === (type.kind === "float" ? 2 : 12);
    default:
      return true;
  }
}

/** Whether Arrow's type is one that its writers store as `stored`. */
function refines(hint: DataType, stored: DataType): boolean {
  const storedBits = stored.kind === "int" && stored.signed ? stored.bits : undefined;
  switch (hint.kind) {
    case "string":
      return stored.kind === "string" || stored.kind === "binary";
    case "binary":
    case "interval":
      return stored.kind === hint.kind;
    case "decimal":
      return stored.kind === "decimal" && stored.precision === hint.precision && stored.scale === hint.scale;
    case "date":
      if (stored.kind === "timestamp") return hint.bits === 64 && stored.unit === "ms";
      return storedBits === hint.bits || stored.kind === "date";
    case "time":
      return storedBits === (hint.unit === "s" || hint.unit === "ms" ? 32 : 64);
    case "timestamp":
      return storedBits === 64 || (stored.kind === "timestamp" && stored.unit === hint.unit);
    case "duration":
      return storedBits === 64;
    default:
      return false;
  }
}
