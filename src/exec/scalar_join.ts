// Joins to a single row, as a scalar subquery gives. Its values become constants, which a scan can test and prune by.
import { bindings, substitute } from "../optimizer/expressions.ts";
import { simplifyCondition } from "../optimizer/simplify/mod.ts";
import { columnExpr, type Expr, literal } from "../plan/expr.ts";
import { conjunction, conjunctsOf } from "../plan/expr_properties.ts";
import { valueAt } from "../vector/values.ts";
import { evaluateConstant } from "./expr/compile.ts";
import type { Pipelines } from "./pipeline/pipeline.ts";
import type { JoinNode, PhysicalPlan } from "./plan/physical_plan.ts";
import type { Query } from "./query.ts";
import type { KeyFilter } from "./scan/key_filter.ts";

/** The pipelines of a join that `buildsOneRow`. */
export async function* scalarJoinPipelines(
  query: Query,
  { id, columns, build, probe, filter }: JoinNode,
  filters: readonly KeyFilter[],
  run: (input: PhysicalPlan, filters?: readonly KeyFilter[]) => Pipelines,
): Pipelines {
  let row: Expr[] | undefined;
  for await (const batch of query.stream(run(build.input))) {
    row = build.input.columns.map(({ type }, i) => literal(valueAt(batch.columns[i], 0), type));
  }
  if (row === undefined) return;
  const values = bindings(build.input.columns, row);
  const { functions, environment } = query.thread;
  const context = { functions, environment, evaluate: (expr: Expr) => evaluateConstant(expr, query.thread) };
  const input = filter ? restricted(probe.input, simplifyCondition(substitute(filter, values), context)) : probe.input;
  const exprs = columns.map((column) => values.get(column.id) ?? columnExpr(column));
  yield* run({ kind: "project", id, columns, input, exprs }, filters);
}

/** The rows of a plan that meet the condition, tested by its scan if only joins like this one lie between. */
function restricted(node: PhysicalPlan, condition: Expr): PhysicalPlan {
  if (node.kind === "scan" && node.limit === null) {
    return { ...node, filters: [...node.filters, ...conjunctsOf(condition)] };
  }
  if (node.kind === "join" && node.buildsOneRow) {
    return { ...node, filter: conjunction([...conjunctsOf(node.filter), condition]) };
  }
  // The id 0 keeps its rows out of the metrics.
  return { kind: "filter", id: 0, columns: node.columns, input: node, filters: conjunctsOf(condition) };
}
