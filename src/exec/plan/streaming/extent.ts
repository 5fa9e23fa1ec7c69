// Whether the rows of a plan come to an end.
import type { JoinPlan, Plan } from "../../../plan/plan.ts";
import type { Extent } from "../../../plan/table_source.ts";
import { inputsOf } from "../../../plan/walk_plan.ts";

const BY_LENGTH: readonly Extent[] = ["finite", "unknown", "unbounded"];

export function longerOf(a: Extent, b: Extent): Extent {
  return BY_LENGTH.indexOf(a) > BY_LENGTH.indexOf(b) ? a : b;
}

/** Whether any table of a plan declares an order, or may have no end. */
export function readsStream(plan: Plan): boolean {
  if (plan.kind !== "scan") return inputsOf(plan).some(readsStream);
  return (plan.source.order?.length ?? 0) > 0 || plan.source.extent !== undefined;
}

/** The side that a join should hold in memory because the other is less sure to end; undefined if they are alike. */
export function shorterSide({ left, right }: JoinPlan): "left" | "right" | undefined {
  const [ofLeft, ofRight] = [extentOf(left), extentOf(right)];
  if (ofLeft === ofRight) return undefined;
  return longerOf(ofLeft, ofRight) === ofLeft ? "right" : "left";
}

function extentOf(plan: Plan): Extent {
  if (plan.kind === "scan") return plan.source.extent ?? "finite";
  const isLimited = (plan.kind === "limit" || plan.kind === "sort") && plan.fetch !== null;
  if (isLimited || (plan.kind === "aggregate" && plan.keys.length === 0)) return "finite";
  return inputsOf(plan).map(extentOf).reduce(longerOf, "finite");
}
