import type { FunctionRegistry } from "../../functions/registry.ts";
import type { WindowExpr } from "../../plan/expr.ts";

/** Whether a call is of `approx_distinct`, which a window whose frames overlap counts exactly. */
export function countsDistinct({ of, name }: WindowExpr, functions: FunctionRegistry): boolean {
  return of === "aggregate" && name === "approx_distinct" && !functions.isUserDefined(of, name);
}

/** Whether a call needs the distinct values of frames that start with the partition and grow. */
export function isRunningDistinct(call: WindowExpr, functions: FunctionRegistry): boolean {
  const { start, end, exclude } = call.frame;
  const grows = start.kind === "unbounded" && end.kind !== "unbounded" && !exclude;
  return grows && (call.distinct || countsDistinct(call, functions));
}
