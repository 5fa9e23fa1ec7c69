import type { FunctionRegistry } from "../../functions/registry.ts";
import { withFreshIds } from "../../plan/copy_plan.ts";
import { columnExpr } from "../../plan/expr.ts";
import type { Plan, WithPlan } from "../../plan/plan.ts";
import { exprsOf, inputsOf, mapInputs } from "../../plan/walk_plan.ts";
import { Estimator } from "../estimate.ts";
import { isRepeatable } from "../expressions.ts";
import { project } from "../nodes.ts";
import type { OptimizerRule } from "../rule.ts";
import { WORTH_SHARING } from "../shared_plan.ts";

/** Rows of `VALUES` beyond this many are shared rather than copied. */
const MAX_COPIED_ROWS = 64;

/** No deeper definition is inlined, and no more are stacked at the top, since later stages recurse over the plan. */
const MAX_DEPTH = 100;

/**
 * Puts a definition in place of its references where it is read once or is cheap, so that filters and projections
 * reach it. The others move to the top of the plan, out of the way of the rules that rearrange joins.
 */
export const inlineWith: OptimizerRule = {
  name: "inline_with",
  order: "root",
  appliesTo: ["with"],
  rewrite(root, { functions }) {
    const reads = countReads(root);
    const inlined = new Map<number, Plan>();

    const inline = (plan: Plan, kept: WithPlan[]): Plan => {
      switch (plan.kind) {
        case "with": {
          const count = reads.get(plan.key) ?? 0;
          if (count === 0) return inline(plan.body, kept);
          const definition = inline(plan.definition, kept);
          if (!isDeeperThan(definition, MAX_DEPTH) && (count === 1 || isCheap(definition, functions))) {
            inlined.set(plan.key, definition);
          } else if (kept.length < MAX_DEPTH) {
            kept.push({ ...plan, definition });
          } else {
            return { ...plan, definition, body: inline(plan.body, kept) };
          }
          return inline(plan.body, kept);
        }
        case "reference": {
          const definition = inlined.get(plan.key);
          if (definition === undefined) return plan;
          const input = reads.get(plan.key) === 1 ? definition : withFreshIds(definition);
          return project(input, plan.schema, plan.projection.map((position) => columnExpr(input.schema[position])));
        }
        case "recursive":
          // A definition within the step may read the rows last given, so it cannot leave the step.
          return { ...plan, seed: inline(plan.seed, kept), step: inlineAll(plan.step) };
        default:
          return mapInputs(plan, (input) => inline(input, kept));
      }
    };
    const inlineAll = (plan: Plan): Plan => {
      const kept: WithPlan[] = [];
      const body = inline(plan, kept);
      return kept.reduceRight((body: Plan, shared) => ({ ...shared, schema: body.schema, body }), body);
    };
    return inlineAll(root);
  },
};

/** How often each key is read. A read in a recursive step that the definition is outside of counts as many. */
function countReads(root: Plan): Map<number, number> {
  const reads = new Map<number, number>();
  const depths = new Map<number, number>();
  const visit = (plan: Plan, depth: number): void => {
    if (plan.kind === "with") depths.set(plan.key, depth);
    if (plan.kind === "reference") {
      reads.set(plan.key, (reads.get(plan.key) ?? 0) + (depths.get(plan.key) === depth ? 1 : Infinity));
    }
    for (const input of inputsOf(plan)) {
      visit(input, plan.kind === "recursive" && input === plan.step ? depth + 1 : depth);
    }
  };
  visit(root, 0);
  return reads;
}

function isDeeperThan(plan: Plan, depth: number): boolean {
  return depth === 0 || inputsOf(plan).some((input) => isDeeperThan(input, depth - 1));
}

/** Whether computing the plan again costs about as little as keeping its rows, and gives the same rows. */
function isCheap(plan: Plan, functions: FunctionRegistry): boolean {
  // A table that cannot tell its size may be a stream, which can be read only once.
  if (plan.kind === "scan") return plan.source.statistics().rowCount !== undefined;
  if (plan.kind === "reference") return true;
  if (plan.kind === "values" && plan.rows.length > MAX_COPIED_ROWS) return false;
  if (!exprsOf(plan).every((expr) => isRepeatable(expr, functions))) return false;
  if (plan.kind === "filter") {
    const estimator = new Estimator();
    const read = estimator.rows(plan.input);
    if (read >= WORTH_SHARING.rows && estimator.rows(plan) <= read * WORTH_SHARING.share) return false;
  }
  if (plan.kind === "filter" || plan.kind === "project") return isCheap(plan.input, functions);
  return plan.kind === "values";
}
