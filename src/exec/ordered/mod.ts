// What the rest of the executor loads for a plan that relies on the order of a table, or reads one without end.
export { useOrder } from "../plan/streaming/use_order.ts";
export { interleaved } from "./interleave.ts";
export { orderedScanPipelines } from "./ordered_scan.ts";
export { perRunBatches } from "./per_run.ts";
