// Rounding floats and decimals. Integers are rounded as Float64s.
import { QuernError } from "../../common/errors.ts";
import { type DataType, type TypeOf, valueType } from "../../types/data_type.ts";
import { formatDecimal, MAX_PRECISION, scaleFactor } from "../../types/decimal.ts";
import {
  ceilDivideExact,
  divideExact,
  floorDivideExact,
  multiplyExact,
  powerOfTen,
  roundDivideExact,
} from "../../types/exact_math.ts";
import { typeName } from "../../types/type_name.ts";
import { type Exact, exactRange } from "../../types/value.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { defineScalar, type RowFunction, type ScalarDefinition } from "../define_scalar.ts";
import type { Argument, CallSite, ScalarFunction } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { BIGINT, DECIMAL, firstType } from "../type_classes.ts";
import { bitsOf, REAL } from "./floats.ts";

const ROUNDABLE: TypeClass = { label: "Numeric", coerce: (type) => DECIMAL.coerce(type) ?? REAL.coerce(type) };

/** One direction of rounding, on each kind of number. */
interface Direction {
  /** To a whole number. */
  readonly float: (x: number) => number;
  /** The rounded quotient of whole numbers of any size. */
  readonly divide: (dividend: Exact, divisor: Exact) => Exact;
  /** The same for safe integers, times `multiplier`. */
  readonly divideSafe: (dividend: number, divisor: number, multiplier: number) => number;
  /** To the decimal place of 1 / `factor`, for the functions that take places. */
  readonly scaledFloat?: (x: number, factor: number) => number;
}

const DOWN: Direction = {
  float: Math.floor,
  divide: floorDivideExact,
  divideSafe: (x, divisor, multiplier) => Math.floor(x / divisor) * multiplier + 0,
};

const UP: Direction = {
  float: Math.ceil,
  divide: ceilDivideExact,
  divideSafe: (x, divisor, multiplier) => Math.ceil(x / divisor) * multiplier + 0,
};

const TOWARD_ZERO: Direction = {
  float: Math.trunc,
  divide: divideExact,
  divideSafe: (x, divisor, multiplier) => Math.trunc(x / divisor) * multiplier + 0,
  scaledFloat: (x, factor) => hasFraction(x * factor) ? Math.trunc(x * factor) / factor : x,
};

const NEAREST: Direction = {
  float: nearestWhole,
  divide: roundDivideExact,
  divideSafe: (x, divisor, multiplier) => Math.trunc((x + Math.sign(x) * (divisor / 2)) / divisor) * multiplier + 0,
  scaledFloat: (x, factor) => hasFraction(x * factor) ? nearestWhole(x * factor) / factor : x,
};

function nearestWhole(x: number): number {
  // Adding a half itself would carry the double just below 0.5 up to 1.
  return Math.trunc(x + Math.sign(x) * 0.49999999999999994);
}

/** Whether a double is small enough to have digits after the point. */
function hasFraction(x: number): boolean {
  return Math.abs(x) < 2 ** 52;
}

export const floor: ScalarFunction = defineScalar({
  name: "floor",
  signature: { args: { numeric_expression: ROUNDABLE }, returns: wholeType },
  doc: "Rounds down to a whole number.",
  examples: [{ sql: "floor(-2.5)", result: "-3.0" }],
  ...rounding(DOWN),
});

export const ceil: ScalarFunction = defineScalar({
  name: "ceil",
  aliases: ["ceiling"],
  signature: { args: { numeric_expression: ROUNDABLE }, returns: wholeType },
  doc: "Rounds up to a whole number.",
  examples: [{ sql: "ceil(2.1)", result: "3.0" }],
  ...rounding(UP),
});

export const trunc: ScalarFunction = defineScalar({
  name: "trunc",
  signature: { args: { numeric_expression: ROUNDABLE, decimal_places: BIGINT }, optional: 1, returns: firstType },
  doc: "Rounds toward zero, to a whole number or to `decimal_places`, which may be negative.",
  examples: [{ sql: "trunc(-2.789, 2)", result: "-2.78" }],
  ...rounding(TOWARD_ZERO),
});

export const round: ScalarFunction = defineScalar({
  name: "round",
  signature: { args: { numeric_expression: ROUNDABLE, decimal_places: BIGINT }, optional: 1, returns: roundedType },
  doc: "Rounds to a whole number or to `decimal_places`, which may be negative. Halves go away from zero.",
  examples: [{ sql: "round(2.5)", result: "3.0" }, { sql: "round(1234.567::DECIMAL(8, 3), 1)", result: "1234.6" }],
  ...rounding(NEAREST),
});

/** The places to round to, where they are the same for all rows. */
function constantPlaces([, places]: readonly Argument[]): number | undefined {
  if (places === undefined) return 0;
  return places.constant === undefined || places.constant === null ? undefined : Number(places.constant);
}

/** A decimal keeps its places, and gains a digit for the carry. One that has no room for it gives up a place. */
function wholeType([type]: readonly DataType[]): DataType {
  if (type.kind !== "decimal" || type.scale <= 0) return type;
  if (type.precision === MAX_PRECISION[type.bits]) return { ...type, scale: type.scale - 1 };
  return { ...type, precision: type.precision + 1 };
}

/** A decimal loses the places that are rounded away. Where it loses none, it gains a digit for the carry. */
function roundedType([type]: readonly DataType[], args: readonly Argument[]): DataType {
  const places = constantPlaces(args);
  if (places !== undefined && Math.abs(places + 0.5) > 2 ** 31) {
    throw new QuernError("plan", `Cannot round to ${args[1].constant} decimal places`);
  }
  if (type.kind !== "decimal") return type;
  if (places === undefined || (type.scale === 0 && places < 0)) {
    return { ...type, precision: Math.min(type.precision + 1, MAX_PRECISION[type.bits]) };
  }
  const leastScale = type.scale < 0 ? -MAX_PRECISION[type.bits] : 0;
  return { ...type, scale: Math.min(type.scale, Math.max(places, leastScale)) };
}

function rounding(direction: Direction): Pick<ScalarDefinition, "numeric" | "prepare"> {
  return {
    numeric: (site) => site.returns.kind === "decimal" ? decimalForm(direction, site) : floatForm(direction, site),
    prepare: (site) =>
      site.returns.kind === "decimal" ? decimalRounder(direction, site) : floatRounder(direction, site),
  };
}

/** Ten to more than this power is beyond every double. */
const MAX_FLOAT_PLACES = 308;

function floatForm({ float, scaledFloat }: Direction, { args, returns }: CallSite): NumericForm | undefined {
  const places = constantPlaces(args);
  if (places === 0) return { reads: [0], apply: float };
  if (places === undefined || places < 0 || places > MAX_FLOAT_PLACES || bitsOf(returns) !== 64) return undefined;
  return scaledFloat && { reads: [0], apply: scaledFloat, constants: [scaleFactor(places)] };
}

function floatRounder({ float }: Direction, { returns }: CallSite): RowFunction {
  const narrow = bitsOf(returns) === 32 ? Math.fround : (x: number): number => x;
  return (x: number, places: Exact = 0) => {
    if (places === 0 || !Number.isFinite(x)) return float(x);
    const factor = narrow(scaleFactor(Math.min(Math.abs(Number(places)), MAX_FLOAT_PLACES + 1)));
    if (places < 0) return factor === Infinity ? 0 * x : narrow(float(narrow(x / factor)) * factor);
    const scaled = narrow(x * factor);
    return hasFraction(scaled) ? narrow(float(scaled) / factor) : x;
  };
}

function decimalForm({ divideSafe }: Direction, { args, returns }: CallSite): NumericForm | undefined {
  const places = constantPlaces(args);
  const { scale } = valueType(args[0].type) as TypeOf<"decimal">;
  if (places === undefined || places >= scale || scale - places > 15) return undefined;
  const divisor = scaleFactor(scale - places);
  const multiplier = scaleFactor((returns as TypeOf<"decimal">).scale - places);
  const bound = (size: number): number =>
    size + divisor > Number.MAX_SAFE_INTEGER ? Infinity : Math.ceil(size / divisor) * multiplier;
  return { reads: [0], apply: divideSafe, constants: [divisor, multiplier], bound };
}

function decimalRounder({ divide }: Direction, { args, returns }: CallSite): RowFunction {
  const { scale, precision } = valueType(args[0].type) as TypeOf<"decimal">;
  const resultScale = (returns as TypeOf<"decimal">).scale;
  const [min, max] = exactRange(returns);
  return (value: Exact, wantedPlaces: Exact = 0) => {
    if (wantedPlaces >= scale) return value;
    // Dropping more digits than the value can have changes nothing further.
    const places = Math.max(Number(wantedPlaces), Math.min(resultScale, scale - precision - 1));
    const rounded = multiplyExact(divide(value, powerOfTen(scale - places)), powerOfTen(resultScale - places));
    if (rounded >= min && rounded <= max) return rounded;
    throw new QuernError("execution", `Rounding ${formatDecimal(value, scale)} overflows ${typeName(returns)}`);
  };
}
