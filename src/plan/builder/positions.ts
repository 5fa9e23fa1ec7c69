// Rows that are chosen by their places in an order.
import { Int64 } from "../../types/data_type.ts";
import { type Expr, literal, type SortKey } from "../expr.ts";
import type { Plan, SortPlan } from "../plan.ts";
import { buildWindowCall } from "./aggregate_call.ts";
import { buildCall } from "./call.ts";
import type { BuildContext } from "./context.ts";
import { buildLogical } from "./operators.ts";
import { outputsOf, projectNode } from "./output.ts";
import { buildFilter, buildLimit } from "./relation.ts";
import { buildSort } from "./sort.ts";
import { extractRepeatedCalls } from "./volatile.ts";
import { extractWindows } from "./window.ts";

/** A row's position, from 1. Without keys it is in the order that the rows come in. */
export function buildRowNumber(context: BuildContext, orderBy: readonly SortKey[] = []): Expr {
  return buildWindowCall(context, "row_number", [], { partitionBy: [], orderBy });
}

/** A filter whose condition may hold window calls. */
export function buildRowsWhere(input: Plan, condition: Expr): Plan {
  const { plan, exprs } = extractWindows(input, [condition]);
  const kept = buildFilter(plan, exprs[0]);
  return plan === input ? kept : projectNode(kept, outputsOf(input.schema));
}

/** The last `count` rows, in their order. */
export function buildTail(context: BuildContext, input: Plan, count: Expr): Plan {
  const { plan, exprs: [position] } = extractWindows(input, [buildRowNumber(context)]);
  const sorted = (rows: Plan, descending: boolean): Plan =>
    buildSort(rows, [{ expr: position, descending, nullsFirst: false }]);
  return projectNode(sorted(buildLimit(sorted(plan, true), { fetch: count }), false), outputsOf(input.schema));
}

/** `fetch` rows after the first `skip`, and any more that tie with the last. `ordered` is what `ORDER BY` gave. */
export function buildLimitWithTies(context: BuildContext, ordered: Plan, skip: Expr | undefined, fetch: Expr): Plan {
  if (ordered.kind === "project") return { ...ordered, input: buildLimitWithTies(context, ordered.input, skip, fetch) };
  const { input, keys, schema } = ordered as SortPlan;
  const call = (name: string, ...args: Expr[]): Expr => buildCall(context, name, args);
  // The rank and the sort both read the keys, and must see the same values.
  const written = keys.map(({ expr }) => expr);
  const { plan, exprs } = extractRepeatedCalls(input, [...written, ...written]);
  const orderBy = keys.map((key, i) => ({ ...key, expr: exprs[i] }));
  const rank = buildWindowCall(context, "rank", [], { partitionBy: [], orderBy });
  const zero = literal(0, Int64);
  const last = skip ? call("+", call("coalesce", skip, zero), fetch) : fetch;
  const isWithin = buildLogical("and", [call(">", fetch, zero), call("<=", rank, last)]);
  const kept = buildRowsWhere(plan, buildLogical("or", [call("is null", fetch), isWithin]));
  return projectNode(buildLimit(buildSort(kept, orderBy), { skip }), outputsOf(schema));
}
