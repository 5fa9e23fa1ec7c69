import type { ColumnId, Expr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { mapInputs } from "../../plan/walk_plan.ts";
import { partition } from "../expressions.ts";
import { asEquality, conditionsOf, join, select } from "../nodes.ts";
import type { OptimizerRule } from "../rule.ts";

/** Keeps inner joins in the written order, except that a table waits until an equality links it to those before it. */
export const avoidCrossJoins: OptimizerRule = {
  name: "avoid_cross_joins",
  order: "root",
  appliesTo: ["join"],
  rewrite: connect,
};

/** A condition, with the relations that it reads. */
interface Edge {
  readonly condition: Expr;
  readonly relations: readonly Plan[];
}

function connect(plan: Plan): Plan {
  const relations: Plan[] = [];
  const conditions: Expr[] = [];
  const hasCrossJoin = flatten(plan, relations, conditions);
  if (!hasCrossJoin || relations.length < 3) return keepOrder(plan);

  const owners = new Map<ColumnId, Plan>();
  for (const relation of relations) for (const { id } of relation.schema) owners.set(id, relation);
  let edges = conditions.map((condition): Edge => {
    return { condition, relations: [...columnsRead(condition)].map((id) => owners.get(id)!) };
  });
  const waiting = new Set(relations.slice(1));
  let joined = connect(relations[0]);
  while (waiting.size > 0) {
    const linked = new Set(edges.flatMap((edge) => completedBy(edge, waiting)));
    const candidates = [...waiting];
    const next = candidates.find((relation) => linked.has(relation)) ?? candidates[0];
    waiting.delete(next);
    const [pending, ready] = partition(edges, (edge) => edge.relations.some((relation) => waiting.has(relation)));
    joined = join("inner", joined, connect(next), ready.map(({ condition }) => condition));
    edges = pending;
  }
  return select(joined, plan.schema);
}

/** Gathers the inputs and conditions of a tree of inner joins, and tells whether one of them has no key. */
function flatten(plan: Plan, relations: Plan[], conditions: Expr[]): boolean {
  if (plan.kind !== "join" || plan.type !== "inner") {
    relations.push(plan);
    return false;
  }
  const sides = [flatten(plan.left, relations, conditions), flatten(plan.right, relations, conditions)];
  for (const condition of conditionsOf(plan)) conditions.push(condition);
  return plan.keys.length === 0 || sides.includes(true);
}

function keepOrder(plan: Plan): Plan {
  return mapInputs(plan, plan.kind === "join" && plan.type === "inner" ? keepOrderWithin : connect);
}

function keepOrderWithin(plan: Plan): Plan {
  return plan.kind === "join" && plan.type === "inner" ? keepOrder(plan) : connect(plan);
}

/** The one relation that an equality still waits for, if there is just one. */
function completedBy({ condition, relations }: Edge, waiting: ReadonlySet<Plan>): Plan[] {
  const missing = new Set(relations.filter((relation) => waiting.has(relation)));
  return missing.size === 1 && asEquality(condition) !== undefined ? [...missing] : [];
}
