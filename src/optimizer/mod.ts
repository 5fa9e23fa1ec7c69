/**
 * Rewrites a plan into a cheaper one. It is a fixed sequence of rules, each run once, so that planning time stays near-
 * linear.
 *
 * An `OptimizerRule` is a name, an order and a rewrite. It is given an `OptimizerContext`.
 *
 * May import: common, types, vector, functions, plan.
 *
 * @module
 */
import type { Pausing } from "../common/pausing.ts";
import { columnExpr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { inputsOf } from "../plan/walk_plan.ts";
import { project } from "./nodes.ts";
import { applyRule, type OptimizerContext, type OptimizerRule } from "./rule.ts";
import { aggregateEarly } from "./rules/aggregate_early.ts";
import { avoidCrossJoins } from "./rules/avoid_cross_joins.ts";
import { decorrelate } from "./rules/decorrelate.ts";
import { dropSorts } from "./rules/drop_sorts.ts";
import { filterDefinitions } from "./rules/filter_definitions.ts";
import { foldLimits } from "./rules/fold_limits.ts";
import { hoistInvariants } from "./rules/hoist_invariants.ts";
import { inlineWith } from "./rules/inline_with.ts";
import { joinToSemi } from "./rules/join_to_semi.ts";
import { mergeProjections } from "./rules/merge_projections.ts";
import { numberGroupKeys } from "./rules/number_group_keys.ts";
import { orderJoins } from "./rules/order_joins.ts";
import { propagateEmpty } from "./rules/propagate_empty.ts";
import { pruneColumns } from "./rules/prune_columns.ts";
import { pushFilters } from "./rules/push_filters.ts";
import { pushLimits } from "./rules/push_limits.ts";
import { pushScalarTests } from "./rules/push_scalar_tests.ts";
import { removeAliases } from "./rules/remove_aliases.ts";
import { removeRenames } from "./rules/remove_renames.ts";
import { shareSubexpressions } from "./rules/share_subexpressions.ts";
import { shareSubplans } from "./rules/share_subplans.ts";
import { simplifyExpressions } from "./rules/simplify_expressions.ts";
import { simplifyGroupKeys } from "./rules/simplify_group_keys.ts";
import { splitDistinct } from "./rules/split_distinct.ts";

export type { OptimizerContext, OptimizerRule } from "./rule.ts";

/** What `optimize` takes besides the plan. */
export interface OptimizeOptions extends OptimizerContext {
  /** A user's rules. They see a plan without subqueries or aliases, and the built-in rules improve what they give. */
  readonly rules?: readonly OptimizerRule[];
  /** Sends work to other engines. It sees a plan that is improved, but not yet fitted to Quern's own operators. */
  readonly remoteRule?: OptimizerRule;
  /** Told of each rule that changes the plan, with the plan that it gave. */
  onRule?(name: string, plan: Plan): void;
}

/** The rules without which the executor could not run a plan. */
const REQUIRED_RULES: readonly OptimizerRule[] = [removeAliases, foldLimits, decorrelate];

const IMPROVING_RULES: readonly OptimizerRule[] = [
  inlineWith,
  removeRenames,
  simplifyExpressions,
  pushScalarTests,
  pushFilters,
  filterDefinitions,
  propagateEmpty,
  mergeProjections,
  simplifyGroupKeys,
  dropSorts,
  pushLimits,
  avoidCrossJoins,
  shareSubplans,
  pruneColumns,
  joinToSemi,
  orderJoins,
  aggregateEarly,
];

/** The rules that fit a plan to the operators here. Another engine has its own ways. */
const FITTING_RULES: readonly OptimizerRule[] = [
  numberGroupKeys,
  splitDistinct,
  mergeProjections,
  shareSubexpressions,
  pruneColumns,
  hoistInvariants,
];

/** A plan that the executor can run, with the same answer and the same columns. Parameters must be bound already. */
export function* optimize(original: Plan, options: OptimizeOptions): Pausing<Plan> {
  const stages = [REQUIRED_RULES, ...(options.rules ?? []).map((rule) => [rule])];
  if (options.environment.settings["optimizer.enabled"]) {
    stages.push([...IMPROVING_RULES, ...options.remoteRule ? [options.remoteRule] : [], ...FITTING_RULES]);
  }
  let plan = original;
  for (const rules of stages) {
    // Rules add no kind of node that another waits for, so looking once for each list of them is enough.
    const present = addKinds(plan, new Set());
    // What each rule last gave. One that is listed twice has nothing to add if no other has changed that.
    const outcomes = new Map<OptimizerRule, Plan>();
    for (const rule of rules) {
      if (outcomes.get(rule) === plan) continue;
      if (rule.appliesTo && !rule.appliesTo.some((kind) => present.has(kind))) continue;
      const before = plan;
      plan = applyRule(rule, plan, options);
      outcomes.set(rule, plan);
      if (plan !== before) options.onRule?.(rule.name, plan);
      yield;
    }
  }
  return withSchemaOf(original, plan);
}

function addKinds(plan: Plan, kinds: Set<Plan["kind"]>): Set<Plan["kind"]> {
  for (const input of inputsOf(plan)) addKinds(input, kinds);
  return kinds.add(plan.kind);
}

/** Rules keep only the positions of the root's columns, but a result also shows their names. */
function withSchemaOf({ schema }: Plan, plan: Plan): Plan {
  const isUnchanged = schema.every(({ id, name }, i) => id === plan.schema[i].id && name === plan.schema[i].name);
  if (isUnchanged || plan.kind === "project") return { ...plan, schema };
  return project(plan, schema, plan.schema.map(columnExpr));
}
