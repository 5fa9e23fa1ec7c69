import type { Plan } from "../../src/plan/plan.ts";

/** Whether an optimized plan is one query of another database's, with at most new names for its columns. */
export function isSentWhole(plan: Plan): boolean {
  if (plan.kind === "project") return plan.exprs.every(({ kind }) => kind === "column") && isSentWhole(plan.input);
  return plan.kind === "scan" && plan.source.describeQuery !== undefined;
}
