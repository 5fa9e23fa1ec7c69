import { withFreshIds } from "../../plan/copy_plan.ts";
import type { Plan } from "../../plan/plan.ts";
import type { TableSource } from "../../plan/table_source.ts";
import { inputsOf, mapInputs } from "../../plan/walk_plan.ts";
import { Estimator } from "../estimate.ts";
import { shapesOf } from "../plan_shapes.ts";
import type { OptimizerRule } from "../rule.ts";
import { SharedPlan, WORTH_SHARING } from "../shared_plan.ts";

/** Each shared plan makes the whole plan one level deeper. */
const MAX_SHARED = 16;

/**
 * Computes a part that comes more than once, as a view or a reused DataFrame does, a single time. Some use of it must
 * need all of its rows: where each could stop early, or be narrowed by a join's keys, repeating it may cost less.
 */
export const shareSubplans: OptimizerRule = {
  name: "share_subplans",
  order: "root",
  appliesTo: ["join", "union"],
  rewrite(root, { functions }) {
    if (!readsLargeTableTwice(root, new Set())) return root;
    const shapes = shapesOf(root, functions);
    const shared = new Map<Plan, SharedPlan>();
    const chosen = repeatedParts(root, shapes)
      .filter((uses) => uses.length > 1 && uses.some(({ demand }) => demand.isEveryKey && demand.isToTheEnd))
      .slice(0, MAX_SHARED)
      .map((uses) => {
        const definition = new SharedPlan("shared", withFreshIds(uses[0].plan));
        for (const { plan } of uses) shared.set(plan, definition);
        return definition;
      });
    const replace = (plan: Plan): Plan => shared.get(plan)?.read(plan.schema) ?? mapInputs(plan, replace);
    return chosen.reduce((body, definition) => definition.around(body), replace(root));
  },
};

/** How much of a node's output is sure to be asked for. */
interface Demand {
  readonly isEveryKey: boolean;
  readonly isToTheEnd: boolean;
}

interface Use {
  readonly plan: Plan;
  readonly demand: Demand;
}

/** The uses of each of the largest parts that are repeated and whose rows are cheaper to keep than to make. */
function repeatedParts(root: Plan, shapes: ReadonlyMap<Plan, number>): Use[][] {
  const counts = new Map<number, number>();
  for (const shape of shapes.values()) counts.set(shape, (counts.get(shape) ?? 0) + 1);
  const estimator = new Estimator();
  const uses = new Map<number, Use[]>();
  const visit = (plan: Plan, demand: Demand): void => {
    const shape = shapes.get(plan);
    if (shape !== undefined && counts.get(shape)! > 1 && isWorthKeeping(plan, estimator)) {
      if (!uses.has(shape)) uses.set(shape, []);
      uses.get(shape)!.push({ plan, demand });
    } else {
      for (const input of inputsOf(plan)) visit(input, demandOnInputs(plan, demand));
    }
  };
  visit(root, { isEveryKey: true, isToTheEnd: true });
  return [...uses.values()];
}

function demandOnInputs(plan: Plan, { isEveryKey, isToTheEnd }: Demand): Demand {
  switch (plan.kind) {
    case "join":
      return { isEveryKey: isEveryKey && plan.keys.length === 0, isToTheEnd };
    case "aggregate":
      return { isEveryKey: isEveryKey || plan.keys.length === 0, isToTheEnd: true };
    case "limit":
      return { isEveryKey: true, isToTheEnd: false };
    case "sort":
      return { isEveryKey, isToTheEnd: true };
    default:
      return { isEveryKey, isToTheEnd };
  }
}

function isWorthKeeping(plan: Plan, estimator: Estimator): boolean {
  const read = rowsRead(plan);
  return read >= WORTH_SHARING.rows && estimator.rows(plan) <= read * WORTH_SHARING.share;
}

function rowsRead(plan: Plan): number {
  if (plan.kind === "scan") return plan.source.statistics().rowCount ?? 0;
  return inputsOf(plan).reduce((sum, input) => sum + rowsRead(input), 0);
}

function readsLargeTableTwice(plan: Plan, seen: Set<TableSource>): boolean {
  if (plan.kind !== "scan") return inputsOf(plan).some((input) => readsLargeTableTwice(input, seen));
  const isRepeat = seen.has(plan.source);
  seen.add(plan.source);
  return isRepeat && rowsRead(plan) >= WORTH_SHARING.rows;
}
