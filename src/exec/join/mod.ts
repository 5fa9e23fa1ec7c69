// What the rest of the executor loads for a plan that has a join.
export { buildRowsSource } from "./build_rows_source.ts";
export { joinPipelines } from "./join.ts";
export { probeStep } from "./probe_step.ts";
