// A test of a date's year as a range of dates, which is cheaper, can prune a scan, and can be estimated.
import type { FunctionRegistry } from "../../functions/registry.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import { conjunction } from "../../plan/expr_properties.ts";
import { daysFromCivil } from "../../types/calendar.ts";
import { Date32 } from "../../types/data_type.ts";
import { castValue } from "../../vector/cast/mod.ts";
import { compare, type Comparison, disjunction } from "../expressions.ts";

const MAX_YEAR = 9999;

/** Undefined unless this compares `date_part('year', column)` with a literal. */
export function asYearRange({ op, left, right }: Comparison, functions: FunctionRegistry): Expr | undefined {
  if (left.kind !== "call" || left.name !== "date_part" || functions.isUserDefined("scalar", left.name)) {
    return undefined;
  }
  const [part, column] = left.args;
  if (part.kind !== "literal" || String(part.value).toLowerCase() !== "year" || column.kind !== "column") {
    return undefined;
  }
  const { type } = column;
  if (type.kind !== "date" && (type.kind !== "timestamp" || type.zone !== null)) return undefined;
  const year = right.kind === "literal" && right.type.kind === "int" ? right.value : null;
  if (typeof year !== "number" || Math.abs(year) > MAX_YEAR) return undefined;

  const [start, end] = [year, year + 1].map((first) =>
    literal(castValue(daysFromCivil(first, 1, 1), Date32, type, { lenient: true }), type)
  );
  if (start.value === null || end.value === null) return undefined;
  switch (op) {
    case "<":
    case ">=":
      return compare(column, op, start);
    case "<=":
      return compare(column, "<", end);
    case ">":
      return compare(column, ">=", end);
    case "=":
      return conjunction([compare(column, ">=", start), compare(column, "<", end)]);
    case "<>":
      return disjunction([compare(column, "<", start), compare(column, ">=", end)]);
  }
}
