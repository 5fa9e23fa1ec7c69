// The signs and bits of numbers.
import { QuernError } from "../../common/errors.ts";
import { Bool, Float64, Int32, Utf8, valueType } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { commonType } from "../../types/coercion.ts";
import type { Exact } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { DOUBLE, INTEGER, NUMERIC, STRING } from "../type_classes.ts";

export const sign: ScalarFunction = defineScalar({
  name: "sign",
  signature: { args: { x: NUMERIC }, returns: ([type]) => type.kind === "float" ? Float64 : Int32 },
  doc: "The sign: -1, 0 or 1. Unlike `signum`, it is an integer unless `x` is a float.",
  examples: [{ sql: "sign(-42)", result: "-1" }],
  expand: ([x], { call, cast }) => cast(call("signum", x), x.type.kind === "float" ? Float64 : Int32),
});

export const signbit: ScalarFunction = defineScalar({
  name: "signbit",
  signature: { args: { x: DOUBLE }, returns: Bool },
  doc: "Whether a number is negative, or is -0.",
  examples: [{ sql: "signbit(-2.5)", result: "true" }],
  call: (x: number) => x < 0 || Object.is(x, -0),
});

export const bitCount: ScalarFunction = defineScalar({
  name: "bit_count",
  signature: [INTEGER, STRING].map((x) => ({ args: { x }, returns: Int32 })),
  doc: "The number of bits that are set in an integer, or in a text of binary digits.",
  examples: [{ sql: "bit_count(13)", result: "3" }],
  prepare({ args }) {
    const type = valueType(args[0].type);
    return type.kind === "int" ? (x: Exact) => onesIn(BigInt.asUintN(type.bits, BigInt(x)).toString(2)) : onesIn;
  },
});

function onesIn(digits: string): number {
  if (/[^01]/.test(digits)) throw new QuernError("execution", `${describeValue(digits, Utf8)} is not binary digits`);
  return digits.replaceAll("0", "").length;
}

export const xor: ScalarFunction = defineScalar({
  name: "xor",
  signature: { args: { x: INTEGER, y: INTEGER }, returns: (types) => commonType(types)! },
  doc: "The bits that are set in one integer and not in the other.",
  examples: [{ sql: "xor(5, 3)", result: "6" }],
  expand: ([x, y], { call }) => call("^", x, y),
});

export const nextafter: ScalarFunction = defineScalar({
  name: "nextafter",
  signature: { args: { x: DOUBLE, toward: DOUBLE }, returns: Float64 },
  doc: "The Float64 that follows `x` in the direction of another number.",
  examples: [{ sql: "nextafter(1, 2)", result: "1.0000000000000002" }],
  call(x: number, toward: number) {
    if (Number.isNaN(x) || Number.isNaN(toward)) return NaN;
    if (x === toward) return toward;
    if (x === 0) return Math.sign(toward) * Number.MIN_VALUE;
    const float = Float64Array.of(x);
    new BigInt64Array(float.buffer)[0] += (x < toward) === (x > 0) ? 1n : -1n;
    return float[0];
  },
});
