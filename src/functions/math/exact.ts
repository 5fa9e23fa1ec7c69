// Functions that keep integers and decimals exact.
import { QuernError } from "../../common/errors.ts";
import { commonType } from "../../types/coercion.ts";
import { type DataType, Int64, valueType } from "../../types/data_type.ts";
import { divideExact, multiplyExact, negateExact, remainderExact } from "../../types/exact_math.ts";
import { typeName } from "../../types/type_name.ts";
import { type Exact, exactRange } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction, Signature } from "../function.ts";
import { BIGINT, DECIMAL, firstType, NUMERIC } from "../type_classes.ts";

export const abs: ScalarFunction = defineScalar({
  name: "abs",
  signature: { args: { numeric_expression: NUMERIC }, returns: firstType },
  doc: "The absolute value.",
  examples: [{ sql: "abs(-5)", result: "5" }],
  numeric: ({ returns }) => returns.kind === "float" ? { apply: Math.abs } : { apply: Math.abs, bound: (size) => size },
  prepare({ returns }) {
    if (returns.kind === "float") return Math.abs;
    const checked = overflowCheck("abs", returns);
    return (value: Exact) => checked(magnitudeOf(value));
  },
});

/** The greatest number whose factorial is an Int64. */
const MAX_FACTORIAL = 20;

export const factorial: ScalarFunction = defineScalar({
  name: "factorial",
  signature: { args: { numeric_expression: BIGINT }, returns: Int64 },
  doc: "The product of the whole numbers from 1 to the argument, which must be from 0 to 20.",
  examples: [{ sql: "factorial(5)", result: "120" }],
  call(n: Exact) {
    if (n < 0) throw new QuernError("execution", `The factorial of a negative number is undefined: ${n}`);
    if (n > MAX_FACTORIAL) throw new QuernError("execution", `factorial(${n}) overflows Int64`);
    let product: Exact = 1;
    for (let factor = 2; factor <= n; factor++) product = multiplyExact(product, factor);
    return product;
  },
});

/** Two integers as Int64s, or two decimals at one scale. */
const TWO_EXACTS: Signature = {
  forms: ["expression_x: Integer | Decimal, expression_y: Integer | Decimal"],
  parameterNames: ["expression_x", "expression_y"],
  resolve(args) {
    const types = args.map(({ type }) => DECIMAL.coerce(valueType(type)) ?? BIGINT.coerce(valueType(type)));
    if (types.length !== 2 || !types.every((type) => type !== undefined)) return undefined;
    const common = commonType(types);
    return common && { args: [common, common], returns: common };
  },
};

export const gcd: ScalarFunction = defineScalar({
  name: "gcd",
  aliases: ["greatest_common_divisor"],
  signature: TWO_EXACTS,
  doc: "The greatest common divisor.",
  examples: [{ sql: "gcd(12, -18)", result: "6" }],
  prepare({ returns }) {
    const checked = overflowCheck("gcd", returns);
    return (a: Exact, b: Exact) => checked(greatestDivisor(a, b));
  },
});

export const lcm: ScalarFunction = defineScalar({
  name: "lcm",
  aliases: ["least_common_multiple"],
  signature: TWO_EXACTS,
  doc: "The least common multiple.",
  examples: [{ sql: "lcm(4, 6)", result: "12" }],
  prepare({ returns }) {
    const checked = overflowCheck("lcm", returns);
    return (a: Exact, b: Exact) =>
      a === 0 ? 0 : checked(magnitudeOf(multiplyExact(divideExact(a, greatestDivisor(a, b)), b)));
  },
});

function magnitudeOf(value: Exact): Exact {
  return value < 0 ? negateExact(value) : value;
}

function greatestDivisor(a: Exact, b: Exact): Exact {
  return b === 0 ? magnitudeOf(a) : greatestDivisor(b, remainderExact(a, b));
}

/** Passes on a result that is not negative, if the type holds it. */
function overflowCheck(name: string, type: DataType): (result: Exact) => Exact {
  const [, max] = exactRange(type);
  return (result) => {
    if (result > max) throw new QuernError("execution", `The result of ${name} overflows ${typeName(type)}`);
    return result;
  };
}
