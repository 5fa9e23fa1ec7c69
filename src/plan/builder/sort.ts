// Ordering, which may read columns that were not selected, and DISTINCT ON.
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import { Int64 } from "../../types/data_type.ts";
import { columnsReadAtAnyDepth } from "../copy_plan.ts";
import { type Column, columnExpr, type ColumnId, type Expr, idsOf, literal, type SortKey } from "../expr.ts";
import type { Plan, ProjectPlan, SortPlan } from "../plan.ts";
import { printColumn } from "../print_expr.ts";
import { mapInputs } from "../walk_plan.ts";
import { buildWindowCall } from "./aggregate_call.ts";
import { buildCall } from "./call.ts";
import { collationKey } from "./collation.ts";
import type { BuildContext } from "./context.ts";
import { ExprMap, formKey } from "./expr_map.ts";
import { type Output, outputsOf, projectNode } from "./output.ts";
import { buildProject, extractCalls } from "./project.ts";
import { buildFilter } from "./relation.ts";
import { extractWindows } from "./window.ts";

/** The columns that a projection just beneath has dropped, which a sort may still read. */
export function droppedColumns(plan: Plan): Column[] {
  if (plan.kind === "filter" || plan.kind === "limit" || plan.kind === "sort") return droppedColumns(plan.input);
  if (plan.kind !== "project") return [];
  const kept = idsOf(plan.schema);
  return [...plan.input.schema, ...droppedColumns(plan.input)].filter(({ id }) => !kept.has(id));
}

/** The keys may read the input's columns and its `droppedColumns`. */
export function buildSort(input: Plan, keys: readonly SortKey[], options: Pick<SortPlan, "keepsTies"> = {}): Plan {
  if (keys.length === 0) return input;
  const read = keys.reduce((ids, { expr }) => columnsReadAtAnyDepth(expr, ids), new Set<ColumnId>());
  for (const { id } of input.schema) read.delete(id);
  const widened = read.size === 0 ? input : carry(input, droppedColumns(input).filter(({ id }) => read.has(id)));
  const { plan, exprs } = extractCalls(widened, keys.map(({ expr }) => expr), "ORDER BY");
  const sort: Plan = {
    kind: "sort",
    input: plan,
    keys: keys.map((key, i) => ({ ...key, expr: exprs[i] })),
    fetch: null,
    schema: plan.schema,
    ...options,
  };
  return plan === input ? sort : projectNode(sort, outputsOf(input.schema));
}

/** The plan, made to give some of its dropped columns too. */
function carry(plan: Plan, columns: readonly Column[]): Plan {
  const present = idsOf(plan.schema);
  const missing = columns.filter(({ id }) => !present.has(id));
  if (missing.length === 0) return plan;
  const widened = mapInputs(plan, (input) => carry(input, missing));
  if (widened.kind !== "project") return widened;
  return { ...widened, exprs: [...widened.exprs, ...missing.map(columnExpr)], schema: [...widened.schema, ...missing] };
}

/** Refuses a key that reads a column which `DISTINCT` has done away with. */
export function checkDistinctOrder(project: ProjectPlan, key: Expr): void {
  const read = columnsReadAtAnyDepth(key);
  const lost = droppedColumns(project).find(({ id }) => read.has(id));
  if (lost) throw new QuernError("plan", `With DISTINCT, ORDER BY "${printColumn(lost)}" must be in the select list`);
}

/** The outputs for the first row, in the order of `keys`, of each set of rows that agree in `on`. */
export function buildDistinctOn(
  context: BuildContext,
  input: Plan,
  written: readonly Expr[],
  outputs: readonly Output[],
  keys: readonly SortKey[] = [],
): Plan {
  const on = written.map(collationKey);
  if (on.length === 0) throw new QuernError("plan", "DISTINCT ON needs at least one expression");
  const chosen = new ExprMap<true>(formKey);
  for (const expr of on) chosen.intern(expr, () => true);
  if (!keys.slice(0, on.length).every(({ expr }) => chosen.get(expr))) {
    throw new QuernError("plan", "ORDER BY must begin with the expressions of DISTINCT ON");
  }
  const given = [...on, ...keys.map(({ expr }) => expr), ...outputs.map(({ expr }) => expr)];
  const { plan, exprs } = extractCalls(input, given, "DISTINCT ON");
  const order = keys.map((key, i) => ({ ...key, expr: exprs[on.length + i] }));
  const window = { partitionBy: exprs.slice(0, on.length), orderBy: order.slice(on.length) };
  const numbered = extractWindows(plan, [buildWindowCall(context, "row_number", [], window)]);
  const firsts = buildFilter(numbered.plan, buildCall(context, "=", [numbered.exprs[0], literal(1, Int64)]));
  const results = outputs.map(({ name }, i) => ({ name, expr: exprs[on.length + keys.length + i] }));
  return buildProject(context, buildSort(firsts, order), results);
}

/** Where NULLs go for a sort key that does not say. */
export function nullsFirstByDefault(descending: boolean, settings: Settings): boolean {
  const defaults = { nulls_max: descending, nulls_min: !descending, nulls_first: true, nulls_last: false };
  return defaults[settings["sql_parser.default_null_ordering"]];
}
