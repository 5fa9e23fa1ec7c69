// The SQL that is sent to ClickHouse. It means what the plan does only under `SETTINGS`.
import { nodesOf } from "../../plan/copy_plan.ts";
import type { AggregateExpr, CallExpr, WindowExpr } from "../../plan/expr.ts";
import type { Plan, ScanPlan } from "../../plan/plan.ts";
import { someExpr } from "../../plan/walk_expr.ts";
import { exprsOf } from "../../plan/walk_plan.ts";
import { atom, type Fragment } from "../../sql/unparser/fragment.ts";
import { unparseFor } from "../../sql/unparser/mod.ts";
import type { Target } from "../../sql/unparser/target.ts";
import { typeName } from "../../types/type_name.ts";
import { FileTable, fileTablesOf } from "../file_tables.ts";
import { RemoteTable } from "../sources.ts";
import { isFloat, mayDivideByZero, writeCall, writeSummary } from "./calls.ts";
import type { ClickHouseColumn } from "./catalog.ts";
import { type FileAccess, writeFiles, writePartition } from "./files.ts";
import { clickHouseType, identifier, noForm, qualifiedName, writeCast, writeValue } from "./values.ts";

/** Those that an answer depends on, whatever the server's defaults. */
export const SETTINGS: readonly string[] = [
  "enable_analyzer = 1",
  "join_use_nulls = 1",
  "join_default_strictness = 'ALL'",
  "union_default_mode = 'DISTINCT'",
  "cast_keep_nullable = 1",
  "precise_float_parsing = 1",
  "transform_null_in = 0",
  "short_circuit_function_evaluation = 'enable'",
  "aggregate_functions_null_for_empty = 0",
  "empty_result_for_aggregation_by_empty_set = 0",
  "prefer_column_name_to_alias = 0",
  "count_distinct_implementation = 'uniqExact'",
  // With it, a count over a window can fail to find its column.
  "optimize_functions_to_subcolumns = 0",
  // Each shard must see all of a join's right side, and none may be left out.
  "prefer_global_in_and_join = 1",
  "distributed_product_mode = 'global'",
  "skip_unavailable_shards = 0",
];

const CLICKHOUSE: Target = {
  repeatsNames: true,
  hasAsofJoin: false,
  hasSemiJoin: true,
  buildsRightSide: true,
  ordersUnions: false,
  dropsEmptyGroup: true,
  impliesNames: false,
  identifier,
  column: writeColumn,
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

export function writeSql(plan: Plan, access: FileAccess = {}): string {
  checkDivisions(plan);
  return unparseFor(plan, {
    ...CLICKHOUSE,
    table({ source }): string | undefined {
      if (source instanceof FileTable) return writeFiles(source, access);
      return source instanceof RemoteTable ? qualifiedName(source.definition) : undefined;
    },
    enclosesSide(side, isKept): boolean {
      // A cluster function sends its whole query to each server, where the other side might not be the same.
      const isSharedOut = access.cluster !== undefined && fileTablesOf(side).length > 0;
      return !isKept || !isOneTable(side) || isSharedOut;
    },
  });
}

/**
 * A join to a bare `Distributed` table runs on each shard. That is right only for the side whose rows are kept: each
 * shard would report the other side's rows that it alone cannot match.
 */
function isOneTable(side: Plan): boolean {
  return side.kind === "scan" || ("input" in side && isOneTable(side.input));
}

function writeColumn({ source }: ScanPlan, position: number, alias: string): Fragment | undefined {
  if (source instanceof FileTable) return writePartition(source, position, alias);
  if (!(source instanceof RemoteTable)) return undefined;
  const { name, needsCast } = source.definition.columns[position] as ClickHouseColumn;
  return needsCast ? atom(`toString(${alias}.${identifier(name)})`) : undefined;
}

/** It moves work ahead of the conditions that guard it. Only the last select list is sure to come after them all. */
function checkDivisions(plan: Plan): void {
  if (plan.kind === "project" || plan.kind === "sort" || plan.kind === "limit") return checkDivisions(plan.input);
  if (nodesOf(plan).flatMap(exprsOf).some((expr) => someExpr(expr, mayDivideByZero))) {
    noForm("a division by what may be zero, before the last select list");
  }
}

function noFormOfCall({ name, args }: CallExpr | AggregateExpr | WindowExpr): never {
  return noForm(`${name}(${args.map(({ type }) => typeName(type)).join(", ")})`);
}
