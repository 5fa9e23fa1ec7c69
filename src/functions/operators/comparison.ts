import { comparisonType } from "../../types/coercion.ts";
import { Bool, type DataType, isExact, valueType } from "../../types/data_type.ts";
import { tickNanos } from "../../types/moment.ts";
import { parseMoment } from "../../types/temporal_text.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { nullsOf } from "../../vector/take.ts";
import { booleanVector, type Nulls } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, CallSite, Documented, ScalarFunction, Signature } from "../function.ts";
import { nullsOfAny } from "../operands.ts";
import { compareVectors, EQUAL, GREATER, LESS } from "./compare_vectors.ts";
import { operatorSignature } from "./operator_signature.ts";

/** A comparison as branch-free arithmetic. */
interface Tests {
  /** Right for exact values. */
  readonly plain: NumericForm;
  /** Right for floats too: NaN is greatest and equals itself. */
  readonly float: NumericForm["apply"];
}

function comparisonSignature(symbol: string, nullable?: false): Signature {
  return operatorSignature(symbol, 2, ["two values that have a common type"], ([left, right]) => {
    const common = comparisonType(left.type, right.type);
    if (common === undefined) return undefined;
    const type = typeForConstant(left, right) ?? typeForConstant(right, left) ?? common;
    return { args: [type, type], returns: Bool, onlyCompares: true, ...(nullable === undefined ? {} : { nullable }) };
  });
}

/** The type of a timestamp, if it holds the constant text that it is compared with. That spares it a cast. */
function typeForConstant({ constant, type }: Argument, other: Argument): DataType | undefined {
  if (constant === undefined || constant === null) return undefined;
  if (type.kind !== "string" || other.type.kind !== "timestamp") return undefined;
  const moment = parseMoment((constant as string).trim());
  const isWholeTicks = moment === undefined || moment.nanos % tickNanos(other.type) === 0;
  return isWholeTicks ? other.type : undefined;
}

function numericForm({ args }: CallSite, { plain, float }: Tests): NumericForm | undefined {
  const type = valueType(args[0].type);
  if (type.kind === "float") return { apply: float };
  return type.kind === "boolean" || isExact(type) ? plain : undefined;
}

/** `accepted` holds a bit for each order that makes the comparison true. */
function defineComparison(
  symbol: string,
  accepted: number,
  tests: Tests,
  doc: Omit<Documented, "name">,
): ScalarFunction {
  return defineScalar({
    name: symbol,
    ...doc,
    signature: comparisonSignature(symbol),
    numeric: (site) => numericForm(site, tests),
    kernel: () => (args) => booleanVector(compareVectors(args[0], args[1], accepted), nullsOfAny(args)),
  });
}

function defineDistinctness(name: string, distinct: boolean, doc: Omit<Documented, "name">): ScalarFunction {
  return defineScalar({
    name,
    ...doc,
    strict: false,
    signature: comparisonSignature(name.toUpperCase(), false),
    kernel: () => ([left, right]) => {
      const truths = compareVectors(left, right, distinct ? LESS | GREATER : EQUAL);
      return booleanVector(withNullsCompared(truths, nullsOf(left), nullsOf(right), +distinct));
    },
  });
}

/** Overwrites the rows in which a side is NULL, which equals NULL and nothing else. */
function withNullsCompared(truths: Uint8Array, leftNulls: Nulls, rightNulls: Nulls, ifDistinct: number): Uint8Array {
  if (leftNulls === null && rightNulls === null) return truths;
  for (let row = 0; row < truths.length; row++) {
    const nullCount = (leftNulls?.[row] ?? 0) + (rightNulls?.[row] ?? 0);
    if (nullCount > 0) truths[row] = nullCount === 1 ? ifDistinct : 1 - ifDistinct;
  }
  return truths;
}

export const COMPARISON_OPERATORS: readonly ScalarFunction[] = [
  defineComparison("=", EQUAL, {
    plain: { apply: (a, b) => +(a === b), primitive: "a === b" },
    float: (a, b) => +(a === b) | (+(a !== a) & +(b !== b)),
  }, {
    doc: "Tells whether two values are equal. NaN equals itself, and so does a NULL within a list or struct.",
    examples: [{ sql: "[1, NULL] = [1, NULL]", result: "true" }],
  }),
  defineComparison("<>", LESS | GREATER, {
    plain: { apply: (a, b) => +(a !== b), primitive: "a !== b" },
    float: (a, b) => +(a !== b) & (+(a === a) | +(b === b)),
  }, {
    doc: "Tells whether two values differ. It is also written `!=`.",
    examples: [{ sql: "0.0 <> -0.0", result: "false" }],
  }),
  defineComparison("<", LESS, {
    plain: { apply: (a, b) => +(a < b), primitive: "a < b" },
    float: (a, b) => +!(a >= b) & +(a === a),
  }, {
    doc: "Tells whether the left value comes first. Strings go by code point; lists and structs item by item.",
    examples: [{ sql: "'Z' < 'a'", result: "true" }],
  }),
  defineComparison("<=", LESS | EQUAL, {
    plain: { apply: (a, b) => +(a <= b), primitive: "a <= b" },
    float: (a, b) => +(a <= b) | +(b !== b),
  }, {
    doc: "Tells whether the left value comes first or equals the right.",
    examples: [{ sql: "DATE '2024-05-01' <= '2024-05-01'", result: "true" }],
  }),
  defineComparison(">", GREATER, {
    plain: { apply: (a, b) => +(a > b), primitive: "a > b" },
    float: (a, b) => +!(a <= b) & +(b === b),
  }, {
    doc: "Tells whether the left value comes last. NaN comes after every other float.",
    examples: [{ sql: "'NaN'::DOUBLE > 'inf'::DOUBLE", result: "true" }],
  }),
  defineComparison(">=", GREATER | EQUAL, {
    plain: { apply: (a, b) => +(a >= b), primitive: "a >= b" },
    float: (a, b) => +(a >= b) | +(a !== a),
  }, {
    doc: "Tells whether the left value comes last or equals the right.",
    examples: [{ sql: "10 >= '9'", result: "true" }],
  }),
  defineDistinctness("is distinct from", true, {
    doc: "Tells whether two values differ, with NULL as a value like any other.",
    examples: [{ sql: "1 IS DISTINCT FROM NULL", result: "true" }],
  }),
  defineDistinctness("is not distinct from", false, {
    doc: "Tells whether two values are equal, with NULL as a value like any other.",
    examples: [{ sql: "NULL IS NOT DISTINCT FROM NULL", result: "true" }],
  }),
];
