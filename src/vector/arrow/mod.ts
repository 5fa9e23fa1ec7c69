// The boundary with apache-arrow: results go out through it, and users' tables come in.
export { fromArrowBatch } from "./from_arrow.ts";
export { toArrowBatch } from "./to_arrow.ts";
export { fromArrowField, fromArrowType, toArrowSchema, toArrowType } from "./types.ts";
