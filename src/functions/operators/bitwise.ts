import { commonNumericType } from "../../types/coercion.ts";
import { type DataType, Int64, type TypeOf, UInt64 } from "../../types/data_type.ts";
import { floorDivideExact, multiplyExact, truncateToExact } from "../../types/exact_math.ts";
import type { Exact } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { isWithin, limitsOf } from "../../vector/checked_exact.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { wideVector } from "../../vector/vector.ts";
import { narrow, wordsFor } from "../../vector/wide.ts";
import { wordsOf } from "../../vector/wide_math.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Documented, ScalarFunction, Signature } from "../function.ts";
import { nullsOfAny } from "../operands.ts";
import { wrapInteger } from "./exact_arithmetic.ts";
import { operatorSignature } from "./operator_signature.ts";

function integerSignature(symbol: string): Signature {
  return operatorSignature(symbol, 2, ["Integer, Integer"], (operands) => {
    const types = operands.map(({ type }) => type).filter((type) => type.kind !== "null");
    if (!types.every((type) => type.kind === "int")) return undefined;
    const common: DataType = commonNumericType(types[0] ?? Int64, types.at(-1) ?? Int64);
    const type = common.kind === "int" ? common : UInt64;
    return { args: [type, type], returns: type };
  });
}

/** Operands that fit 32 bits give a result with no more significant bits than they have. */
function boundOfBits(a: number, b: number): number {
  const size = Math.max(a, b);
  return size < 2 ** 31 ? 2 ** (32 - Math.clz32(size)) : Infinity;
}

function defineBitwise(symbol: string, apply: NumericForm["apply"], doc: Omit<Documented, "name">): ScalarFunction {
  return defineScalar({
    name: symbol,
    ...doc,
    signature: integerSignature(symbol),
    numeric: () => ({ apply, bound: boundOfBits }),
    kernel: ({ returns }) => (args) => {
      const words = wordsFor(returns);
      const [a, b] = args.map((arg) => wordsOf(arg, words));
      const results = scratch.int32(a.length);
      for (let at = 0; at < a.length; at++) results[at] = apply(a[at], b[at]);
      return narrow(wideVector(returns, words, results, nullsOfAny(args)));
    },
  });
}

/** Two to the power of a shift count, which is taken modulo the width of the type. */
function shiftFactor(count: Exact, type: DataType): number {
  const lowBits = typeof count === "number" ? count : Number(BigInt.asUintN(8, count));
  return 2 ** (lowBits & ((type as TypeOf<"int">).bits - 1));
}

const shiftedLeft = (value: number, _count: number, factor: number): number => value * factor;
const shiftedRight = (value: number, _count: number, factor: number): number => Math.floor(value / factor);

const shiftLeft = defineScalar({
  name: "<<",
  doc: "Shifts an integer's bits to the left. Those that leave its width are lost.",
  examples: [{ sql: "5 << 3", result: "40" }],
  signature: integerSignature("<<"),
  numeric({ args, returns }) {
    if (typeof args[1].constant !== "number") return undefined;
    const factor = shiftFactor(args[1].constant, returns);
    return { apply: shiftedLeft, constants: [factor], bound: (size) => size * factor };
  },
  prepare: ({ returns }) => (value: Exact, count: Exact) => {
    const product = multiplyExact(value, truncateToExact(shiftFactor(count, returns))!);
    return isWithin(product, limitsOf(returns)) ? product : wrapInteger(BigInt(product), returns as TypeOf<"int">);
  },
});

const shiftRight = defineScalar({
  name: ">>",
  doc: "Shifts an integer's bits to the right, keeping its sign.",
  examples: [{ sql: "-9 >> 1", result: "-5" }],
  signature: integerSignature(">>"),
  numeric({ args, returns }) {
    if (typeof args[1].constant !== "number") return undefined;
    const factor = shiftFactor(args[1].constant, returns);
    return { apply: shiftedRight, constants: [factor], bound: (size) => Math.ceil(size / factor) };
  },
  prepare: ({ returns }) => (value: Exact, count: Exact) =>
    floorDivideExact(value, truncateToExact(shiftFactor(count, returns))!),
});

export const BITWISE_OPERATORS: readonly ScalarFunction[] = [
  defineBitwise("&", (a, b) => a & b, {
    doc: "Keeps the bits that are set in both integers.",
    examples: [{ sql: "12 & 10", result: "8" }],
  }),
  defineBitwise("|", (a, b) => a | b, {
    doc: "Keeps the bits that are set in either integer.",
    examples: [{ sql: "12 | 10", result: "14" }],
  }),
  defineBitwise("^", (a, b) => a ^ b, {
    doc: "Keeps the bits that are set in just one of two integers.",
    examples: [{ sql: "12 ^ 10", result: "6" }],
  }),
  shiftLeft,
  shiftRight,
];
