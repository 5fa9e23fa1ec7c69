/**
 * Runs plans: the physical planner, the expression compiler, the operators, the memory pool, spilling and worker
 * threads.
 *
 * `execute` runs a `PhysicalPlan` as `Pipeline`s, whose morsels each `QueryThread` claims in turn. Operators keep rows
 * as `RowBlock`s, counted in a `MemoryPool`.
 *
 * May import: common, types, runtime, vector, fs, functions, formats, plan, optimizer.
 *
 * @module
 */
export { execute, executePacked, type ExecutionContext, type Progress } from "./execute.ts";
export { evaluateConstant } from "./expr/compile.ts";
export { MemoryPool } from "./memory/pool.ts";
export type { PhysicalPlan } from "./plan/physical_plan.ts";
export { Profile } from "./profile.ts";
export { expectWork } from "./query.ts";
export { loadThreads } from "./threads/load.ts";
export type { ThreadStatus } from "./threads/status.ts";
