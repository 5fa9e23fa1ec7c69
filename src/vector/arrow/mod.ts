// The boundary with apache-arrow: results go out through it, and users' tables come in.
// batch_converter.ts is left out: it loads all of apache-arrow, so it is imported when a batch is first asked for.
export { fromArrowBatch } from "./from_arrow.ts";
export { fromArrowField, fromArrowType, toArrowSchema, toArrowType } from "./types.ts";
