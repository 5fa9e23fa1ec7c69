// All that users build expressions with.
export {
  and,
  type CaseExpr,
  col,
  cube,
  exists,
  groupingSets,
  interval,
  lit,
  not,
  or,
  param,
  rollup,
  scalarSubquery,
  unnest,
  when,
} from "./builders.ts";
export { call, type ColumnFunction, type SqlFunction } from "./call.ts";
export { Expr, type SortExpr, type SortOptions, type Window } from "./expr.ts";
export type { OuterColumn, Subquery } from "./frame_query.ts";
export * from "./functions/mod.ts";
export type { ColumnLike, Lambda, Literal, Operand, SortKey } from "./types.ts";
export type { FrameBound, WindowFrame } from "./window_frame.ts";
