// Values on their way from and to PostgreSQL, as text that no setting of its session changes, such as DateStyle.
import { QuernError } from "../../common/errors.ts";
import { temporalText } from "../../sql/unparser/postgresql/values.ts";
import { type DataType, type Field, Int32, Int64, Utf8, valueType } from "../../types/data_type.ts";
import { displayValue, hexText } from "../../types/display.ts";
import { exact, type Value } from "../../types/value.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { castKernel } from "../../vector/cast/mod.ts";
import { valuesOf, vectorOf } from "../../vector/values.ts";
import type { Vector } from "../../vector/vector.ts";

const TICKS_PER_SECOND = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 } as const;

const floatBits = new DataView(new ArrayBuffer(8));

/** The SQL for what is sent of a column: the bits of a float, and a count of ticks for a date or time. */
export function encodingOf(column: string, logicalType: DataType): string {
  const type = valueType(logicalType);
  const part = (unit: string): string => `extract(${unit} FROM ${column})`;
  switch (type.kind) {
    case "float":
      return `encode(float8send(${column}), 'hex')`;
    case "binary":
    case "fixedBinary":
      return `encode(${column}, 'hex')`;
    case "date":
      return `div(${part("epoch")}, 86400)`;
    case "time":
    case "timestamp":
      return `trunc(${part("epoch")} * ${TICKS_PER_SECOND[type.unit]})`;
    case "interval": {
      const seconds = `${part("hour")} * 3600 + ${part("minute")} * 60 + ${part("second")}`;
      const months = `${part("year")} * 12 + ${part("month")}`;
      // An infinite interval has years, but no months.
      const parts = `(${months}) || ' ' || ${part("day")} || ' ' || trunc((${seconds}) * ${TICKS_PER_SECOND.ns})`;
      return `COALESCE(${parts}, CAST(${column} AS TEXT))`;
    }
    default:
      return column;
  }
}

/** Reads what `encodingOf` sent. A value that the type cannot hold, such as an infinite date, is an error. */
export function decodeColumn(cells: readonly (string | null)[], { name, type }: Field): Vector {
  try {
    return withScratch(heap, () => decode(cells, valueType(type)));
  } catch (error) {
    if (!(error instanceof QuernError)) throw error;
    throw new QuernError("data", `PostgreSQL gave a value that has no form here. ${error.reason}`, { column: name });
  }
}

function decode(cells: readonly (string | null)[], type: DataType): Vector {
  const parsed = (parse: (text: string) => Value): Vector =>
    vectorOf(type, cells.map((cell) => cell === null ? null : parse(cell)));
  const castTo = (target: DataType): Vector => castKernel(Utf8, target)(vectorOf(Utf8, cells));
  switch (type.kind) {
    case "float":
      return parsed(parseFloatBits);
    case "binary":
    case "fixedBinary":
      return parsed(parseHex);
    case "interval":
      return parsed(parseIntervalParts);
    case "date":
      return { ...castTo(Int32), type };
    case "time":
    case "timestamp":
      return { ...castTo(Int64), type };
    default:
      return castTo(type);
  }
}

function parseFloatBits(hex: string): number {
  floatBits.setUint32(0, parseInt(hex.slice(0, 8), 16));
  floatBits.setUint32(4, parseInt(hex.slice(8), 16));
  return floatBits.getFloat64(0);
}

function parseHex(hex: string): Uint8Array {
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = parseInt(hex.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

function parseIntervalParts(text: string): Value {
  const [months, days, nanos] = text.split(" ");
  if (nanos === undefined || BigInt.asIntN(64, BigInt(nanos)) !== BigInt(nanos)) {
    throw new QuernError("data", "The interval is infinite, or its hours are more than 292 years");
  }
  return [Number(months), Number(days), exact(BigInt(nanos))];
}

/** A column as the literal of an array of text. */
export function encodeColumn(vector: Vector): string {
  const items = valuesOf(vector).map((value) =>
    value === null ? "NULL" : `"${inputText(value, vector.type).replace(/["\\]/g, "\\$&")}"`
  );
  return `{${items.join(",")}}`;
}

function inputText(value: Value, type: DataType): string {
  if (value instanceof Uint8Array) return `\\x${hexText(value)}`;
  const isTemporal = ["date", "time", "timestamp", "interval"].includes(type.kind);
  return isTemporal ? temporalText(value, type) : displayValue(value, type);
}
