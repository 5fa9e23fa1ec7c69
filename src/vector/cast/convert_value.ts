// What a cast means, one value at a time, for the types that do not nest.
import { QuernError } from "../../common/errors.ts";
import { type DataType, isExact, type TypeOf } from "../../types/data_type.ts";
import { parseDecimal } from "../../types/decimal.ts";
import { decimalToFloat, floatToDecimal } from "../../types/decimal_float.ts";
import { describeValue, displayValue } from "../../types/display.ts";
import { divideExact, multiplyExact, truncateToExact } from "../../types/exact_math.ts";
import { parseFloatText, roundFloat } from "../../types/float.ts";
import { intervalLength, isValidInterval, parseInterval } from "../../types/interval.ts";
import { isTicked, momentOf, type TickedType, tickNanos, ticksOf } from "../../types/moment.ts";
import { parseDate, parseMoment, parseTime, parseTimestamp } from "../../types/temporal_text.ts";
import { typeName } from "../../types/type_name.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import { unshared } from "../allocator.ts";
import { isWithin, limitsOf } from "../checked_exact.ts";
import { encodeUtf8 } from "../utf8.ts";
import type { FlatVector, Vector } from "../vector.ts";
import { clockChange, rescale, rescalingOf, scaleOf } from "./rescaling.ts";

export interface CastOptions {
  /** Whether a value that does not convert gives NULL instead of an error. */
  readonly lenient: boolean;
  /** Whether a timestamp or duration that is out of range gives the nearest one that is not. */
  readonly saturating?: boolean;
}

/** Casts the rows of a flat vector. */
export type FlatCast = (vector: FlatVector) => Vector;

/** Casts a value, which may be NULL. One that does not convert gives NULL or an error, as the options said. */
export type CheckedConverter = (value: Value) => Value;

/** Takes a value of the source type that is not NULL, and gives undefined if it does not convert. */
type Converter = (value: never) => Value | undefined;

const OUT_OF_RANGE = "it is out of range";

const TRUE_TEXT = /^(?:t|tr|tru|true|y|ye|yes|on|1)$/i;
const FALSE_TEXT = /^(?:f|fa|fal|fals|false|n|no|of|off|0)$/i;
const INTEGER_TEXT = /^[+-]?\d+$/;

const validatingDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function checkedConverter(from: DataType, to: DataType, { lenient, saturating }: CastOptions): CheckedConverter {
  const convert = converterFor(from, to);
  const limits = isExact(to) ? limitsOf(to) : undefined;
  return (value) => {
    if (value === null) return null;
    const result = convert(value as never);
    if (result !== undefined && (limits === undefined || isWithin(result as Exact, limits))) return result;
    if (saturating && limits && result !== undefined) return (result as Exact) < 0 ? limits.min : limits.max;
    if (lenient) return null;
    throw castError(value, from, to, result === undefined ? problemWith(from, to) : OUT_OF_RANGE);
  };
}

/** The error for a value that does not convert. */
export function castError(value: Value, from: DataType, to: DataType, problem: string): QuernError {
  const reason = `Cannot cast ${describeValue(value, from)} from ${typeName(from)} to ${typeName(to)}: ${problem}`;
  return new QuernError("execution", reason, { hint: hintFor(to, problem) });
}

function hintFor(to: DataType, problem: string): string {
  if (to.kind === "null") return "Give the NULL that this type comes from a type of its own, as in CAST(NULL AS INT).";
  if (to.kind === "timestamp" && to.unit === "ns" && problem === OUT_OF_RANGE) {
    return "Nanoseconds reach from 1677 to 2262. TIMESTAMP(6) holds any year.";
  }
  return "TRY_CAST gives NULL for a value that does not convert.";
}

function problemWith(from: DataType, to: DataType): string {
  if (to.kind === "null") return "that type holds only NULL";
  if (to.kind === "string") return "it is not valid UTF-8";
  if (to.kind === "fixedBinary") return `it does not have ${to.size} bytes`;
  if (from.kind === "string") return `it is not a valid ${to.kind === "int" ? "integer" : to.kind}`;
  if (from.kind === "float") return OUT_OF_RANGE;
  if (to.kind === "timestamp") return "the zone's clocks skip that time or show it twice";
  return "the type cannot hold all of it";
}

function converterFor(from: DataType, to: DataType): Converter {
  if (to.kind === "null") return () => undefined;
  if (to.kind === "string") {
    return from.kind === "binary" || from.kind === "fixedBinary" ? decodeIfValid : (value) => displayValue(value, from);
  }
  if (to.kind === "binary" || to.kind === "fixedBinary") return toBytes(from, to);
  if (from.kind === "string") {
    const parse = parserFor(to);
    return (text: string) => parse(text.trim());
  }
  if (to.kind === "boolean") return (value: Exact) => value !== 0;
  if (from.kind === "boolean") return (value: boolean) => Number(value);
  if (to.kind === "float") return (value: Exact) => decimalToFloat(value, scaleOf(from), to.bits);
  if (from.kind === "float") {
    return to.kind === "decimal" ? (value: number) => floatToDecimal(value, from.bits, to.scale) : truncateToExact;
  }
  if (to.kind === "interval") return toInterval(from, to);
  if (from.kind === "interval") return (interval: Interval) => intervalToTicks(interval, to as TickedType);
  const rescaling = rescalingOf(from, to);
  if (rescaling !== undefined) return (value: Exact) => rescale(value, rescaling);
  const change = clockChange(from as TickedType, to as TickedType)!;
  return (ticks: Exact) => {
    const moment = momentOf(ticks, from as TickedType);
    return change(moment) ? ticksOf(moment, to as TickedType) : undefined;
  };
}

function parserFor(to: DataType): (text: string) => Value | undefined {
  switch (to.kind) {
    case "boolean":
      return (text) => TRUE_TEXT.test(text) || (FALSE_TEXT.test(text) ? false : undefined);
    case "float":
      return (text) => {
        const value = parseFloatText(text);
        return value === undefined ? undefined : roundFloat(value, to.bits);
      };
    case "decimal":
      return (text) => parseDecimal(text, to.scale);
    case "date":
      return to.bits === 32 ? parseDate : parseDate64;
    case "time":
      return (text) => {
        const nanos = parseTime(text);
        return nanos === undefined ? parseInteger(text) : Math.floor(nanos / tickNanos(to));
      };
    case "timestamp":
      return (text) => parseTimestamp(text, to);
    case "interval":
      return (text) => parseInterval(text, to);
    case "duration":
      return (text) => {
        const interval = parseInterval(text);
        return interval && intervalToTicks(interval, to);
      };
    default:
      return parseInteger;
  }
}

function parseInteger(text: string): Exact | undefined {
  return INTEGER_TEXT.test(text) ? parseDecimal(text, 0) : undefined;
}

function parseDate64(text: string): Exact | undefined {
  const moment = parseMoment(text) ?? { days: parseDate(text) ?? NaN, nanos: 0 };
  return Number.isNaN(moment.days) ? undefined : ticksOf(moment, { kind: "date", bits: 64 });
}

function decodeIfValid(bytes: Uint8Array): string | undefined {
  try {
    return validatingDecoder.decode(unshared(bytes));
  } catch {
    return undefined;
  }
}

function toBytes(from: DataType, to: TypeOf<"binary" | "fixedBinary">): Converter {
  if (from.kind === "int") return (value: Exact) => littleEndianBytes(BigInt(value), from.bits / 8);
  return (value: string | Uint8Array) => {
    const bytes = typeof value === "string" ? encodeUtf8(value) : value;
    return to.kind === "binary" || bytes.length === to.size ? bytes : undefined;
  };
}

function littleEndianBytes(value: bigint, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, i) => Number(BigInt.asUintN(8, value >> BigInt(8 * i))));
}

function toInterval(from: DataType, to: TypeOf<"interval">): Converter {
  const checked = (interval: Interval): Interval | undefined => isValidInterval(interval, to) ? interval : undefined;
  if (isTicked(from)) return (ticks: Exact) => checked([0, 0, multiplyExact(ticks, tickNanos(from))]);
  return from.kind === "interval" ? checked : (months: number) => checked([months, 0, 0]);
}

function intervalToTicks(interval: Interval, to: TickedType): Exact {
  return divideExact(intervalLength(interval), tickNanos(to));
}
