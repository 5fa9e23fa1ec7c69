// Logical plans as indented text. No column id shows, so that plans of the same shape print the same.
import { subqueriesOf } from "./copy_plan.ts";
import type { Column, Expr } from "./expr.ts";
import type { AggregatePlan, JoinPlan, Plan, ScanPlan } from "./plan.ts";
import { printColumn, printExpr, printSortKey, printTableName } from "./print_expr.ts";
import { inputsOf } from "./walk_plan.ts";

/** How many rows of a `VALUES` list are shown. */
const SHOWN_ROWS = 5;

/** One line for each node, with its subqueries and inputs beneath it. */
export function printPlan(plan: Plan): string {
  const lines: string[] = [];
  const visit = (node: Plan, indent: string): void => {
    lines.push(indent + describeNode(node));
    for (const subquery of subqueriesOf(node)) {
      lines.push(`${indent}  Subquery:`);
      visit(subquery, `${indent}    `);
    }
    for (const input of inputsOf(node)) visit(input, `${indent}  `);
  };
  visit(plan, "");
  return lines.join("\n");
}

/** The node alone, on one line. */
export function describeNode(plan: Plan): string {
  switch (plan.kind) {
    case "scan":
      return describeScan(plan);
    case "values": {
      if (plan.rows.length === 0) return "EmptyRelation";
      const rows = plan.rows.slice(0, SHOWN_ROWS).map((row) => `(${list(row)})`);
      return `Values: ${rows.join(", ")}${plan.rows.length > SHOWN_ROWS ? `, ... (${plan.rows.length} rows)` : ""}`;
    }
    case "filter":
      return `Filter: ${printExpr(plan.predicate)}`;
    case "project":
      return `Projection: ${plan.exprs.map((expr, i) => describeOutput(expr, plan.schema[i])).join(", ")}`;
    case "alias":
      return `SubqueryAlias: ${plan.name}`;
    case "aggregate":
      return `Aggregate: groupBy=[${describeKeys(plan)}], aggr=[${list(plan.aggregates)}]`;
    case "window":
      return `Window: ${list(plan.calls)}`;
    case "join":
      return describeJoin(plan);
    case "sort": {
      const fetch = plan.fetch === null ? "" : `, fetch=${plan.fetch}`;
      return `Sort: ${plan.keys.map((key) => printSortKey(key)).join(", ")}${fetch}`;
    }
    case "limit":
      return `Limit: skip=${describeCount(plan.skip) ?? 0}, fetch=${describeCount(plan.fetch) ?? "None"}`;
    case "union":
      return "Union";
    case "unnest": {
      const lists = plan.lists.map((id) => printColumn(plan.input.schema.find((column) => column.id === id)!));
      return `Unnest: ${lists.join(", ")}${plan.preserveNulls ? ", preserving NULLs" : ""}`;
    }
    case "with":
      return `With: ${plan.name}`;
    case "recursive":
      return `RecursiveQuery: ${plan.name}, distinct=${plan.distinct}`;
    case "reference":
      return `Reference: ${plan.name} projection=[${names(plan.schema)}]`;
  }
}

function list(exprs: readonly Expr[]): string {
  return exprs.map(printExpr).join(", ");
}

function names(columns: readonly Column[]): string {
  return columns.map(({ name }) => name).join(", ");
}

function describeScan({ table, source, projection, schema, filters, limit, whyReadHere }: ScanPlan): string {
  const parts = [`TableScan: ${printTableName(table)} projection=[${names(schema)}]`];
  if (filters.length > 0) parts.push(`filters=[${list(filters)}]`);
  if (limit !== null) parts.push(`fetch=${limit}`);
  if (whyReadHere) parts.push(`read here=[${whyReadHere}]`);
  if (source.describeQuery) parts.push(source.describeQuery(projection));
  return parts.join(", ");
}

function describeOutput(expr: Expr, column: Column): string {
  const text = printExpr(expr);
  return text === printColumn(column) ? text : `${text} AS ${column.name}`;
}

function describeKeys({ keys, groupingSets }: AggregatePlan): string {
  if (groupingSets === null) return list(keys);
  return `GROUPING SETS (${groupingSets.map((set) => `(${list(set.map((i) => keys[i]))})`).join(", ")})`;
}

function describeJoin({ type, keys, filter, lateral, order }: JoinPlan): string {
  const prefix = lateral ? "Lateral " : "";
  if (type === "inner" && keys.length === 0 && filter === null) return `${prefix}Cross Join`;
  const equalities = keys.map(({ left, right, nullsEqual }) =>
    `${printExpr(left)} ${nullsEqual ? "IS NOT DISTINCT FROM" : "="} ${printExpr(right)}`
  );
  const parts = [`${prefix}${type[0].toUpperCase()}${type.slice(1)} Join:`, equalities.join(", ")];
  if (filter) parts.push(`Filter: ${printExpr(filter)}`);
  if (order) parts.push(`Order: ${order.map((key) => printSortKey(key)).join(", ")}`);
  return parts.filter(Boolean).join(" ");
}

function describeCount(count: Expr | null): string | undefined {
  if (count === null) return undefined;
  return count.kind === "literal" ? count.value?.toString() : printExpr(count);
}
