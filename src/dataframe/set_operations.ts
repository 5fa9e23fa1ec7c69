// Steps that put the rows of frames together.
import { buildSetOperation } from "../plan/builder/mod.ts";
import { buildRecursive } from "../plan/builder/recursive.ts";
import type { SetOperationOptions } from "../plan/builder/set_operation.ts";
import { withFreshIds } from "../plan/copy_plan.ts";
import type { Frame } from "../plan/frame.ts";
import type { Plan } from "../plan/plan.ts";
import { planOf } from "./expressions/frame_query.ts";

export function combine(first: Plan, others: readonly Frame[], options: SetOperationOptions): Plan {
  // Unions made in a loop become one node, instead of a chain as deep as the loop is long.
  const isChain = first.kind === "union" && options.operator === "union" && !options.byName;
  const inputs = isChain ? first.inputs : [first];
  return buildSetOperation([...inputs, ...others.map((other) => withFreshIds(planOf(other)))], options);
}

export function recurse(seed: Plan, step: (lastRows: Plan) => Frame, all: boolean): Plan {
  return buildRecursive("recursive", seed, (lastRows) => withFreshIds(planOf(step(lastRows()))), { all });
}
