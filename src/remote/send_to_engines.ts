import type { OptimizerContext, OptimizerRule } from "../optimizer/mod.ts";
import { conditionsOf, filter, limit, rejoin } from "../optimizer/nodes.ts";
import { applyRule } from "../optimizer/rule.ts";
import { pruneColumns } from "../optimizer/rules/prune_columns.ts";
import { nodesOf } from "../plan/copy_plan.ts";
import type { Expr } from "../plan/expr.ts";
import { conjunctsOf, mayFail } from "../plan/expr_properties.ts";
import type { Plan } from "../plan/plan.ts";
import { mapInputs } from "../plan/walk_plan.ts";
import { objectionTo, remoteTablesOf } from "./placement.ts";
import { RemoteQuery, RemoteTable } from "./sources.ts";

/** Replaces each largest sub-plan that one engine computes as Quern would with a scan of its SQL. */
export const sendToEngines: OptimizerRule = {
  name: "send_to_engines",
  order: "root",
  rewrite(plan, context) {
    for (const node of nodesOf(plan)) {
      if (node.kind === "scan" && node.source instanceof RemoteTable) node.source.usableColumns(node.projection);
    }
    const sent = send(plan, context);
    // A column that only the engine's own steps read need not come back.
    return sent === plan ? plan : applyRule(pruneColumns, sent, context);
  },
};

/** `above` is why the step that reads this plan stays here. */
function send(plan: Plan, context: OptimizerContext, above?: string): Plan {
  const [table] = remoteTablesOf(plan);
  if (!table) return plan;
  const test = (candidate: Plan): string | undefined => objectionTo(candidate, table.engine, context);
  const objection = test(plan);
  if (objection === undefined) return scanOf(table, plan, above);

  const step = asConditions(plan);
  if (!step || test(step.on([])) !== undefined) return mapInputs(plan, (input) => send(input, context, objection));
  const sent: Expr[] = [];
  const kept: Expr[] = [];
  for (const condition of step.conditions) {
    // One that stays may be what keeps a later one from failing.
    const canGo = (kept.length === 0 || !mayFail(condition)) && test(step.on([condition])) === undefined;
    (canGo ? sent : kept).push(condition);
  }
  // A join that has lost all of its conditions would send every pair of rows.
  if (plan.kind === "join" && sent.length === 0) return mapInputs(plan, (input) => send(input, context, objection));
  return filter(scanOf(table, step.on(sent), objection), kept);
}

/** A node that tests rows, as its conditions and a way to make it with only some of them. */
function asConditions(plan: Plan): { conditions: readonly Expr[]; on(some: readonly Expr[]): Plan } | undefined {
  if (plan.kind === "scan") {
    return { conditions: plan.filters.flatMap(conjunctsOf), on: (filters) => ({ ...plan, filters, limit: null }) };
  }
  if (plan.kind === "filter") {
    return { conditions: conjunctsOf(plan.predicate), on: (some) => filter(plan.input, some) };
  }
  if (plan.kind !== "join" || plan.type !== "inner") return undefined;
  return { conditions: conditionsOf(plan), on: (some) => rejoin(plan, plan.left, plan.right, some) };
}

function scanOf({ engine, catalog }: RemoteTable, plan: Plan, objection: string | undefined): Plan {
  const query = plan.kind === "scan" ? limit(plan, 0, plan.limit) : plan;
  const source = new RemoteQuery(engine, query, objection);
  const { schema } = plan;
  const projection = [...schema.keys()];
  return { kind: "scan", table: { table: catalog }, source, schema, projection, filters: [], limit: null };
}
