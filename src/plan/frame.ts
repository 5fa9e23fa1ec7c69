// A frame as the layers below `DataFrame` see it: something that has a plan.
import type { Plan } from "./plan.ts";

/** Any `DataFrame`. */
export interface Frame {
  logicalPlan(): Plan;
}

export function isFrame(value: unknown): value is Frame {
  return typeof (value as Frame | null)?.logicalPlan === "function";
}
