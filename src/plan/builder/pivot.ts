// PIVOT, which is an aggregate with a filtered call for each new column.
import { QuernError } from "../../common/errors.ts";
import { Int64, Utf8 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { columnsReadAtAnyDepth } from "../copy_plan.ts";
import { type AggregateExpr, columnExpr, type ColumnId, type Expr, literal } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { exprName } from "../print_expr.ts";
import { rewriteExpr, someExpr } from "../walk_expr.ts";
import { buildAggregate, buildGroups, hasAggregate } from "./aggregate.ts";
import { buildAggregateCall } from "./aggregate_call.ts";
import { buildCall } from "./call.ts";
import { buildCast } from "./cast.ts";
import { collated, collationKey } from "./collation.ts";
import type { BuildContext } from "./context.ts";
import { buildDistinct } from "./distinct.ts";
import { replaceParts } from "./expr_map.ts";
import { buildLogical } from "./operators.ts";
import { type Output, outputName, outputsOf, projectNode } from "./output.ts";
import { buildProject } from "./project.ts";
import { buildFilter, buildLimit } from "./relation.ts";
import { buildSort } from "./sort.ts";

export const MAX_PIVOT_COLUMNS = 10_000;

/** With more cells than this, it pays to aggregate first and to test the groups, instead of each row. */
const MAX_CELLS_TESTED_BY_ROW = 8;

/** The aggregates whose result for no rows is known: 0 for `count`, and otherwise NULL. */
const PLAIN_AGGREGATES: ReadonlySet<string> = new Set(["count", "sum", "avg", "min", "max", "median", "first_value"]);

/** A value of a key, and what it adds to the names of its columns. */
export interface PivotValue {
  readonly expr: Expr;
  readonly name: string;
}

export interface Pivot {
  /** There are columns for each way to take one value of every key. */
  readonly on: readonly { readonly expr: Expr; readonly values: readonly PivotValue[] }[];
  /** Expressions of aggregates. */
  readonly using: readonly Output[];
  /** By default, the columns that the rest does not read. */
  readonly groupBy?: readonly Output[];
}

/** One value of each key. */
type Cell = readonly PivotValue[];

export function buildPivot(context: BuildContext, input: Plan, { on, using, groupBy }: Pivot): Plan {
  const plain = using.find(({ expr }) => !hasAggregate(expr));
  if (plain) throw new QuernError("plan", `PIVOT needs an aggregate, such as sum(x), but got ${exprName(plain.expr)}`);
  if (on.reduce((count, { values }) => count * values.length, using.length) > MAX_PIVOT_COLUMNS) {
    const hint = "List the values that you need with IN, or filter the rows first.";
    throw new QuernError("resources", `PIVOT would make more than ${MAX_PIVOT_COLUMNS} columns`, { hint });
  }
  const keys = groupBy ?? columnsNotRead(input, [...on, ...using]);
  const cells = on.reduce<Cell[]>((cells, { values }) => cells.flatMap((cell) => values.map((v) => [...cell, v])), [
    [],
  ]);
  const isPlain = (part: Expr): boolean =>
    part.kind !== "aggregate" ||
    (PLAIN_AGGREGATES.has(part.name) && !context.functions.isUserDefined("aggregate", part.name));
  const isStaged = cells.length > MAX_CELLS_TESTED_BY_ROW &&
    !using.some(({ expr }) => someExpr(expr, (part) => !isPlain(part)));
  const uses = [...keys, ...on, ...using].map(({ expr }) => expr);
  const stage = isStaged ? buildGroups(context, input, { keys: [...keys, ...on] }, uses) : undefined;
  const staged = (expr: Expr): Expr => stage?.rewrite(expr) ?? expr;
  const onExprs = on.map(({ expr }) => staged(expr));

  function within(cell: Cell, call: AggregateExpr): Expr {
    const tests = cell.map(({ expr }, i) => buildMatchesValue(context, onExprs[i], expr));
    if (tests.length === 0) return call;
    if (!stage) return { ...call, filter: buildLogical("and", call.filter ? [...tests, call.filter] : tests) };
    const only = buildAggregateCall(context, "first_value", [staged(call)], { filter: buildLogical("and", tests) });
    return call.name === "count" ? buildCall(context, "coalesce", [only, literal(0, Int64)]) : only;
  }

  const outputs = cells.flatMap((cell) =>
    using.map(({ expr, name }) => {
      const suffix = name ?? (using.length > 1 || cell.length === 0 ? unqualifiedName(expr) : []);
      return {
        expr: replaceParts(expr, (part) => part.kind === "aggregate" ? within(cell, part) : undefined),
        name: cell.map(({ name }) => name).concat(suffix).join("_"),
      };
    })
  );
  const stagedKeys = keys.map((key) => stage ? { expr: staged(key.expr), name: outputName(key) } : key);
  return buildAggregate(context, stage?.plan ?? input, { keys: stagedKeys }, outputs);
}

/** The input's columns that none of the expressions reads. */
export function columnsNotRead(input: Plan, readers: readonly Output[]): Output[] {
  const read = readers.reduce((ids, { expr }) => columnsReadAtAnyDepth(expr, ids), new Set<ColumnId>());
  return outputsOf(input.schema.filter(({ id }) => !read.has(id)));
}

function buildMatchesValue(context: BuildContext, key: Expr, value: Expr): Expr {
  if (value.kind === "literal" && value.value === null) return buildCall(context, "is null", [key]);
  return buildCall(context, "=", collated([key, value]));
}

function unqualifiedName(expr: Expr): string {
  const unqualify = (part: Expr): Expr =>
    part.kind === "column" ? columnExpr({ ...part.column, relation: null }) : part;
  return exprName(rewriteExpr(expr, unqualify));
}

/** A query for the values that a key has, but for NULL, in the order of their text. `pivotValuesOf` reads its rows. */
export function buildValuesOfKey(context: BuildContext, input: Plan, key: Expr): Plan {
  const values = buildDistinct(buildProject(context, input, [{ expr: key, name: "value" }]));
  const value = columnExpr(values.schema[0]);
  const known = buildFilter(values, buildCall(context, "is not null", [value]));
  const order = { expr: collationKey(buildCast(value, Utf8)), descending: false, nullsFirst: false };
  return buildListedValues(buildSort(known, [order]));
}

/** The same for the values in a query's one column, in their own order. */
export function buildListedValues(query: Plan): Plan {
  if (query.schema.length !== 1) {
    throw new QuernError("plan", `The query after IN must give one column, but gives ${query.schema.length}`);
  }
  const value = columnExpr(query.schema[0]);
  const named = projectNode(query, [{ expr: value }, { expr: buildCast(value, Utf8), name: "name" }]);
  return buildLimit(named, { fetch: literal(MAX_PIVOT_COLUMNS + 1, Int64) });
}

/** The values in the rows of one of those queries, each once. */
export function pivotValuesOf(query: Plan, rows: readonly (readonly Value[])[]): PivotValue[] {
  const byName = new Map(rows.map(([value, name]) => [name as string | null, value]));
  return [...byName].map(([name, value]) => ({ expr: literal(value, query.schema[0].type), name: name ?? "NULL" }));
}
