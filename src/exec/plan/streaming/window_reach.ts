// How far beyond a row a window call looks.
import type { WindowExpr } from "../../../plan/expr.ts";
import type { FunctionRegistry } from "../../../functions/registry.ts";

const NEED_SIZE: ReadonlySet<string> = new Set(["percent_rank", "cume_dist", "ntile"]);
const RANKS: ReadonlySet<string> = new Set(["row_number", "rank", "dense_rank"]);

/** Whether a call is given a whole partition at once: it is of a user's window function. */
export function takesWholePartition({ of, name }: WindowExpr, functions: FunctionRegistry): boolean {
  return of === "window" && functions.isUserDefined(of, name);
}

/** Whether a built-in call is of `row_number`, `rank` or `dense_rank`. */
export function isRank({ of, name }: WindowExpr): boolean {
  return of === "window" && RANKS.has(name);
}

/** Whether a built-in call needs the number of rows in its partition. */
export function needsSize({ of, name }: WindowExpr): boolean {
  return of === "window" && NEED_SIZE.has(name);
}

/** For `lag` or `lead`, how far on the wanted row is, or NaN if that varies; undefined for any other built-in call. */
export function shiftOf({ of, name, args: [, offset] }: WindowExpr): number | undefined {
  if (of !== "window" || (name !== "lag" && name !== "lead")) return undefined;
  const distance = offset === undefined ? 1 : offset.kind === "literal" ? Number(offset.value) : NaN;
  return name === "lag" ? -distance : distance;
}

/** Whether a call has no result until its partition has ended. */
export function waitsForEnd(call: WindowExpr, functions: FunctionRegistry): boolean {
  if (takesWholePartition(call, functions) || needsSize(call)) return true;
  if (isRank(call) || shiftOf(call) !== undefined) return false;
  const { units, end, exclude = "current row" } = call.frame;
  const readsPeers = units !== "rows" || exclude !== "current row";
  return end.kind === "unbounded" || (readsPeers && call.orderBy.length === 0);
}

/** Whether a few rows and a partial result for each partition are enough for a call that does not wait for its end. */
export function canInterleave(call: WindowExpr): boolean {
  const { start, exclude } = call.frame;
  return !Number.isNaN(shiftOf(call)) && !(exclude && start.kind === "unbounded");
}
