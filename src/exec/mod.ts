// What the session uses of the executor.
export { execute, type ExecutionContext, type Progress } from "./execute.ts";
export { evaluateConstant } from "./expr/compile.ts";
export { MemoryPool } from "./memory/pool.ts";
export type { PhysicalPlan } from "./plan/physical_plan.ts";
export { createPhysicalPlan } from "./plan/planner.ts";
export { Profile } from "./profile.ts";
export { expectWork } from "./query.ts";
