// A scan's conditions, in a form that a provider can turn into a request of its own.
import { QuernError } from "../common/errors.ts";
import type { Expr } from "../plan/expr.ts";
import { type ComparisonOperator, isComparisonOperator, MIRRORED } from "../types/comparison.ts";
import { compareValues } from "../types/value.ts";
import { valueWriter } from "../values/from_js.ts";
import type { Untyped } from "../values/js_types.ts";
import { type ValueOptions, valueReader } from "../values/to_js.ts";

/** A condition on columns and constants. No constant is NULL. As in SQL, a NULL meets no test but `isNull`. */
export type Filter =
  | {
    readonly kind: "compare";
    readonly column: string;
    readonly operator: ComparisonOperator;
    readonly value: Untyped;
  }
  | { readonly kind: "in" | "notIn"; readonly column: string; readonly values: readonly Untyped[] }
  | { readonly kind: "like"; readonly column: string; readonly pattern: string }
  | { readonly kind: "isNull" | "isNotNull"; readonly column: string }
  | { readonly kind: "and" | "or"; readonly filters: readonly Filter[] };

/** The filter that means just what a condition does, if there is one. */
export function filterOf(condition: Expr, options: ValueOptions): Filter | undefined {
  switch (condition.kind) {
    case "and":
    case "or": {
      const filters = condition.operands.map((operand) => filterOf(operand, options));
      return filters.every((filter) => filter !== undefined) ? { kind: condition.kind, filters } : undefined;
    }
    case "column":
      return { kind: "compare", column: condition.column.name, operator: "=", value: true };
    case "inList": {
      const values = condition.list.map((item) => constantOf(item, options));
      if (condition.operand.kind !== "column" || values.includes(undefined)) return undefined;
      return { kind: "in", column: condition.operand.column.name, values };
    }
    case "call":
      return condition.name === "not"
        ? negationOf(condition.args[0], options)
        : testOf(condition.name, condition.args, options);
    default:
      return undefined;
  }
}

function negationOf(condition: Expr, options: ValueOptions): Filter | undefined {
  if (condition.kind === "column") {
    return { kind: "compare", column: condition.column.name, operator: "=", value: false };
  }
  const filter = filterOf(condition, options);
  return filter?.kind === "in" ? { ...filter, kind: "notIn" } : undefined;
}

function testOf(name: string, args: readonly Expr[], options: ValueOptions): Filter | undefined {
  const [first, second] = args;
  if (isComparisonOperator(name) && first.kind === "literal" && second.kind === "column") {
    return testOf(MIRRORED[name], [second, first], options);
  }
  if (first?.kind !== "column") return undefined;
  const column = first.column.name;
  if (name === "is null" || name === "is not null") {
    return { kind: name === "is null" ? "isNull" : "isNotNull", column };
  }
  const value = args.length === 2 ? constantOf(second, options) : undefined;
  if (value === undefined) return undefined;
  if (name === "like") return { kind: "like", column, pattern: value as string };
  return isComparisonOperator(name) ? { kind: "compare", column, operator: name, value } : undefined;
}

/** Undefined for what JavaScript would hold or compare differently: NULL, NaN, or a time between two milliseconds. */
function constantOf(expr: Expr, options: ValueOptions): unknown {
  if (expr.kind !== "literal" || expr.value === null || Number.isNaN(expr.value)) return undefined;
  try {
    const value = valueReader(expr.type, options)(expr.value);
    return compareValues(valueWriter(expr.type)(value), expr.value) === 0 ? value : undefined;
  } catch (error) {
    if (error instanceof QuernError) return undefined;
    throw error;
  }
}
