import { withFreshIds } from "../../plan/copy_plan.ts";
import type { JoinKey, JoinPlan, Plan } from "../../plan/plan.ts";
import type { TableSource } from "../../plan/table_source.ts";
import { inputsOf, mapInputs } from "../../plan/walk_plan.ts";
import { Estimator } from "../estimate.ts";
import { distinctValues, estimateExpr } from "../estimate/columns.ts";
import { limit, select, underSelection } from "../nodes.ts";
import { shapesOf } from "../plan_shapes.ts";
import { hasAtMostOneRow } from "../row_bounds.ts";
import type { OptimizerRule } from "../rule.ts";
import { SharedPlan, WORTH_SHARING } from "../shared_plan.ts";
import { widenAggregates } from "../widen_aggregates.ts";

/** Each shared plan makes the whole plan one level deeper. */
const MAX_SHARED = 16;

/**
 * Computes a part that comes more than once, as a view or a reused DataFrame does, a single time. Its uses must between
 * them need all of its rows: where each could stop early, or be narrowed by a join's keys, repeating it may cost less.
 */
export const shareSubplans: OptimizerRule = {
  name: "share_subplans",
  order: "root",
  appliesTo: ["join", "union"],
  rewrite(original, { functions }) {
    if (!readsLargeTableTwice(original, new Set())) return original;
    const root = widenAggregates(withSelectionsRaised(original), functions);
    const shapes = shapesOf(root, functions);
    const shared = new Map<Plan, SharedPlan>();
    const chosen = repeatedParts(root, shapes)
      .filter((uses) => uses.length > 1 && totalDemand(uses) >= 1)
      .slice(0, MAX_SHARED)
      .map((uses) => {
        const definition = new SharedPlan("shared", withFreshIds(uses[0].plan));
        for (const { plan } of uses) shared.set(plan, definition);
        return definition;
      });
    if (chosen.length === 0) return original;
    const replace = (plan: Plan): Plan => {
      const rows = shared.get(plan)?.read(plan.schema);
      if (rows === undefined) return mapInputs(plan, replace);
      // The limit keeps it known that there is only one row.
      return hasAtMostOneRow(plan) ? limit(rows, 0, 1) : rows;
    };
    return chosen.reduce((body, definition) => definition.around(body), replace(root));
  },
};

/** The plan with columns dropped as late as can be, so that parts are equal whichever columns each use picks. */
function withSelectionsRaised(original: Plan): Plan {
  const plan = mapInputs(original, withSelectionsRaised);
  if (plan.kind === "project" || plan.kind === "aggregate") return mapInputs(plan, underSelection);
  return plan.kind === "join" || plan.kind === "filter" ? select(mapInputs(plan, underSelection), plan.schema) : plan;
}

/** How much of a node's output will be asked for. */
interface Demand {
  /** The share of its rows that the keys of the joins above it let through. */
  readonly keyShare: number;
  readonly isToTheEnd: boolean;
}

interface Use {
  readonly plan: Plan;
  readonly demand: Demand;
}

function totalDemand(uses: readonly Use[]): number {
  return uses.reduce((sum, { demand }) => demand.isToTheEnd ? sum + demand.keyShare : sum, 0);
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
      if (plan.kind === "with") estimator.define(plan.key, plan.definition);
      for (const input of inputsOf(plan)) visit(input, demandOn(input, plan, demand, estimator));
    }
  };
  visit(root, { keyShare: 1, isToTheEnd: true });
  return [...uses.values()];
}

function demandOn(input: Plan, plan: Plan, { keyShare, isToTheEnd }: Demand, estimator: Estimator): Demand {
  switch (plan.kind) {
    case "join":
      return { keyShare: keyShare * matchedShare(input, plan, estimator), isToTheEnd };
    case "aggregate":
      return { keyShare: plan.keys.length === 0 ? 1 : keyShare, isToTheEnd: true };
    case "limit":
      return { keyShare: 1, isToTheEnd: false };
    case "sort":
      return { keyShare, isToTheEnd: true };
    default:
      return { keyShare, isToTheEnd };
  }
}

/** The share of one side's rows whose keys the other side has. */
function matchedShare(side: Plan, plan: JoinPlan, estimator: Estimator): number {
  const valuesOf = (key: JoinKey, name: "left" | "right"): number => {
    const rows = estimator.of(plan[name]);
    return distinctValues(estimateExpr(key[name], rows), rows.rows);
  };
  const [own, other] = side === plan.left ? ["left", "right"] as const : ["right", "left"] as const;
  return Math.min(1, ...plan.keys.map((key) => valuesOf(key, other) / valuesOf(key, own)));
}

function isWorthKeeping(plan: Plan, estimator: Estimator): boolean {
  const read = rowsRead(plan);
  return read >= WORTH_SHARING.rows && (holdsItsRows(plan) || estimator.rows(plan) <= read * WORTH_SHARING.share);
}

/** Whether making the rows takes grouping or sorting them, beside which keeping them costs little. */
function holdsItsRows(plan: Plan): boolean {
  if (plan.kind === "project" || plan.kind === "filter") return holdsItsRows(plan.input);
  return plan.kind === "aggregate" || plan.kind === "window";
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
