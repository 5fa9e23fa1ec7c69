// What a session does besides planning and running queries. It is loaded as one, by `loadExtras`.
export { explainPhysical } from "../exec/plan/explain.ts";
export { createPhysicalPlan } from "../exec/plan/planner.ts";
export { bindStatement, tablesNeeded } from "../sql/commands/mod.ts";
export { withAdvice } from "./advice/mod.ts";
export { explainRows } from "./commands/explain.ts";
export { executeCommand } from "./commands/mod.ts";
export { systemTableOf } from "./commands/system_tables.ts";
export { openFileCall } from "./file_functions/mod.ts";
export { runScript } from "./script.ts";
export { gatheredSource } from "../values/gather.ts";
export { displayStyleOf } from "../values/display_style.ts";
