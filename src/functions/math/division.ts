// Quotients and remainders by name.
import { type DataType, Float64, Int64 } from "../../types/data_type.ts";
import { QuernError } from "../../common/errors.ts";
import { floorMod } from "../../types/calendar.ts";
import type { Exact } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { resolveArithmetic } from "../operators/arithmetic_types.ts";
import type { Overload } from "../signature.ts";
import { BIGINT, DOUBLE, NUMERIC } from "../type_classes.ts";

const TWO_DOUBLES = { args: { x: DOUBLE, y: DOUBLE }, returns: Float64 };

function likeOperator(symbol: "/" | "%"): Overload {
  return { args: { x: NUMERIC, y: NUMERIC }, returns: ([x, y]): DataType => resolveArithmetic(symbol, x, y)!.returns };
}

export const div: ScalarFunction = defineScalar({
  name: "div",
  signature: likeOperator("/"),
  doc: "The quotient, rounded toward zero.",
  examples: [{ sql: "div(-7, 2)", result: "-3" }],
  expand([x, y], { call }) {
    const quotient = call("/", x, y);
    return quotient.type.kind === "int" ? quotient : call("trunc", quotient);
  },
});

export const mod: ScalarFunction = defineScalar({
  name: "mod",
  signature: likeOperator("%"),
  doc: "The remainder, with the sign of `x`. It is the same as `x % y`.",
  examples: [{ sql: "mod(-7, 2)", result: "-1" }],
  expand: ([x, y], { call }) => call("%", x, y),
});

export const fdiv: ScalarFunction = defineScalar({
  name: "fdiv",
  signature: TWO_DOUBLES,
  doc: "The quotient, rounded down.",
  examples: [{ sql: "fdiv(-7, 2)", result: "-4.0" }],
  expand: ([x, y], { call }) => call("floor", call("/", x, y)),
});

export const fmod: ScalarFunction = defineScalar({
  name: "fmod",
  signature: TWO_DOUBLES,
  doc: "The remainder, with the sign of `y`.",
  examples: [{ sql: "fmod(-7, 2)", result: "1.0" }],
  numeric: () => ({ apply: floorMod }),
  call: floorMod,
});

export const widthBucket: ScalarFunction = defineScalar({
  name: "width_bucket",
  signature: { args: { x: DOUBLE, low: DOUBLE, high: DOUBLE, count: BIGINT }, returns: Int64 },
  doc: "Which of `count` equal buckets from `low` to `high` a number falls in, from 1. " +
    "Before them it is 0, and after them `count + 1`.",
  examples: [{ sql: "width_bucket(35, 0, 100, 10)", result: "4" }],
  call(x: number, low: number, high: number, count: Exact) {
    if (typeof count !== "number" || count < 1 || low === high || !Number.isFinite(high - low) || Number.isNaN(x)) {
      throw new QuernError("execution", `width_bucket cannot place ${x} among ${count} buckets from ${low} to ${high}`);
    }
    if (low < high ? x < low : x > low) return 0;
    if (low < high ? x >= high : x <= high) return count + 1;
    return Math.min(count, Math.floor(count * ((x - low) / (high - low))) + 1);
  },
});
