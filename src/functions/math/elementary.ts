// Functions of one float that are defined everywhere, if only as NaN.
import { Float64 } from "../../types/data_type.ts";
import { roundFloat } from "../../types/float.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { firstType } from "../type_classes.ts";
import { bitsOf, REAL, widestFloat } from "./floats.ts";

/** A function that keeps a Float32 a Float32. Its example is `name(argument)`. */
function elementary(
  name: string,
  onDouble: (x: number) => number,
  doc: string,
  [argument, result]: readonly [string, string],
): ScalarFunction {
  const onSingle = (x: number): number => Math.fround(onDouble(x));
  return defineScalar({
    name,
    signature: { args: { numeric_expression: REAL }, returns: firstType },
    doc,
    examples: [{ sql: `${name}(${argument})`, result }],
    numeric: ({ returns }) => ({ apply: bitsOf(returns) === 32 ? onSingle : onDouble }),
    prepare: ({ returns }) => bitsOf(returns) === 32 ? onSingle : onDouble,
  });
}

export const sin: ScalarFunction = elementary("sin", Math.sin, "The sine of an angle in radians.", ["pi() / 2", "1.0"]);
export const cos: ScalarFunction = elementary("cos", Math.cos, "The cosine of an angle in radians.", ["0", "1.0"]);
export const tan: ScalarFunction = elementary("tan", Math.tan, "The tangent of an angle in radians.", ["0", "0.0"]);
export const cot: ScalarFunction = elementary("cot", cotangent, "The cotangent of an angle in radians.", ["0", "inf"]);
export const asin: ScalarFunction = elementary("asin", Math.asin, "The arc sine, in radians.", ["0", "0.0"]);
export const acos: ScalarFunction = elementary("acos", Math.acos, "The arc cosine, in radians.", ["1", "0.0"]);
export const atan: ScalarFunction = elementary("atan", Math.atan, "The arc tangent, in radians.", ["0", "0.0"]);
export const sinh: ScalarFunction = elementary("sinh", Math.sinh, "The hyperbolic sine.", ["0", "0.0"]);
export const cosh: ScalarFunction = elementary("cosh", Math.cosh, "The hyperbolic cosine.", ["0", "1.0"]);
export const tanh: ScalarFunction = elementary("tanh", Math.tanh, "The hyperbolic tangent.", ["100", "1.0"]);
export const asinh: ScalarFunction = elementary("asinh", Math.asinh, "The inverse hyperbolic sine.", ["0", "0.0"]);
export const acosh: ScalarFunction = elementary("acosh", Math.acosh, "The inverse hyperbolic cosine.", ["1", "0.0"]);
export const atanh: ScalarFunction = elementary("atanh", Math.atanh, "The inverse hyperbolic tangent.", ["1", "inf"]);
export const degrees: ScalarFunction = elementary("degrees", toDegrees, "Radians as degrees.", ["pi()", "180.0"]);
export const radians: ScalarFunction = elementary("radians", toRadians, "Degrees as radians.", ["180", `${Math.PI}`]);
export const cbrt: ScalarFunction = elementary("cbrt", Math.cbrt, "The cube root.", ["27", "3.0"]);
export const exp: ScalarFunction = elementary("exp", Math.exp, "e to a power.", ["0", "1.0"]);
export const ln: ScalarFunction = elementary("ln", Math.log, "The natural logarithm.", ["1", "0.0"]);
export const log2: ScalarFunction = elementary("log2", Math.log2, "The logarithm to base 2.", ["8", "3.0"]);
export const log10: ScalarFunction = elementary("log10", Math.log10, "The logarithm to base 10.", ["100", "2.0"]);
export const signum: ScalarFunction = elementary("signum", signOf, "The sign: -1, 0 or 1.", ["-42", "-1.0"]);

function cotangent(x: number): number {
  return 1 / Math.tan(x);
}

function toDegrees(x: number): number {
  return x * (180 / Math.PI);
}

function toRadians(x: number): number {
  return x * (Math.PI / 180);
}

function signOf(x: number): number {
  return Math.sign(x) + 0;
}

export const atan2: ScalarFunction = defineScalar({
  name: "atan2",
  signature: { args: { expression_y: REAL, expression_x: REAL }, returns: widestFloat },
  doc: "The angle of the point (x, y), in radians.",
  examples: [{ sql: "degrees(atan2(1, 0))", result: "90.0" }],
  numeric: ({ returns }) => bitsOf(returns) === 64 ? { apply: Math.atan2 } : undefined,
  prepare: ({ returns }) => (y: number, x: number) => roundFloat(Math.atan2(y, x), bitsOf(returns)),
});

export const pi: ScalarFunction = defineScalar({
  name: "pi",
  signature: { args: {}, returns: Float64 },
  doc: "The constant π.",
  examples: [{ sql: "pi()", result: "3.141592653589793" }],
  call: () => Math.PI,
});
