import { Bool, type DataType, Int64, isExact } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { negateExact } from "../../types/exact_math.ts";
import { isValidInterval, negateInterval } from "../../types/interval.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { isWithin, limitsOf } from "../../vector/checked_exact.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { flatten, nullsOf } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import { type BooleanVector, booleanVector, constantVector, type Nulls, type Vector } from "../../vector/vector.ts";
import { defineScalar, type RowFunction } from "../define_scalar.ts";
import type { CallSite, Documented, ScalarFunction } from "../function.ts";
import { overflow, overflowError } from "./exact_arithmetic.ts";
import { operatorSignature } from "./operator_signature.ts";

const NEGATE_FLOAT: NumericForm = { apply: (value) => -value };
const NEGATE_EXACT: NumericForm = { apply: (value) => 0 - value, bound: (size) => size };
const NOT: NumericForm = { apply: (truth) => truth ^ 1 };

const negate = defineScalar({
  name: "negate",
  doc: "Changes the sign of a signed number, an interval, a duration or a timestamp's distance from 1970. " +
    "It is written `-x`.",
  examples: [{ sql: "-(2 + 3)", result: "-5" }],
  signature: operatorSignature("-", 1, ["a signed number", "Interval", "Duration", "Timestamp"], ([operand]) => {
    const type = operand.type.kind === "null" ? Int64 : operand.type;
    return hasSign(type) ? { args: [type], returns: type } : undefined;
  }),
  numeric({ returns }) {
    if (returns.kind === "float") return NEGATE_FLOAT;
    return isExact(returns) ? NEGATE_EXACT : undefined;
  },
  prepare: negation,
});

function hasSign(type: DataType): boolean {
  return type.kind === "int"
    ? type.signed
    : ["float", "decimal", "interval", "duration", "timestamp"].includes(type.kind);
}

function negation(site: CallSite): RowFunction {
  const type = site.returns;
  const spell = (value: Value): string => `-(${describeValue(value, type)})`;
  if (type.kind === "float") return NEGATE_FLOAT.apply;
  if (type.kind === "interval") {
    return (interval: Interval) => {
      const result = negateInterval(interval);
      if (!isValidInterval(result, type)) throw overflowError(spell(interval), type);
      return result;
    };
  }
  return (value: Exact) => {
    const result = negateExact(value);
    return isWithin(result, limitsOf(type)) ? result : overflow(spell(value), result, site);
  };
}

const not = defineScalar({
  name: "not",
  doc: "Turns true into false and false into true.",
  examples: [{ sql: "NOT (1 > 2)", result: "true" }],
  signature: operatorSignature("NOT", 1, ["Boolean"], ([{ type }]) => {
    return type.kind === "boolean" || type.kind === "null" ? { args: [Bool], returns: Bool } : undefined;
  }),
  numeric: () => NOT,
  kernel: () => ([operand]) => {
    const { values, nulls } = flatten(operand) as BooleanVector;
    return booleanVector(inverted(values), nulls);
  },
});

function inverted(truths: Uint8Array): Uint8Array {
  const results = scratch.uint8(truths.length);
  for (let row = 0; row < truths.length; row++) results[row] = truths[row] ^ 1;
  return results;
}

function defineNullTest(name: string, wantsNull: boolean, doc: Omit<Documented, "name">): ScalarFunction {
  return defineScalar({
    name,
    ...doc,
    strict: false,
    signature: operatorSignature(name, 1, ["Any"], ([{ type }]) => ({ args: [type], returns: Bool, nullable: false })),
    kernel: () => ([operand], length) => {
      const nulls = operand.type.kind === "union" ? unionMemberNulls(operand) : nullsOf(operand);
      if (nulls === null) return constantVector(Bool, !wantsNull, length);
      return booleanVector(wantsNull ? nulls : inverted(nulls));
    },
  });
}

/** A union counts as NULL when the member that it holds is. */
function unionMemberNulls(unions: Vector): Nulls {
  const nulls = scratch.uint8(unions.length);
  for (let row = 0; row < nulls.length; row++) {
    const value = valueAt(unions, row) as readonly Value[] | null;
    nulls[row] = +(value === null || value[1 + (value[0] as number)] === null);
  }
  return nulls;
}

export const UNARY_OPERATORS: readonly ScalarFunction[] = [
  negate,
  not,
  defineNullTest("is null", true, {
    doc: "Tells whether a value is NULL.",
    examples: [{ sql: "(1 + NULL) IS NULL", result: "true" }],
  }),
  defineNullTest("is not null", false, {
    doc: "Tells whether a value is anything but NULL.",
    examples: [{ sql: "'' IS NOT NULL", result: "true" }],
  }),
];
