// Reduces a scan's filters to what statistics can rule out.
import type { CallExpr, Expr } from "../../plan/expr.ts";
import { keepsValues, underlyingColumn } from "../../plan/expr_properties.ts";
import { isComparisonOperator, MIRRORED } from "../../types/comparison.ts";
import { ALWAYS, type Condition } from "../../types/condition.ts";
import { isCompound } from "../../types/data_type.ts";
import type { Layout } from "../expr/evaluator.ts";
import type { KeyFilter } from "./key_filter.ts";

/** A longer list would cost more to test against each page's statistics than it could save. */
const MAX_LISTED_VALUES = 1000;

/** A condition that holds for every row that passes the filters. */
export function scanCondition(filters: readonly Expr[], keyFilters: readonly KeyFilter[], layout: Layout): Condition {
  const fromJoins = keyFilters.flatMap(({ column, keys }) =>
    keys.conditions.map((part) => ({ ...part, column: layout.get(column)! }))
  );
  const conditions = [...filters.map((filter) => conditionOf(filter, layout)), ...fromJoins];
  return { kind: "all", conditions: conditions.filter((condition) => condition !== ALWAYS) };
}

function positionOf(expr: Expr, layout: Layout): number | undefined {
  return isCompound(expr.type) ? undefined : layout.get(underlyingColumn(expr) ?? NaN);
}

function conditionOf(expr: Expr, layout: Layout): Condition {
  switch (expr.kind) {
    case "and":
    case "or": {
      const conditions = expr.operands.map((operand) => conditionOf(operand, layout));
      if (expr.kind === "and") return { kind: "all", conditions };
      return conditions.includes(ALWAYS) || conditions.length > MAX_LISTED_VALUES
        ? ALWAYS
        : { kind: "any", conditions };
    }
    case "column":
      return { kind: "oneOf", column: layout.get(expr.column.id)!, values: [true] };
    case "inList": {
      const column = positionOf(expr.operand, layout);
      const values = expr.list.flatMap((item) => item.kind === "literal" ? [item.value] : []);
      if (column === undefined || values.length < expr.list.length || values.length > MAX_LISTED_VALUES) return ALWAYS;
      return { kind: "oneOf", column, values: values.filter((value) => value !== null) };
    }
    case "call":
      return callCondition(expr, layout);
    default:
      return ALWAYS;
  }
}

function callCondition({ name, args }: CallExpr, layout: Layout): Condition {
  if (args.length === 0) return ALWAYS;
  const swapped = args[0].kind === "literal" && args.length === 2;
  const [subject, operand] = swapped ? [args[1], args[0]] : args;
  const column = positionOf(subject, layout);
  if (column === undefined) return ALWAYS;
  if (name === "is null" || name === "is not null") {
    return { kind: name === "is null" ? "isNull" : "isNotNull", column };
  }
  if (!isComparisonOperator(name) || operand.kind !== "literal" || operand.value === null) return ALWAYS;
  if (!keepsValues(operand.type, subject.type)) return ALWAYS;
  const op = swapped ? MIRRORED[name] : name;
  return op === "="
    ? { kind: "oneOf", column, values: [operand.value] }
    : { kind: "compare", column, op, value: operand.value };
}
