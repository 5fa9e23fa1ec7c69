// Roots, powers and logarithms whose arguments need care.
import { QuernError } from "../../common/errors.ts";
import { Float64 } from "../../types/data_type.ts";
import { roundFloat } from "../../types/float.ts";
import { scratch } from "../../vector/allocator.ts";
import { nullsOf } from "../../vector/take.ts";
import { numberVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { doublesOf, isNullAt, nullsOfAny } from "../operands.ts";
import { DOUBLE, firstType } from "../type_classes.ts";
import { ANY_FLOAT, bitsOf, REAL } from "./floats.ts";

export const sqrt: ScalarFunction = defineScalar({
  name: "sqrt",
  signature: { args: { numeric_expression: REAL }, returns: firstType },
  doc: "The square root. A negative number is an error.",
  examples: [{ sql: "sqrt(6.25)", result: "2.5" }],
  kernel: ({ returns }) => ([arg], length) => {
    const values = doublesOf(arg);
    const nulls = nullsOf(arg);
    const isSingle = bitsOf(returns) === 32;
    const roots = scratch.float64(length);
    for (let row = 0; row < length; row++) {
      if (values[row] < 0 && !isNullAt(nulls, row)) {
        throw new QuernError("execution", `Cannot take the square root of a negative number: ${values[row]}`);
      }
      roots[row] = isSingle ? Math.fround(Math.sqrt(values[row])) : Math.sqrt(values[row]);
    }
    return numberVector(returns, roots, nulls);
  },
});

export const power: ScalarFunction = defineScalar({
  name: "power",
  aliases: ["pow"],
  signature: { args: { base: DOUBLE, exponent: DOUBLE }, returns: Float64 },
  doc: "`base` to the power of `exponent`. Zero to a negative power is an error.",
  examples: [{ sql: "power(2, 10)", result: "1024.0" }],
  numeric({ args: [{ constant: base }, { constant: exponent }] }) {
    const cannotFail = (typeof base === "number" && base !== 0) || (typeof exponent === "number" && exponent >= 0);
    return cannotFail ? { apply: raise } : undefined;
  },
  kernel: () => (args, length) => {
    const [bases, exponents] = args.map(doublesOf);
    const nulls = nullsOfAny(args);
    const powers = scratch.float64(length);
    for (let row = 0; row < length; row++) {
      if (bases[row] === 0 && exponents[row] < 0 && !isNullAt(nulls, row)) {
        throw new QuernError("execution", "Zero to a negative power is undefined");
      }
      powers[row] = raise(bases[row], exponents[row]);
    }
    return numberVector(Float64, powers, nulls);
  },
});

/** IEEE 754's `pow`. JavaScript's differs from it on 1 to the power of NaN, and on ±1 to an infinite power. */
function raise(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

export const log: ScalarFunction = defineScalar({
  name: "log",
  signature: [
    { args: { numeric_expression: ANY_FLOAT }, returns: firstType },
    { args: { base: DOUBLE, numeric_expression: ANY_FLOAT }, returns: ([, value]) => value },
  ],
  doc: "The logarithm to `base`, which by default is 10.",
  examples: [{ sql: "log(1000)", result: "3.0" }, { sql: "log(2, 64)", result: "6.0" }],
  numeric({ args, returns }) {
    if (bitsOf(returns) !== 64) return undefined;
    return { apply: args.length === 1 ? commonLogarithm : logarithm };
  },
  prepare({ args, returns }) {
    const narrow = (x: number): number => roundFloat(x, bitsOf(returns));
    const logOf = (base: number, x: number): number => narrow(logarithm(narrow(base), x));
    return args.length === 1 ? (x: number) => logOf(10, x) : logOf;
  },
});

function commonLogarithm(x: number): number {
  return logarithm(10, x);
}

/** A quotient of logarithms can just miss the exponent of an exact power, so that is tried too. */
function logarithm(base: number, x: number): number {
  const quotient = Math.log(x) / Math.log(base);
  const whole = Math.round(quotient);
  return Math.abs(quotient - whole) < 1e-12 && Math.abs(base ** whole / x - 1) <= Number.EPSILON / 2 ? whole : quotient;
}
