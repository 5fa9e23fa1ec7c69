// The types that arithmetic casts its operands to, and the type of its result.
import { QuernError } from "../../common/errors.ts";
import { finerUnit } from "../../types/common_type.ts";
import {
  type DataType,
  Date32,
  durationType,
  Float64,
  Int64,
  IntervalMonthDayNano,
  sameType,
  timestampType,
  type TypeOf,
} from "../../types/data_type.ts";
import { MAX_PRECISION } from "../../types/decimal.ts";
import {
  asDecimals,
  commonNumericType,
  isNumericType,
  type NumericType,
  resultDecimal,
  standsForFloat,
} from "../../types/numeric_coercion.ts";
import { timeZone } from "../../types/time_zone.ts";
import type { Resolution } from "../function.ts";

export type ArithmeticSymbol = "+" | "-" | "*" | "/" | "%";

/** The places that a decimal quotient has beyond those of the dividend. */
const QUOTIENT_EXTRA_SCALE = 4;

export function resolveArithmetic(symbol: ArithmeticSymbol, left: DataType, right: DataType): Resolution | undefined {
  if (left.kind === "null" && right.kind === "null") return { args: [Int64, Int64], returns: Int64 };
  if (left.kind === "null") return resolveArithmetic(symbol, partnerOfNull(symbol, right), right);
  if (right.kind === "null") return resolveArithmetic(symbol, left, partnerOfNull(symbol, left));
  if (isNumericType(left) && isNumericType(right)) return resolveNumeric(symbol, left, right);
  if (left.kind === "string" && typeOfIsoText(right)) return resolveArithmetic(symbol, typeOfIsoText(right)!, right);
  if (right.kind === "string" && typeOfIsoText(left)) return resolveArithmetic(symbol, left, typeOfIsoText(left)!);
  if (symbol === "*" || symbol === "/") return resolveScaling(symbol, left, right);
  if (symbol === "-") return resolveDifference(left, right) ?? resolveShift(left, right);
  if (symbol !== "+") return undefined;
  const swapped = resolveShift(right, left);
  return resolveShift(left, right) ??
    (swapped && { args: [swapped.args[1], swapped.args[0]], returns: swapped.returns });
}

/** What a string is taken for beside a date, a timestamp or an interval, since JSON has its dates as strings. */
function typeOfIsoText(partner: DataType): DataType | undefined {
  if (isPointInTime(partner)) return partner;
  return partner.kind === "interval" || partner.kind === "duration" ? timestampType("ns") : undefined;
}

function partnerOfNull(symbol: ArithmeticSymbol, type: DataType): DataType {
  if ((symbol === "*" || symbol === "/") && isScalable(type)) return Int64;
  return symbol === "+" && isPointInTime(type) ? IntervalMonthDayNano : type;
}

export function isPointInTime(type: DataType): type is TypeOf<"date" | "timestamp"> {
  return type.kind === "date" || type.kind === "timestamp";
}

function resolveNumeric(symbol: ArithmeticSymbol, left: NumericType, right: NumericType): Resolution {
  const common = commonNumericType(left, right);
  if (left.kind === "float" || right.kind === "float" || common.kind === "int") return allOf(common);
  if (left.kind === "decimal" || right.kind === "decimal") return resolveDecimals(symbol, ...asDecimals(left, right));
  // Only a decimal holds both a UInt64 and a signed integer, but their quotient is still a whole number.
  const whole = common as TypeOf<"decimal">;
  return symbol === "/" ? allOf(whole) : resolveDecimals(symbol, whole, whole);
}

function allOf(type: DataType): Resolution {
  return { args: [type, type], returns: type };
}

function resolveDecimals(symbol: ArithmeticSymbol, left: TypeOf<"decimal">, right: TypeOf<"decimal">): Resolution {
  if (symbol === "/" && [left, right].some(standsForFloat)) return allOf(Float64);
  const [precision, scale] = decimalShape(symbol, left, right, MAX_PRECISION[left.bits]);
  const returns = resultDecimal(Math.max(1, precision), scale, [left, right]);
  if (returns.kind !== "decimal") return allOf(returns);
  const most = MAX_PRECISION[returns.bits];
  if (scale > most) {
    throw new QuernError("plan", `The product of these decimals needs ${scale} places, but at most ${most} fit`, {
      hint: "Cast an operand to a smaller scale.",
    });
  }
  return { args: [left, right].map((type) => ({ ...type, bits: returns.bits })), returns };
}

function decimalShape(
  symbol: ArithmeticSymbol,
  left: TypeOf<"decimal">,
  right: TypeOf<"decimal">,
  mostDigits: number,
): [precision: number, scale: number] {
  const wholeDigits = [left.precision - left.scale, right.precision - right.scale];
  const finerScale = Math.max(left.scale, right.scale);
  switch (symbol) {
    case "+":
    case "-":
      return [Math.max(...wholeDigits) + finerScale + 1, finerScale];
    case "*":
      return [left.precision + right.precision + 1, left.scale + right.scale];
    case "/": {
      const scale = Math.min(left.scale + QUOTIENT_EXTRA_SCALE, mostDigits);
      return [wholeDigits[0] + right.scale + scale, scale];
    }
    case "%":
      return [Math.min(...wholeDigits) + finerScale, finerScale];
  }
}

/** An interval or a duration times, or divided by, a number. */
function resolveScaling(symbol: "*" | "/", left: DataType, right: DataType): Resolution | undefined {
  const [span, factor] = symbol === "*" && isScalable(right) ? [right, left] : [left, right];
  if (!isScalable(span) || !isNumericType(factor)) return undefined;
  const args = [IntervalMonthDayNano, factor.kind === "int" ? Int64 : Float64];
  return { args: span === left ? args : args.toReversed(), returns: IntervalMonthDayNano };
}

function isScalable({ kind }: DataType): boolean {
  return kind === "interval" || kind === "duration";
}

/** The time between two points: days between dates, and otherwise a duration. */
function resolveDifference(left: DataType, right: DataType): Resolution | undefined {
  if (left.kind === "date" && right.kind === "date") return { args: [Date32, Date32], returns: Int64 };
  if (!isPointInTime(left) || !isPointInTime(right)) return undefined;
  const [from, to] = [left, right].map((type) => type.kind === "timestamp" ? type : timestampType("ns"));
  const unit = finerUnit(from.unit, to.unit);
  // As in DataFusion, two zones must agree unless the units do.
  if (from.zone !== null && to.zone !== null && from.unit !== to.unit && !sameZone(from.zone, to.zone)) {
    return undefined;
  }
  const common = timestampType(unit, from.zone ?? to.zone);
  return { args: [common, common], returns: durationType(unit) };
}

function sameZone(a: string, b: string): boolean {
  const offset = timeZone(a).fixedOffset;
  return a === b || (offset !== undefined && offset === timeZone(b).fixedOffset);
}

/** A value that is moved by an amount of time. */
function resolveShift(base: DataType, amount: DataType): Resolution | undefined {
  if (isPointInTime(base)) {
    if (amount.kind === "interval") return { args: [base, amount], returns: base };
    if (base.kind === "date" && amount.kind === "int") return { args: [base, Int64], returns: base };
    const timestamp = base.kind === "timestamp" ? base : timestampType("ns");
    const isElapsed = amount.kind === "duration" || (base.kind === "date" && amount.kind === "time");
    return isElapsed ? { args: [timestamp, durationType(timestamp.unit)], returns: timestamp } : undefined;
  }
  if (!isSpan(base) || !isSpan(amount)) return undefined;
  const common = commonSpan(base, amount);
  return { args: [common, common], returns: common };
}

/** A time counts as the span since midnight. */
function isSpan({ kind }: DataType): boolean {
  return kind === "interval" || kind === "duration" || kind === "time";
}

function commonSpan(a: DataType, b: DataType): DataType {
  if (a.kind === "duration" && b.kind === "duration") return durationType(finerUnit(a.unit, b.unit));
  return a.kind === "interval" && sameType(a, b) ? a : IntervalMonthDayNano;
}
