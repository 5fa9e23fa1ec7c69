import type { Expr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { mapInputs } from "../../plan/walk_plan.ts";
import { Estimator, readsLargeTable, SMALL_ROWS } from "../estimate.ts";
import { compare } from "../expressions.ts";
import { CostModel, type JoinTree } from "../joins/cost_model.ts";
import { contains, isMovable, type JoinGraph, joinGraphOf, onlyRelation, type RelationSet } from "../joins/graph.ts";
import { cheapestTree } from "../joins/search.ts";
import { conditionsOf, filter, join, rejoin, select, underSelection } from "../nodes.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";
import { streamsSortedRows } from "./drop_sorts.ts";

/**
 * Chooses the order of the joins, the place of semi, anti and left joins among them, and the side that each builds.
 * Joins of small or unknown tables stay as written, with the left side streaming, so that rows come in a natural order.
 */
export const orderJoins: OptimizerRule = {
  name: "order_joins",
  order: "root",
  appliesTo: ["join"],
  rewrite: (plan, context) => readsLargeTable(plan) ? inBestOrder(plan, new Estimator(), context) : plan,
};

/** The plan with all its joins ordered. */
export function inBestOrder(plan: Plan, estimator: Estimator, context: OptimizerContext): Plan {
  const order = (input: Plan): Plan => inBestOrder(input, estimator, context);
  if (plan.kind === "with") estimator.define(plan.key, plan.definition);
  if (plan.kind === "recursive") estimator.define(plan.key, plan.seed);
  // A selection above the joins tells which columns they must carry.
  const top = underSelection(plan);
  const isTree = top.kind === "join" || isMovable(top, context.functions);
  if (!isTree || streamsSortedRows(top)) return mapInputs(plan, order);

  const graph = joinGraphOf(top, context.functions);
  if (graph.relations.every(({ plan }) => estimator.rows(plan) <= SMALL_ROWS && !readsLargeTable(plan))) {
    return mapInputs(plan, order);
  }
  const tree = cheapestTree(graph.relations.length, new CostModel(graph, plan.schema, estimator));
  const inputs = graph.relations.map((relation) => order(relation.plan));
  return select(buildTree(tree, graph, inputs, estimator), plan.schema);
}

function buildTree(tree: JoinTree, graph: JoinGraph, inputs: readonly Plan[], estimator: Estimator): Plan {
  const conditionsWithin = (...done: RelationSet[]): Expr[] =>
    graph.predicates
      .filter(({ relations }) => contains(tree.relations, relations) && !done.some((set) => contains(set, relations)))
      .map(({ condition }) => condition);
  if (tree.inputs === undefined) return filter(inputs[onlyRelation(tree.relations)], conditionsWithin());

  const { left, right, build } = tree.inputs;
  const leftPlan = buildTree(left, graph, inputs, estimator);
  const position = onlyRelation(right.relations);
  const attached = graph.relations[position]?.attachment?.join;
  if (attached) {
    const joined = rejoin(attached, leftPlan, inputs[position], conditionsOf(attached));
    return filter({ ...joined, build }, conditionsWithin(left.relations));
  }

  // The key is taken from the largest relation of each side, whose scan gains most from the other side's keys.
  const rowsOf = (relation: number): number => estimator.rows(graph.relations[relation].plan);
  const keys = graph.classes.flatMap(({ members }) => {
    const [leftKey, rightKey] = [left, right].map((side) =>
      members.filter(({ relation }) => contains(side.relations, 1 << relation))
        .sort((a, b) => rowsOf(b.relation) - rowsOf(a.relation))[0]
    );
    return leftKey && rightKey ? compare(leftKey.expr, "=", rightKey.expr) : [];
  });
  const conditions = [...keys, ...conditionsWithin(left.relations, right.relations)];
  return { ...join("inner", leftPlan, buildTree(right, graph, inputs, estimator), conditions), build };
}
