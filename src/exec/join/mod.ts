// What the rest of the executor loads for a plan that has a join, or a recursive `UNION`.
export { searchesOf } from "../plan/join_searches.ts";
export { buildRowsSource } from "./build_rows_source.ts";
export { joinPipelines } from "./join.ts";
export { probeStep } from "./probe_step.ts";
export { SeenRows } from "./seen_rows.ts";
