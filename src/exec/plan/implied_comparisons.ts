// Comparisons of one side's value with the other's that follow from a join's condition. They only guide a search, so
// they may let through more pairs than the condition does.
import { buildCall } from "../../plan/builder/call.ts";
import { type CallExpr, type Expr, literal, type LiteralExpr } from "../../plan/expr.ts";
import { conjunction, isNullable } from "../../plan/expr_properties.ts";
import { Float64, IntervalMonthDayNano, isExact, sameType } from "../../types/data_type.ts";
import { multiplyExact } from "../../types/exact_math.ts";
import type { ExprContext } from "../expr/evaluator.ts";

/** The seconds in each unit of `date_diff` that has a fixed length. */
const UNIT_SECONDS: ReadonlyMap<string, number> = new Map([
  ["second", 1],
  ["minute", 60],
  ["hour", 3600],
  ["day", 86_400],
  ["week", 604_800],
]);

/** A count of units is off from the time between by less than this many, even across a change of the clocks. */
const UNIT_SLACK = 2;

/** The nanoseconds of an interval hold this many seconds. */
const MAX_INTERVAL_SECONDS = 9e9;

export function isInequality(name: string): boolean {
  return /^[<>]=?$/.test(name);
}

/** The arguments of a call of a built-in function. */
function argumentsOf(name: string, expr: Expr, { functions }: ExprContext): readonly Expr[] | undefined {
  return expr.kind === "call" && expr.name === name && !functions.isUserDefined("scalar", name) ? expr.args : undefined;
}

/** Conditions of which one holds wherever this one does; undefined if it has no such parts. */
export function alternativesOf(condition: Expr, context: ExprContext): Expr[] | undefined {
  const each = (parts: readonly Expr[]): Expr[] => parts.flatMap((part) => alternativesOf(part, context) ?? part);
  const equal = (args: readonly Expr[]): Expr => ({
    kind: "call",
    type: condition.type,
    name: "=",
    args,
    nullable: true,
  });
  if (condition.kind === "or") return each(condition.operands);
  if (condition.kind === "inList") return condition.list.map((item) => equal([condition.operand, item]));
  if (condition.kind === "case") return each(byBranch(condition, (result) => result));
  if (condition.kind !== "call" || condition.args.length !== 2) return undefined;
  const [first, second] = condition.args;
  if (condition.name === "=") {
    const [chosen, other] = first.kind === "case" ? [first, second] : [second, first];
    return chosen.kind === "case" ? byBranch(chosen, (result) => equal([result, other])) : undefined;
  }
  const items = argumentsOf("array_has", condition, context) && argumentsOf("make_array", first, context);
  const findsByEquality = isExact(second.type) || second.type.kind === "string";
  if (items && findsByEquality) return items.map((item) => equal([second, item]));
  return isInequality(condition.name) ? withoutExtremes(condition, context) : undefined;
}

/** A test of each result of a `CASE` that is not NULL, with the condition of its branch. */
function byBranch({ branches, otherwise }: Expr & { kind: "case" }, test: (result: Expr) => Expr): Expr[] {
  return [...branches, { when: null, then: otherwise }]
    .filter(({ then }) => then.kind !== "literal" || then.value !== null)
    .map(({ when, then }) => when ? conjunction([when, test(then)]) : test(then));
}

/** In `greatest(a, b) < least(c, d)`, each of the first is below each of the second, or one of them is NULL. */
function withoutExtremes({ name, args }: CallExpr, context: ExprContext): Expr[] | undefined {
  const [low, high] = name.startsWith("<") ? args : args.toReversed();
  const lows = argumentsOf("greatest", low, context) ?? [low];
  const highs = argumentsOf("least", high, context) ?? [high];
  if (lows[0] === low && highs[0] === high) return undefined;
  const op = name.replace(">", "<");
  const pairs = lows.flatMap((a) => highs.map((b) => buildCall(context, op, [a, b])));
  const skipped = [...lows, ...highs].filter((arg) => arg !== low && arg !== high && isNullable(arg));
  return [conjunction(pairs), ...skipped.map((arg) => buildCall(context, "is null", [arg]))];
}

/** `x - y < 3` as `x < y + 3`, and `abs(x - y) < 3` as two such. */
export function withoutDifference(condition: Expr, context: ExprContext): Expr[] {
  if (condition.kind !== "call" || (condition.name !== "=" && !isInequality(condition.name))) return [condition];
  const { name, args: [measured, limit] } = condition;
  if (limit.kind !== "literal") return [condition];
  const [distance] = name.startsWith(">") ? [] : argumentsOf("abs", measured, context) ?? [];
  const op = distance && name === "=" ? "<=" : name;
  const bounds = countedBounds(distance ?? measured, op, limit, context) ??
    differenceBounds(distance ?? measured, op, limit, context);
  if (bounds === undefined) return [condition];
  return bounds.flatMap(({ x, op, y, shift }) =>
    (distance ? [[x, y], [y, x]] : [[x, y]]).map(([a, b]) =>
      buildCall(context, op, [a, buildCall(context, "+", [b, shift])])
    )
  );
}

/** `x` compares by `op` with `y + shift`. */
interface Bound {
  readonly x: Expr;
  readonly op: string;
  readonly y: Expr;
  readonly shift: Expr;
}

/** What holds wherever `x - y` compares with the limit by `op`. */
function differenceBounds(measured: Expr, op: string, limit: LiteralExpr, context: ExprContext): Bound[] | undefined {
  // A span of time is compared with an interval in nanoseconds, whatever its own unit.
  const isRefined = measured.kind === "cast" && measured.type.kind === "duration" && measured.type.unit === "ns";
  const [x, y] = argumentsOf("-", isRefined ? measured.operand : measured, context) ?? [];
  if (!x || !y || x.type.kind !== y.type.kind || (isRefined && x.type.kind !== "timestamp")) return undefined;
  if (x.type.kind === "date") return limit.type.kind === "int" ? [{ x, op, y, shift: limit }] : undefined;
  if (isRefined) return timeBounds(x, op, y, Number(limit.value) / 1e9, 1);
  if (["int", "decimal", "timestamp"].includes(x.type.kind)) {
    return isExact(limit.type) ? [{ x, op, y, shift: limit }] : undefined;
  }
  // A difference of floats is rounded, so its limit is widened. Only an upper one rules out a difference of NaN.
  const { value } = limit;
  if (!sameType(x.type, Float64) || !op.startsWith("<") || typeof value !== "number") return undefined;
  if (!sameType(limit.type, Float64) || !Number.isFinite(value)) return undefined;
  return [{ x, op: "<=", y, shift: literal(value + 2 * Number.EPSILON * Math.abs(value), Float64) }];
}

/** The same for `date_diff(unit, y, x)`, and for the `epoch` of `x - y`. */
function countedBounds(measured: Expr, op: string, limit: LiteralExpr, context: ExprContext): Bound[] | undefined {
  const textOf = (expr?: Expr): string => expr?.kind === "literal" ? String(expr.value).toLowerCase() : "";
  if (limit.type.kind !== "int" && limit.type.kind !== "float") return undefined;
  const [unit, from, to] = argumentsOf("date_diff", measured, context) ?? [];
  const unitSeconds = UNIT_SECONDS.get(textOf(unit).replace(/s$/, ""));
  if (unitSeconds) return timeBounds(to, op, from, Number(limit.value), unitSeconds);
  const [part, span] = argumentsOf("date_part", measured, context) ?? [];
  const [x, y] = textOf(part) === "epoch" && span.type.kind === "duration" && argumentsOf("-", span, context) || [];
  return x && y && timeBounds(x, op, y, Number(limit.value), 1);
}

/** Loose bounds for a time from `y` to `x` that compares by `op` with about `count` units. */
function timeBounds(x: Expr, op: string, y: Expr, count: number, unitSeconds: number): Bound[] | undefined {
  const isInstant = x.type.kind === "timestamp" || (x.type.kind === "date" && unitSeconds >= UNIT_SECONDS.get("day")!);
  if (!isInstant || !sameType(x.type, y.type)) return undefined;
  if (!((Math.abs(count) + UNIT_SLACK + 1) * unitSeconds < MAX_INTERVAL_SECONDS)) return undefined;
  const bound = (op: string, units: number): Bound => {
    const shift = literal([0, 0, multiplyExact(units * unitSeconds, 1e9)], IntervalMonthDayNano);
    return { x, op, y, shift };
  };
  const [upper, lower] = [bound("<=", Math.ceil(count) + UNIT_SLACK), bound(">=", Math.floor(count) - UNIT_SLACK)];
  return op === "=" ? [upper, lower] : [op.startsWith("<") ? upper : lower];
}
