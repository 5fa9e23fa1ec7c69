// What the rest of the executor loads for a plan that has a window.
export { TopPerGroupSink } from "./top_per_group_sink.ts";
export { windowPipelines } from "./window.ts";
export { windowSource } from "./window_source.ts";
