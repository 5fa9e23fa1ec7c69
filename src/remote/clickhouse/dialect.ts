// The SQL that is sent to ClickHouse. It means what the plan does only under `SETTINGS`.
import type { Settings } from "../../common/settings.ts";
import type { AggregateExpr, CallExpr, Expr, WindowExpr } from "../../plan/expr.ts";
import { mayFail } from "../../plan/expr_properties.ts";
import type { JoinPlan, Plan } from "../../plan/plan.ts";
import { constantValue } from "../../sql/unparser/postgresql/operators.ts";
import type { Target } from "../../sql/unparser/target.ts";
import { typeName } from "../../types/type_name.ts";
import type { TableDefinition } from "../engine.ts";
import type { RemoteTable } from "../sources.ts";
import { isFloat, writeCall, writeSummary } from "./calls.ts";
import { type ClickHouseColumn, tableSql } from "./catalog.ts";
import { clickHouseType, identifier, noForm, writeCast, writeValue } from "./values.ts";

/** Those that an answer depends on, whatever the server's defaults. */
export const SETTINGS: readonly string[] = [
  "enable_analyzer = 1",
  "join_use_nulls = 1",
  "join_default_strictness = 'ALL'",
  "union_default_mode = 'DISTINCT'",
  "cast_keep_nullable = 1",
  "transform_null_in = 0",
  "aggregate_functions_null_for_empty = 0",
  "empty_result_for_aggregation_by_empty_set = 0",
  "prefer_column_name_to_alias = 0",
  "count_distinct_implementation = 'uniqExact'",
  // With it, a count over a window can fail to find its column.
  "optimize_functions_to_subcolumns = 0",
  "distributed_product_mode = 'global'",
];

export const CLICKHOUSE: Target = {
  repeatsNames: true,
  hasAsofJoin: false,
  hasSemiJoin: true,
  nestsJoins: false,
  ordersUnions: false,
  impliesNames: false,
  identifier,
  table: ({ source, projection }) =>
    tableSql((source as RemoteTable).definition as TableDefinition<ClickHouseColumn>, projection),
  tableFunction: () => noForm("a table function"),
  literal: ({ value, type }) => writeValue(value, type),
  parameter: () => noForm("a parameter"),
  cast: writeCast,
  call: (call, parts) => writeCall(call, parts) ?? noFormOfCall(call),
  summary: (call, parts) => writeSummary(call, parts) ?? noFormOfCall(call),
  sortable: (value, type) => isFloat({ type }) ? noForm("an order of floats") : value,
  recursiveValue: () => noForm("a recursive query"),
  checkFullJoin: () => {},
  checkType: clickHouseType,
};

function noFormOfCall({ name, args }: CallExpr | AggregateExpr | WindowExpr): never {
  return noForm(`${name}(${args.map(({ type }) => typeName(type)).join(", ")})`);
}

export function objectionToNode(node: Plan): string | undefined {
  switch (node.kind) {
    case "values":
    case "unnest":
      return `ClickHouse is not sent ${node.kind.toUpperCase()}`;
    case "aggregate":
      if (node.groupingSets) return "ClickHouse is not sent grouping sets";
      return node.keys.some(isFloat) ? "ClickHouse groups floats by their bits" : undefined;
    case "join":
      return objectionToJoin(node);
    default:
      return undefined;
  }
}

function objectionToJoin({ type, keys, order }: JoinPlan): string | undefined {
  if (type === "mark" || type === "single" || order) return `ClickHouse has no ${type} join like Quern's`;
  return type === "inner" || keys.length > 0 ? undefined : `ClickHouse runs a ${type} join only on an equality`;
}

export function objectionToExpr(part: Expr, settings: Settings): string | undefined {
  if (part.kind === "inList" && (isFloat(part.operand) || part.list.some((item) => constantValue(item) == null))) {
    return "ClickHouse's IN differs on floats, NULL and columns";
  }
  if (guardedOperandsOf(part).some(mayFail)) return "ClickHouse would compute a value that may fail for every row";
  const mayOverflow = part.type.kind === "int" && "name" in part && ["+", "-", "*", "/", "sum"].includes(part.name);
  return mayOverflow && settings["execution.wrap_integer_overflow"] ? "integers are set to wrap" : undefined;
}

/** Those that are computed here for only some of the rows. */
function guardedOperandsOf(part: Expr): readonly Expr[] {
  if (part.kind === "coalesce") return part.operands.slice(1);
  return part.kind === "aggregate" && part.filter ? part.args : [];
}
