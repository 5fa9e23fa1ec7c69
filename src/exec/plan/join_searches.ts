// What a join's filter says about where a row's matches can be, beyond the join's keys.
import { buildCall } from "../../plan/builder/call.ts";
import { type Column, type Expr, idsOf, literal, type LiteralExpr } from "../../plan/expr.ts";
import { conjunction, conjunctsOf, isVolatile } from "../../plan/expr_properties.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { Float64, isExact, sameType, valueType } from "../../types/data_type.ts";
import type { ExprContext } from "../expr/evaluator.ts";

/** A value of each side, both of one type. */
export interface Operands {
  readonly build: Expr;
  readonly probe: Expr;
}

export interface Equality extends Operands {
  readonly nullsEqual: boolean;
}

export interface Inequality extends Operands {
  readonly buildIsLess: boolean;
  readonly isStrict: boolean;
}

/** Conditions that an index can answer. A pair that passes the filter meets all those of some search. */
export interface Search {
  readonly equalities: readonly Equality[];
  readonly inequalities: readonly Inequality[];
  /** Conditions on one side alone, such as the second alternative of `a.x = b.x OR b.x IS NULL`. */
  readonly buildCondition: Expr | null;
  readonly probeCondition: Expr | null;
}

/** The search that finds all the rows with the join's keys. */
export const WHOLE_GROUP: Search = { equalities: [], inequalities: [], buildCondition: null, probeCondition: null };

/** Each alternative has an index of its own. */
const MAX_ALTERNATIVES = 32;

/** One search, or one for each alternative of an `OR`; none if any pair with the join's keys could pass. */
export function searchesOf(filter: Expr | null, build: readonly Column[], context: ExprContext): Search[] {
  const buildIds = idsOf(build);
  const sideOf = (expr: Expr): Side => {
    const inBuild = new Set([...columnsRead(expr)].map((id) => buildIds.has(id)));
    return inBuild.size !== 1 ? undefined : inBuild.has(true) ? "build" : "probe";
  };
  const searchFor = (conditions: readonly Expr[]): Search => searchOf(conditions, sideOf, context);
  const conditions = conjunctsOf(filter).filter((condition) => !isVolatile(condition, context.functions));
  const common = searchFor(conditions);

  // Alternatives are worth their indexes if each narrows the search. Best are those that can all be hashed.
  const choices = conditions.filter((condition) => sideOf(condition) === undefined).map(alternativesOf)
    .filter(({ length }) => length > 1 && length <= MAX_ALTERNATIVES)
    .map((alternatives) => ({ alternatives, own: alternatives.map((part) => searchFor(conjunctsOf(part))) }))
    .filter(({ own }) => own.every((search) => comparesSides(search) || testsOneSide(search)));
  const chosen = choices.find(({ own }) => own.every(({ equalities }) => equalities.length > 0)) ??
    choices.find(({ own }) => own.some(comparesSides));
  if (chosen) return chosen.alternatives.map((part) => searchFor([...conditions, ...conjunctsOf(part)]));
  return comparesSides(common) ? [common] : [];
}

/** The one side that an expression reads. */
type Side = "build" | "probe" | undefined;

function comparesSides({ equalities, inequalities }: Search): boolean {
  return equalities.length + inequalities.length > 0;
}

function testsOneSide({ buildCondition, probeCondition }: Search): boolean {
  return buildCondition !== null || probeCondition !== null;
}

function alternativesOf(condition: Expr): Expr[] {
  if (condition.kind === "or") return condition.operands.flatMap(alternativesOf);
  if (condition.kind !== "inList") return [condition];
  const { type, operand, list } = condition;
  return list.map((item) => ({ kind: "call", type, name: "=", args: [operand, item], nullable: true }));
}

function searchOf(conditions: readonly Expr[], sideOf: (expr: Expr) => Side, context: ExprContext): Search {
  const equalities: Equality[] = [];
  const inequalities: Inequality[] = [];
  for (const condition of conditions.flatMap((written) => withoutDifference(written, context))) {
    if (condition.kind !== "call" || condition.args.length !== 2) continue;
    const { name, args } = condition;
    const [build, probe] = ["build", "probe"].map((side) => args.find((arg) => sideOf(arg) === side));
    if (!build || !probe || !sameType(valueType(build.type), valueType(probe.type))) continue;
    if (name === "=" || name === "is not distinct from") {
      equalities.push({ build, probe, nullsEqual: name !== "=" });
    } else if (isInequality(name) && !isNested(build)) {
      const buildIsLess = name.startsWith("<") === (build === args[0]);
      inequalities.push({ build, probe, buildIsLess, isStrict: !name.endsWith("=") });
    }
  }
  const on = (side: Side): Expr | null => {
    const own = conditions.filter((condition) => sideOf(condition) === side);
    return own.length === 0 ? null : conjunction(own);
  };
  return { equalities, inequalities, buildCondition: on("build"), probeCondition: on("probe") };
}

function isInequality(name: string): boolean {
  return /^[<>]=?$/.test(name);
}

/** The NULLs within such a value may compare otherwise than they sort. */
function isNested({ type }: Expr): boolean {
  return ["list", "map", "struct", "union"].includes(valueType(type).kind);
}

/** `x - y < 3` as `x < y + 3`, and `abs(x - y) < 3` as two such. */
function withoutDifference(condition: Expr, context: ExprContext): Expr[] {
  if (condition.kind !== "call" || !isInequality(condition.name)) return [condition];
  const { name, args: [measured, limit] } = condition;
  const isCall = (expr: Expr, wanted: string): expr is Expr & { kind: "call" } =>
    expr.kind === "call" && expr.name === wanted && !context.functions.isUserDefined("scalar", wanted);
  const isDistance = isCall(measured, "abs") && name.startsWith("<");
  const difference = isDistance ? measured.args[0] : measured;
  if (limit.kind !== "literal" || !isCall(difference, "-") || difference.args.length !== 2) return [condition];
  const [x, y] = difference.args;
  const bound = x.type.kind === y.type.kind ? boundOf(x, name, limit) : undefined;
  if (bound === undefined) return [condition];
  const shifted = (a: Expr, b: Expr): Expr =>
    buildCall(context, bound.op, [a, buildCall(context, "+", [b, bound.shift])]);
  return isDistance ? [shifted(x, y), shifted(y, x)] : [shifted(x, y)];
}

/** How `x` compares with `y + shift` wherever `x - y` compares with the limit by `op`. */
function boundOf({ type }: Expr, op: string, limit: LiteralExpr): { op: string; shift: Expr } | undefined {
  if (type.kind === "date") return limit.type.kind === "int" ? { op, shift: limit } : undefined;
  if (["int", "decimal", "timestamp"].includes(type.kind)) {
    return isExact(limit.type) ? { op, shift: limit } : undefined;
  }
  // A difference of floats is rounded, so its limit is widened. Only an upper one rules out a difference of NaN.
  const { value } = limit;
  if (!sameType(type, Float64) || !op.startsWith("<") || typeof value !== "number") return undefined;
  if (!sameType(limit.type, Float64) || !Number.isFinite(value)) return undefined;
  return { op: "<=", shift: literal(value + 2 * Number.EPSILON * Math.abs(value), Float64) };
}
