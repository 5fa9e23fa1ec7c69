import type { TypeOf } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { roundedFloatVector } from "../../vector/cast/float_kernels.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import type { Kernel } from "../function.ts";
import { doublesOf, nullsOfAny } from "../operands.ts";
import type { ArithmeticSymbol } from "./arithmetic_types.ts";

const FLOAT64_FORMS: Readonly<Record<ArithmeticSymbol, NumericForm>> = {
  "+": { apply: (a, b) => a + b, primitive: "a + b" },
  "-": { apply: (a, b) => a - b, primitive: "a - b" },
  "*": { apply: (a, b) => a * b, primitive: "a * b" },
  "/": { apply: (a, b) => a / b, primitive: "a / b" },
  "%": { apply: (a, b) => a % b },
};

const FLOAT32_FORMS: Readonly<Record<ArithmeticSymbol, NumericForm>> = {
  "+": { apply: (a, b) => Math.fround(a + b) },
  "-": { apply: (a, b) => Math.fround(a - b) },
  "*": { apply: (a, b) => Math.fround(a * b) },
  "/": { apply: (a, b) => Math.fround(a / b) },
  "%": FLOAT64_FORMS["%"],
};

export function floatForm(symbol: ArithmeticSymbol, { bits }: TypeOf<"float">): NumericForm | undefined {
  if (bits === 16) return undefined;
  return (bits === 64 ? FLOAT64_FORMS : FLOAT32_FORMS)[symbol];
}

export function floatKernel(symbol: ArithmeticSymbol, type: TypeOf<"float">): Kernel {
  return (args) =>
    roundedFloatVector(type, combineDoubles(symbol, doublesOf(args[0]), doublesOf(args[1])), nullsOfAny(args));
}

/** Applies an operator to each pair of doubles. One loop for each, since a call a row would cost more than the work. */
export function combineDoubles(symbol: ArithmeticSymbol, a: Float64Array, b: Float64Array): Float64Array {
  const results = scratch.float64(a.length);
  switch (symbol) {
    case "+":
      for (let row = 0; row < a.length; row++) results[row] = a[row] + b[row];
      return results;
    case "-":
      for (let row = 0; row < a.length; row++) results[row] = a[row] - b[row];
      return results;
    case "*":
      for (let row = 0; row < a.length; row++) results[row] = a[row] * b[row];
      return results;
    case "/":
      for (let row = 0; row < a.length; row++) results[row] = a[row] / b[row];
      return results;
    case "%":
      for (let row = 0; row < a.length; row++) results[row] = a[row] % b[row];
      return results;
  }
}
