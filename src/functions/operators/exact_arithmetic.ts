// Arithmetic on whole counts: integers, decimals' digits, days and ticks. It takes the quickest of four ways that is
// exact: a fused loop, the words of wide values, doubles that are checked row by row, and BigInt.
import { QuernError } from "../../common/errors.ts";
import { type DataType, type TypeOf, valueType } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import {
  addExact,
  divideExact,
  multiplyExact,
  powerOfTen,
  remainderExact,
  subtractExact,
} from "../../types/exact_math.ts";
import { NANOS_PER_DAY, tickNanos } from "../../types/moment.ts";
import { typeName } from "../../types/type_name.ts";
import { type Exact, exact } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { checkedExactVector, isWithin, limitsOf, safeDoublesOf } from "../../vector/checked_exact.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { valueAt } from "../../vector/values.ts";
import type { Vector } from "../../vector/vector.ts";
import type { CallSite, Kernel } from "../function.ts";
import { nullsOfAny } from "../operands.ts";
import type { ArithmeticSymbol } from "./arithmetic_types.ts";
import { combineDoubles } from "./float_arithmetic.ts";
import { wordArithmetic } from "./word_arithmetic.ts";

const OPERATIONS: Readonly<Record<ArithmeticSymbol, (a: Exact, b: Exact) => Exact>> = {
  "+": addExact,
  "-": subtractExact,
  "*": multiplyExact,
  "/": divideExact,
  "%": remainderExact,
};

// Adding 0 turns -0 into 0.
const PLAIN: Readonly<Record<ArithmeticSymbol, NumericForm>> = {
  "+": { apply: (a, b) => a + b, primitive: "a + b" },
  "-": { apply: (a, b) => a - b, primitive: "a - b" },
  "*": { apply: (a, b) => a * b + 0, primitive: "a * b + 0" },
  "/": { apply: (a, b) => Math.trunc(a / b) + 0 },
  "%": { apply: (a, b) => a - Math.trunc(a / b) * b },
};

/** The same, with each operand first multiplied by its factor. A product never has factors. */
const SCALED: Readonly<Partial<Record<ArithmeticSymbol, NumericForm>>> = {
  "+": { apply: (a, b, aFactor, bFactor) => a * aFactor + b * bFactor, primitive: "a * c + b * d" },
  "-": { apply: (a, b, aFactor, bFactor) => a * aFactor - b * bFactor, primitive: "a * c - b * d" },
  "/": { apply: (a, b, aFactor, bFactor) => Math.trunc(a * aFactor / (b * bFactor)) + 0 },
  "%": { apply: (a, b, aFactor, bFactor) => a * aFactor % (b * bFactor) + 0 },
};

/** What each operand is multiplied by, so that the operation gives counts of the result's unit. */
function factorsOf(symbol: ArithmeticSymbol, { args, returns }: CallSite): readonly Exact[] {
  const types = args.map((arg) => valueType(arg.type));
  if (returns.kind === "date") return types.map(({ kind }) => kind === "int" ? NANOS_PER_DAY / tickNanos(returns) : 1);
  if (returns.kind !== "decimal" || symbol === "*") return [1, 1];
  const [left, right] = types as TypeOf<"decimal">[];
  if (symbol !== "/") return [powerOfTen(returns.scale - left.scale), powerOfTen(returns.scale - right.scale)];
  const shift = returns.scale - left.scale + right.scale;
  return shift >= 0 ? [powerOfTen(shift), 1] : [1, powerOfTen(-shift)];
}

export function exactForm(symbol: ArithmeticSymbol, site: CallSite): NumericForm | undefined {
  const [aFactor, bFactor] = factorsOf(symbol, site);
  if (typeof aFactor !== "number" || typeof bFactor !== "number") return undefined;
  if (symbol === "-" && limitsOf(site.returns).min === 0) return undefined;
  const divisor = site.args[1].constant;
  const divides = symbol === "/" || symbol === "%";
  if (divides && (typeof divisor !== "number" || divisor === 0)) return undefined;

  function bound(aSize: number, bSize: number): number {
    const a = aSize * (aFactor as number);
    const b = (divides ? Math.abs(divisor as number) : bSize) * (bFactor as number);
    if (Math.max(a, b) > Number.MAX_SAFE_INTEGER) return Infinity;
    if (divides) return symbol === "/" ? Math.ceil(a / b) : Math.min(a, b);
    return symbol === "*" ? a * b : a + b;
  }

  if (aFactor === 1 && bFactor === 1) return { ...PLAIN[symbol], bound };
  return { ...SCALED[symbol]!, constants: [aFactor, bFactor], bound };
}

export function exactKernel(symbol: ArithmeticSymbol, site: CallSite): Kernel {
  const type = site.returns;
  const factors = factorsOf(symbol, site);
  const limits = limitsOf(type);

  function compute(a: Exact, b: Exact): Exact {
    if (b === 0 && (symbol === "/" || symbol === "%")) throw new QuernError("execution", "Cannot divide by zero");
    const result = OPERATIONS[symbol](multiplyExact(a, factors[0]), multiplyExact(b, factors[1]));
    if (isWithin(result, limits)) return result;
    const [left, right] = [a, b].map((value, i) => describeValue(value, site.args[i].type));
    return overflow(`${left} ${symbol} ${right}`, result, site);
  }

  return (args) => {
    const [left, right] = args;
    const nulls = nullsOfAny(args);
    const inWords = wordArithmetic(symbol, args, factors, type, nulls);
    if (inWords !== undefined) return inWords;
    const results = combineDoubles(symbol, scaledDoubles(left, factors[0]), scaledDoubles(right, factors[1]));
    for (let row = 0; row < results.length; row++) results[row] = Math.trunc(results[row]) + 0;
    const recompute = (row: number): Exact => compute(valueAt(left, row) as Exact, valueAt(right, row) as Exact);
    return checkedExactVector(type, results, nulls, recompute);
  };
}

/** The values times a factor, with NaN where that is no safe integer. */
function scaledDoubles(vector: Vector, factor: Exact): Float64Array {
  const values = safeDoublesOf(vector);
  if (factor === 1) return values;
  const multiplier = Number(factor);
  const products = scratch.float64(values.length);
  for (let row = 0; row < values.length; row++) {
    const product = values[row] * multiplier;
    products[row] = Math.abs(product) <= Number.MAX_SAFE_INTEGER ? product : NaN;
  }
  return products;
}

/** Deals with a result that its type cannot hold: an error, unless it is an integer and the settings say to wrap. */
export function overflow(expression: string, result: Exact, { returns, settings }: CallSite): Exact {
  if (returns.kind !== "int") throw overflowError(expression, returns);
  if (!settings["execution.wrap_integer_overflow"]) {
    throw overflowError(expression, returns).with({
      option: "execution.wrap_integer_overflow",
      hint: "Cast to a wider type, or set execution.wrap_integer_overflow to wrap around.",
    });
  }
  return wrapInteger(BigInt(result), returns);
}

export function overflowError(expression: string, type: DataType): QuernError {
  return new QuernError("execution", `${expression} overflows ${typeName(type)}`);
}

/** The lowest bits of a value, as an integer of a type. */
export function wrapInteger(value: bigint, { bits, signed }: TypeOf<"int">): Exact {
  return exact(signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
}
