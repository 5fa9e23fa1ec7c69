// Every later stage recurses over a plan, so its depth and size are limited here, where it is made.
import { QuernError } from "../../common/errors.ts";
import { subqueriesOf } from "../copy_plan.ts";
import type { Plan } from "../plan.ts";
import { inputsOf } from "../walk_plan.ts";

/** The longest path from a plan's root to a table, through subqueries too. */
export const MAX_PLAN_DEPTH = 600;

/** The most nodes in a plan. Views that each use the last twice would otherwise double it without end. */
export const MAX_PLAN_NODES = 500_000;

interface Size {
  readonly depth: number;
  readonly nodes: number;
}

const sizes = new WeakMap<Plan, Size>();

/** The plan itself, unless it is beyond the limits. */
export function checkPlanSize(plan: Plan): Plan {
  if (measure(plan, 0).nodes <= MAX_PLAN_NODES) return plan;
  throw new QuernError("resources", `The query is too large: its plan has more than ${MAX_PLAN_NODES} steps`);
}

function measure(plan: Plan, above: number): Size {
  let size = sizes.get(plan);
  if (above + (size?.depth ?? 1) > MAX_PLAN_DEPTH) {
    throw new QuernError("resources", `The query is too deep: its plan has more than ${MAX_PLAN_DEPTH} levels`);
  }
  if (size) return size;
  size = { depth: 1, nodes: 1 };
  for (const child of [...inputsOf(plan), ...subqueriesOf(plan)]) {
    const { depth, nodes } = measure(child, above + 1);
    size = { depth: Math.max(size.depth, depth + 1), nodes: size.nodes + nodes };
  }
  sizes.set(plan, size);
  return size;
}
