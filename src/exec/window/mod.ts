// What the rest of the executor loads for a plan that has a window.
export { windowPipelines } from "./window.ts";
export { windowSource } from "./window_source.ts";
