// Tells a window that a filter above it keeps only the first few rows of each partition.
import { asComparison } from "../../optimizer/expressions.ts";
import type { Column, Expr } from "../../plan/expr.ts";
import { isRanking, underlyingColumn } from "../../plan/expr_properties.ts";
import { isCompound } from "../../types/data_type.ts";
import type { PhysicalPlan, RankLimit, WindowNode } from "./physical_plan.ts";
import type { Planning } from "./planning.ts";

/** Past this many rows a partition, keeping the best as they come costs more than sorting all. Ties cost a search. */
const MAX_RANK = 4096;
const MAX_DENSE_RANK = 128;

/** The input of a filter, made to drop rows early if it ranks them and the conditions bound that rank. */
export function withRankLimit(planning: Planning, input: PhysicalPlan, conditions: readonly Expr[]): PhysicalPlan {
  if (input.kind === "project" && input.exprs.every(({ kind }) => kind === "column")) {
    return { ...input, input: withRankLimit(planning, input.input, conditions) };
  }
  if (input.kind === "sort" && input.numbered && input.keys.length > 0) {
    const fetch = highestRank(input.columns.at(-1)!, conditions);
    if (fetch > MAX_RANK) return input;
    const { columns } = input.input;
    return { ...input, input: { ...input, id: planning.nextId(), columns, fetch, numbered: false } };
  }
  const rankLimit = input.kind === "window" ? rankLimitOf(planning, input, conditions) : undefined;
  return input.kind === "window" && rankLimit ? { ...input, rankLimit } : input;
}

function rankLimitOf({ functions }: Planning, window: WindowNode, conditions: readonly Expr[]): RankLimit | undefined {
  const { columns, calls, orderBy: [key], input } = window;
  const onlyRanks = calls.every((call) => isRanking(call) && !functions.isUserDefined("window", call.name));
  if (!onlyRanks || (key && isCompound(input.columns[key.position].type))) return undefined;
  const limits = calls.flatMap(({ name }, i) => {
    const count = highestRank(columns[columns.length - calls.length + i], conditions);
    const isDense = name === "dense_rank";
    // Without an order, all rows tie for the first rank.
    const allTie = key === undefined && name !== "row_number";
    return allTie || count > (isDense ? MAX_DENSE_RANK : MAX_RANK) ? [] : { count, isDense };
  });
  return limits.sort((a, b) => a.count - b.count)[0];
}

/** The highest value of the column that the conditions let through, but at least 1. */
function highestRank({ id }: Column, conditions: readonly Expr[]): number {
  let highest = Infinity;
  for (const condition of conditions) {
    const bound = upperBound(condition);
    if (bound && underlyingColumn(bound.operand) === id && bound.most < highest) highest = bound.most;
  }
  return Math.max(1, highest);
}

/** The greatest integer that the condition lets its operand be. */
function upperBound(condition: Expr): { readonly operand: Expr; readonly most: number } | undefined {
  const integerOf = (expr: Expr): number =>
    expr.kind === "literal" && expr.type.kind === "int" ? Number(expr.value) : Infinity;
  if (condition.kind === "inList") {
    const most = condition.list.reduce((greatest, item) => Math.max(greatest, integerOf(item)), 0);
    return { operand: condition.operand, most };
  }
  const comparison = asComparison(condition);
  if (comparison === undefined || !["=", "<=", "<"].includes(comparison.op)) return undefined;
  return { operand: comparison.left, most: integerOf(comparison.right) - (comparison.op === "<" ? 1 : 0) };
}
