// What a join's filter says about where a row's matches can be, beyond the join's keys.
import { type Column, type Expr, idsOf } from "../../plan/expr.ts";
import { conjunction, conjunctsOf, isVolatile } from "../../plan/expr_properties.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { sameType, valueType } from "../../types/data_type.ts";
import type { ExprContext } from "../expr/evaluator.ts";
import { alternativesOf, isInequality, withoutDifference } from "./implied_comparisons.ts";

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
  const choices = conditions.filter((condition) => sideOf(condition) === undefined)
    .map((condition) => alternativesOf(condition, context) ?? [])
    .filter(({ length }) => length > 0 && length <= MAX_ALTERNATIVES)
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

/** The NULLs within such a value may compare otherwise than they sort. */
function isNested({ type }: Expr): boolean {
  return ["list", "map", "struct", "union"].includes(valueType(type).kind);
}
