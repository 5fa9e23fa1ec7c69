// The accumulator of one call: the function's own, within those that see to `DISTINCT` and `ORDER BY`.
import type { Accumulator, RankingAccumulator } from "../../functions/function.ts";
import type { AggregateExpr } from "../../plan/expr.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { callSite } from "../expr/compile.ts";
import type { ExprContext } from "../expr/evaluator.ts";
import { endsOnly, ordered } from "./modifiers.ts";
import type { Holder } from "./overflow.ts";
import { Ranked } from "./ranked.ts";
import { Distinct, Tally } from "./value_set.ts";

function ownAccumulator(call: AggregateExpr, context: ExprContext): Accumulator {
  const site = { ignoreNulls: call.ignoreNulls, descending: call.descending, ...callSite(call, context) };
  return withScratch(heap, () => context.functions.get("aggregate", call.name).accumulator(site));
}

function isRanking(accumulator: Accumulator): accumulator is RankingAccumulator {
  return "ofRanks" in accumulator;
}

/** Whether a call's partial results can be combined. */
export function canMerge(call: AggregateExpr, context: ExprContext): boolean {
  const { orderSensitive, readsCounts } = context.functions.get("aggregate", call.name);
  if (call.distinct || orderSensitive || call.orderBy.length > 0) return false;
  return readsCounts || "merge" in ownAccumulator(call, context);
}

/**
 * Whether calls that do not all merge gain by combining partial results in the order of their rows. They do not if
 * each only collects its rows, which would then be copied twice.
 */
export function shouldMergeInOrder(calls: readonly AggregateExpr[], context: ExprContext): boolean {
  const reduces = (call: AggregateExpr): boolean =>
    canMerge(call, context) || (!call.distinct && context.functions.get("aggregate", call.name).readsOnlyEnds === true);
  const collects = (call: AggregateExpr): boolean =>
    !call.distinct && call.orderBy.length === 0 && "append" in ownAccumulator(call, context);
  return calls.some(reduces) && calls.every((call) => reduces(call) || collects(call));
}

/** How many parts of a call's state grow with the rows of a group, and can spill. */
export function holderCount(call: AggregateExpr, context: ExprContext): number {
  const { readsCounts } = context.functions.get("aggregate", call.name);
  return [call.distinct, call.orderBy.length > 0, readsCounts, isRanking(ownAccumulator(call, context))]
    .filter(Boolean).length;
}

/** It takes the call's arguments, then its sort keys. The holders within it are listed from the outside in. */
export function callAccumulator(
  call: AggregateExpr,
  context: ExprContext,
  { newArena, maySpill }: { readonly newArena: () => Arena; readonly maySpill: boolean },
): { accumulator: Accumulator; holders: Holder[] } {
  const { orderSensitive, breaksTiesByOrder, readsOnlyEnds, readsCounts } = context.functions.get(
    "aggregate",
    call.name,
  );
  const keepsOrder = orderSensitive || breaksTiesByOrder === true;
  const types = call.args.map(({ type }) => type);
  const holders: Holder[] = [];
  let accumulator = ownAccumulator(call, context);
  const wrapIn = (holder: Holder): void => void holders.unshift(accumulator = holder);
  if (maySpill && isRanking(accumulator)) wrapIn(new Ranked(accumulator, call.type));
  if (readsCounts) wrapIn(new Tally(accumulator, types[0], newArena(), keepsOrder));
  if (call.distinct) wrapIn(new Distinct(accumulator, types, newArena(), keepsOrder));
  if (call.orderBy.length > 0) {
    wrapIn(ordered(accumulator, call, newArena()));
    if (readsOnlyEnds && !call.distinct) accumulator = endsOnly(accumulator, call);
  }
  return { accumulator, holders };
}
