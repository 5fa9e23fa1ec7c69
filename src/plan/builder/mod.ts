// The plan builder. SQL and DataFrames both go through it, so it alone decides types, names and what is allowed.
export { buildAggregate, buildGroups, type Grouping, hasAggregate } from "./aggregate.ts";
export { buildAggregateCall, buildGroupingCall, buildWindowCall } from "./aggregate_call.ts";
export { buildCall } from "./call.ts";
export { buildCast } from "./cast.ts";
export type { BuildContext } from "./context.ts";
export { buildDistinct } from "./distinct.ts";
export { buildJoin, buildJoinUsing, commonColumns, type JoinKind, type Relation } from "./join.ts";
export { buildBinary, buildCase, buildLogical, buildNot } from "./operators.ts";
export { type Output, outputName, outputsOf } from "./output.ts";
export { buildCondition, checkPlacement } from "./placement.ts";
export { buildProject, buildWindow } from "./project.ts";
export { buildAlias, buildFilter, buildLimit, buildScan, buildValues, SINGLE_ROW } from "./relation.ts";
export { buildSetOperation } from "./set_operation.ts";
export { checkPlanSize } from "./size.ts";
export { buildDistinctOn, buildSort } from "./sort.ts";
export { buildUnnest } from "./unnest.ts";
