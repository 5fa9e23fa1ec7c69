// The share of rows that pass a condition. Conditions on different columns are taken to be independent.
import { type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import { conjunctsOf } from "../../plan/expr_properties.ts";
import type { JoinKey, Plan } from "../../plan/plan.ts";
import { isExact } from "../../types/data_type.ts";
import { asComparison, type Comparison } from "../expressions.ts";
import { impliedByAlternatives } from "../implied_conditions.ts";
import { asNumber, type ColumnEstimate, type Estimate, estimateExpr, sharedDomain } from "./columns.ts";

/** The shares that stand in where statistics say nothing. */
const GUESSES = { equality: 0.02, bound: 0.2, order: 0.4, pattern: 0.1, other: 0.25 };

const PATTERN_TESTS: ReadonlySet<string> = new Set(["like", "ilike", "similar to", "~", "~*", "starts_with"]);

/** The estimate for the rows that meet all the conditions. */
export function restrict(input: Estimate, conditions: readonly Expr[]): Estimate {
  if (conditions.length === 0) return input;
  const { share, column } = narrow(input, conditions);
  return { rows: Math.max(Math.min(1, input.rows), input.rows * share), work: input.work, column };
}

/** The share of the input's rows that meet the condition. */
export function selectivity(condition: Expr, input: Estimate): number {
  switch (condition.kind) {
    case "literal":
      return condition.value === true ? 1 : 0;
    case "and":
      return narrow(input, conjunctsOf(condition)).share;
    case "or":
      return unionShare(condition.operands.map((operand) => selectivity(operand, input)));
    case "inList":
      return Math.min(1, condition.list.length * valueShare(estimateExpr(condition.operand, input)));
    case "call":
      break;
    default:
      return 0.5;
  }
  const [operand] = condition.args;
  if (condition.name === "not") return Math.max(0.01, 1 - selectivity(operand, input));
  if (condition.name === "is null") return estimateExpr(operand, input).nullShare;
  if (condition.name === "is not null") return 1 - estimateExpr(operand, input).nullShare;
  const isNullSafe = condition.name === "is not distinct from";
  const comparison = asComparison(isNullSafe ? { ...condition, name: "=" } : condition);
  if (comparison) return comparisonShare(comparison, input);
  return PATTERN_TESTS.has(condition.name) ? GUESSES.pattern : GUESSES.other;
}

/**
 * The share of joined rows that meet a condition. What an `OR` implies of each of the `sides` has filtered that side
 * already, and must not count twice.
 */
export function joinedSelectivity(condition: Expr, pairs: Estimate, sides: readonly Plan[]): number {
  let share = selectivity(condition, pairs);
  if (condition.kind !== "or") return share;
  for (const { schema } of sides) {
    const implied = impliedByAlternatives(condition, idsOf(schema));
    if (implied) share /= selectivity(implied, pairs) || 1;
  }
  return Math.min(1, share);
}

/** The share of all pairs of rows whose keys are equal. */
export function keySelectivity(keys: readonly JoinKey[], left: Estimate, right: Estimate): number {
  const pairs = keys.map((key) => [estimateExpr(key.left, left), estimateExpr(key.right, right)]);
  return 1 / compositeDomain(pairs);
}

/** As `sharedDomain`, for several keys at once. Between two tables they are taken to be a foreign key too. */
export function compositeDomain(keys: readonly (readonly ColumnEstimate[])[]): number {
  const domains = keys.map(sharedDomain);
  const product = domains.reduce((all, domain) => all * domain, 1);
  const isOneTable = (_: unknown, side: number): boolean =>
    new Set(keys.flatMap((key) => key[side].source ?? [])).size <= 1;
  if (keys.length < 2 || !keys[0].every(isOneTable)) return product;
  const rowsOfSide = (side: number): number => keys.reduce((most, key) => Math.max(most, key[side].sourceRows), 1);
  const fewestRows = keys[0].reduce((fewest, _, side) => Math.min(fewest, rowsOfSide(side)), Infinity);
  return domains.reduce((most, domain) => Math.max(most, domain), Math.min(product, fewestRows));
}

/**
 * Alternatives are mostly written to exclude each other, so their shares add up, short of all rows. Too low a guess
 * would put a large table in a join's build side, which costs more than too high a one.
 */
function unionShare(shares: readonly number[]): number {
  const ifIndependent = 1 - shares.reduce((none, share) => none * (1 - share), 1);
  const ifExclusive = shares.reduce((sum, share) => sum + share, 0);
  return ifExclusive <= 1 ? ifExclusive : ifIndependent;
}

/** Applies the conditions in turn. Each narrows its column, so that the two ends of a range are not independent. */
function narrow(input: Estimate, conditions: readonly Expr[]): { share: number; column: Estimate["column"] } {
  const narrowed = new Map<ColumnId, ColumnEstimate>();
  const current = { ...input, column: (id: ColumnId): ColumnEstimate => narrowed.get(id) ?? input.column(id) };
  let share = 1;
  for (const condition of conditions) {
    const passing = selectivity(condition, current);
    share *= passing;
    const comparison = asComparison(condition);
    const tested = condition.kind === "inList"
      ? condition.operand
      : comparison?.right.kind === "literal" && comparison.left;
    if (!tested || tested.kind !== "column") continue;
    const before = current.column(tested.column.id);
    narrowed.set(tested.column.id, {
      ...before,
      domain: Math.max(1, before.domain * passing),
      sourceRows: Math.max(1, before.sourceRows * passing),
      nullShare: 0,
      range: (comparison && rangeWithin(comparison, before)) ?? before.range,
    });
  }
  return { share, column: current.column };
}

function comparisonShare(comparison: Comparison, input: Estimate): number {
  const { op, left, right } = comparison;
  const column = estimateExpr(left, input);
  if (op === "=" || op === "<>") {
    const equal = right.kind === "literal"
      ? valueShare(column)
      : Math.max(valueShare(column), valueShare(estimateExpr(right, input)));
    return op === "=" ? equal : Math.max(0.5, 1 - equal);
  }
  if (right.kind !== "literal") return GUESSES.order;
  const passing = rangeWithin(comparison, column);
  if (passing === undefined || column.range === undefined) return GUESSES.bound;
  const step = isExact(left.type) ? 1 : (column.range.max - column.range.min) / 1000 || 1;
  const share = (passing.max - passing.min + step) / (column.range.max - column.range.min + step);
  return share * (1 - column.nullShare);
}

/** The share of rows that have one given value. */
function valueShare({ domain, basis }: ColumnEstimate): number {
  return basis === "rows" ? Math.max(1 / domain, GUESSES.equality) : 1 / domain;
}

/** The part of the column's range that passes a comparison with a literal. It is never less than one point. */
function rangeWithin({ op, left, right }: Comparison, { range }: ColumnEstimate): ColumnEstimate["range"] {
  const value = right.kind === "literal" ? asNumber(right.value) : undefined;
  if (range === undefined || value === undefined || op === "<>") return undefined;
  const step = isExact(left.type) && (op === "<" || op === ">") ? 1 : 0;
  const clamp = (point: number): number => Math.min(range.max, Math.max(range.min, point));
  return {
    min: op.startsWith("<") ? range.min : clamp(value + step),
    max: op.startsWith(">") ? range.max : clamp(value - step),
  };
}
