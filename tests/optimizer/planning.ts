// Plans SQL over tables that have statistics but no rows.
import assert from "node:assert/strict";
import { withoutPauses } from "../../src/common/pausing.ts";
import { DEFAULT_SETTINGS } from "../../src/common/settings.ts";
import { evaluateConstant } from "../../src/exec/mod.ts";
import { BUILTIN_FUNCTIONS } from "../../src/functions/builtins.ts";
import { optimize, type OptimizeOptions } from "../../src/optimizer/mod.ts";
import type { Expr } from "../../src/plan/expr.ts";
import type { Plan } from "../../src/plan/plan.ts";
import { describeNode } from "../../src/plan/print_plan.ts";
import type { TableSource } from "../../src/plan/table_source.ts";
import { inputsOf } from "../../src/plan/walk_plan.ts";
import type { ObjectName, Query } from "../../src/sql/ast.ts";
import { bindQuery } from "../../src/sql/binder/mod.ts";
import { parseStatements } from "../../src/sql/parser/mod.ts";
import { Date32, decimalType, type Field, field, Int32, Int64, Utf8View } from "../../src/types/data_type.ts";
import type { ColumnStatistics } from "../../src/types/statistics.ts";

function table(rowCount: number | undefined, fields: Field[], columns: ColumnStatistics[] = []): TableSource {
  return { fields, statistics: () => ({ rowCount, columns }), scan: () => assert.fail("Planning reads no rows") };
}

const integers = (...names: string[]) => names.map((name) => field(name, Int64));
const upTo = (max: number) => ({ min: 1, max, nullCount: 0 });

const TABLES = new Map([
  ["t", table(5, integers("a", "b", "c"))],
  ["u", table(5, integers("x", "y"))],
  ["v", table(5, [field("k", Int64, false), field("w", Int64)])],
  ["typed", table(5, [field("i", Int32), field("d", decimalType(6, 2)), field("day", Date32), field("s", Utf8View)])],
  ["stream", table(undefined, integers("n"))],
  ["wide", table(5, integers(...Array.from({ length: 5000 }, (_, i) => `c${i}`)))],
  ["sales", table(1e7, integers("item", "shop", "amount"), [upTo(1e5), upTo(2000), upTo(100)])],
  ["stock", table(4e5, integers("item", "shop", "held"), [upTo(1e5), upTo(2000), upTo(100)])],
  ["items", table(1e5, integers("id", "kind"), [upTo(1e5), upTo(500)])],
  ["shops", table(2000, integers("id", "town"), [upTo(2000), upTo(50)])],
]);

function contextWith(enabled: boolean) {
  const environment = { settings: { ...DEFAULT_SETTINGS, "optimizer.enabled": enabled }, now: 0n };
  const base = { functions: BUILTIN_FUNCTIONS, environment };
  const resolve = ({ parts: [{ text }] }: ObjectName) => ({ name: { table: text }, source: TABLES.get(text)! });
  return { ...base, evaluate: (expr: Expr) => evaluateConstant(expr, base), table: resolve };
}

export function bound(sql: string): Plan {
  return bindQuery(contextWith(true), parseStatements(sql, { dialect: "generic" })[0] as Query);
}

export function optimized(sql: string, options: Partial<OptimizeOptions> & { enabled?: boolean } = {}): Plan {
  return withoutPauses(optimize(bound(sql), { ...contextWith(options.enabled ?? true), ...options }));
}

/** The plan in short: without literals' types, projections that only pick columns, or building the right side. */
export function outline(plan: Plan, indent = ""): string[] {
  if (plan.kind === "project" && plan.exprs.every(({ kind }) => kind === "column")) return outline(plan.input, indent);
  const text = describeNode(plan).replace(/\bU?Int64\((-?\d+)\)/g, "$1").replace(
    /projection=|groupBy=\[\], |aggr=/g,
    "",
  );
  const line = indent + text + (plan.kind === "join" && plan.build === "left" ? " (builds left)" : "");
  return [line, ...inputsOf(plan).flatMap((input) => outline(input, `${indent}  `))];
}

/** Checks the outline of a query's optimized plan. `expected` may be indented as a whole. */
export function assertPlan(sql: string, expected: string): void {
  const lines = expected.split("\n").filter((line) => line.trim() !== "");
  const margin = lines[0].search(/\S/);
  assert.deepEqual(outline(optimized(sql)), lines.map((line) => line.slice(margin)));
}
