import { columnExpr, type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import { conjunctsOf, exprKey, isVolatile } from "../../plan/expr_properties.ts";
import type { AggregatePlan, JoinPlan, JoinType, Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { mapInputs } from "../../plan/walk_plan.ts";
import {
  bindings,
  isLargerThan,
  isRepeatable,
  isTrivial,
  operandOf,
  partition,
  readsOnly,
  substitute,
} from "../expressions.ts";
import { impliedByAlternatives, impliedByEqualities } from "../implied_conditions.ts";
import { conditionsOf, emptyRelation, filter, join, padWithNulls, rejoin } from "../nodes.ts";
import { rejectsNulls } from "../null_rejection.ts";
import type { OptimizerContext, OptimizerRule } from "../rule.ts";
import { withoutRepeats } from "../simplify/logical.ts";
import { simplifyCondition } from "../simplify/mod.ts";

/** A condition stays above a node if taking in its expressions would give it more nodes than this. */
const MAX_SUBSTITUTED_SIZE = 128;

/**
 * Moves each condition as far down as it may go, at best into a scan. On the way, equalities become join keys, outer
 * joins whose padded rows would be dropped become inner ones, and implied conditions are added.
 */
export const pushFilters: OptimizerRule = {
  name: "push_filters",
  order: "root",
  appliesTo: ["filter", "join"],
  rewrite: (plan, context) => new FilterPusher(context).push(plan, []),
};

class FilterPusher {
  readonly #context: OptimizerContext;

  constructor(context: OptimizerContext) {
    this.#context = context;
  }

  /** The rows of `plan` that meet `pending`. Nodes above will also drop those that fail any of `later`. */
  push(plan: Plan, pending: readonly Expr[], later: readonly Expr[] = []): Plan {
    if (pending.some((condition) => condition.kind === "literal" && condition.value !== true)) {
      return emptyRelation(plan.schema);
    }
    const conditions = pending.filter((condition) => condition.kind !== "literal");
    switch (plan.kind) {
      case "filter": {
        const [fixed, movable] = partition(conjunctsOf(plan.predicate), (part) => this.#isVolatile(part));
        return filter(this.push(plan.input, [...movable, ...conditions], later), fixed);
      }
      case "scan": {
        if (conditions.length === 0) return plan;
        // Sources know columns by the names of their fields, which an alias may have changed.
        const own = bindings(plan.schema, plan.schema.map(columnExpr));
        return {
          ...plan,
          filters: withoutRepeats([...plan.filters, ...conditions.map((part) => substitute(part, own))]),
        };
      }
      case "project": {
        const values = conditions.length === 0 ? new Map() : bindings(plan.schema, plan.exprs);
        return this.#pushThrough(plan, conditions, values, later);
      }
      case "aggregate":
        if (plan.keys.length === 0 || plan.groupingSets?.some((set) => set.length === 0)) break;
        return this.#pushThrough(plan, conditions, keysOfEveryGroup(plan));
      case "window": {
        const shared = plan.calls[0].partitionBy.filter((key) => key.kind === "column");
        return this.#pushThrough(plan, conditions, bindings(shared.map((key) => key.column), shared));
      }
      case "unnest":
        return this.#pushThrough(plan, conditions, bindings(plan.input.schema, plan.input.schema.map(columnExpr)));
      case "sort":
        if (plan.fetch !== null) break;
        return mapInputs(plan, (input) => this.push(input, conditions, later));
      case "union":
        return mapInputs(plan, (input) => {
          const values = bindings(plan.schema, input.schema.map(columnExpr));
          return this.push(input, conditions.map((condition) => substitute(condition, values)));
        });
      case "with":
        return mapInputs(
          plan,
          (input) => input === plan.body ? this.push(input, conditions, later) : this.push(input, []),
        );
      case "join":
        return this.#pushIntoJoin(plan, conditions, later);
    }
    return filter(mapInputs(plan, (input) => this.push(input, [])), withoutRepeats(conditions));
  }

  /** Pushes into the node's input the conditions that read only the columns in `values`, and what the rest imply. */
  #pushThrough(
    plan: Plan,
    conditions: readonly Expr[],
    values: ReadonlyMap<ColumnId, Expr>,
    later: readonly Expr[] = [],
  ): Plan {
    const [passing, staying] = partition(conditions, (condition) => this.#mayPass(condition, values));
    const implied = staying.flatMap((condition) => impliedByAlternatives(condition, new Set(values.keys())) ?? [])
      .filter((condition) => this.#mayPass(condition, values));
    const below = [...passing, ...implied].flatMap((condition) => this.#simplified(substitute(condition, values)));
    return filter(mapInputs(plan, (input) => this.push(input, below, later)), withoutRepeats(staying));
  }

  #pushIntoJoin(plan: JoinPlan, conditions: readonly Expr[], later: readonly Expr[]): Plan {
    const leftIds = idsOf(plan.left.schema);
    const rightIds = idsOf(plan.right.schema);
    const type = this.#strongestType(plan.type, [...conditions, ...later], leftIds, rightIds);
    const absence = type === "left" ? conditions.find((condition) => testsAbsence(condition, plan)) : undefined;
    if (absence) {
      const anti = padWithNulls(join("anti", plan.left, plan.right, conditionsOf(plan)), plan.schema);
      return this.push(anti, conditions.filter((condition) => condition !== absence));
    }

    // A side is padded if the join may put NULLs in its place, and preserved if its rows without a match come out.
    const isPadded = { left: type === "right" || type === "full", right: type !== "inner" && type !== "right" };
    const isPreserved = {
      left: type !== "inner" && type !== "semi" && type !== "right",
      right: type === "right" || type === "full",
    };
    const [fixed, own] = partition(conditionsOf(plan), (condition) => this.#isVolatile(condition));
    let above = type === "inner" ? [] : [...conditions];
    let on = type === "inner" ? withoutRepeats([...own, ...conditions]) : own;
    const holdForMatches = [...on, ...above.filter((part) => readsOnly(part, isPadded.left ? rightIds : leftIds))];

    const pushIntoSide = (side: "left" | "right", ids: ReadonlySet<ColumnId>): Plan => {
      let fromAbove: Expr[] = [];
      let fromOn: Expr[] = [];
      const implied: Expr[] = [];
      if (!isPadded[side]) {
        [fromAbove, above] = partition(above, (condition) => readsOnly(condition, ids));
        for (const condition of above) implied.push(...this.#impliedBy(condition, ids));
      }
      if (!isPreserved[side]) {
        [fromOn, on] = partition(on, (condition) => readsOnly(condition, ids));
        for (const condition of on) implied.push(...this.#impliedBy(condition, ids));
        for (const condition of impliedByEqualities(holdForMatches, ids)) implied.push(condition);
      }
      const pushed = [...fromOn, ...fromAbove];
      const known = new Set(implied.length > 0 ? pushed.map(exprKey) : []);
      const dropping = [...(isPreserved[side] ? [] : on), ...(isPadded[side] ? [] : [...above, ...later])];
      return this.push(plan[side], [...pushed, ...implied.filter((part) => !known.has(exprKey(part)))], dropping);
    };
    const left = pushIntoSide("left", leftIds);
    const right = pushIntoSide("right", rightIds);
    return filter(rejoin({ ...plan, type }, left, right, [...on, ...fixed]), above);
  }

  /** An outer join need not pad a side if `conditions` would drop the padded rows. */
  #strongestType(
    type: JoinType,
    conditions: readonly Expr[],
    leftIds: ReadonlySet<ColumnId>,
    rightIds: ReadonlySet<ColumnId>,
  ): JoinType {
    if (type !== "left" && type !== "right" && type !== "full") return type;
    const survives = (padded: ReadonlySet<ColumnId>): boolean =>
      !conditions.some((condition) => rejectsNulls(condition, padded, this.#context.functions));
    const keepsLeft = type !== "right" && survives(rightIds);
    const keepsRight = type !== "left" && survives(leftIds);
    if (keepsLeft) return keepsRight ? "full" : "left";
    return keepsRight ? "right" : "inner";
  }

  #impliedBy(condition: Expr, side: ReadonlySet<ColumnId>): Expr[] {
    const implied = impliedByAlternatives(condition, side);
    return implied ? this.#simplified(implied) : [];
  }

  #simplified(condition: Expr): Expr[] {
    return conjunctsOf(simplifyCondition(condition, this.#context));
  }

  #isVolatile(expr: Expr): boolean {
    return isVolatile(expr, this.#context.functions);
  }

  #mayPass(condition: Expr, values: ReadonlyMap<ColumnId, Expr>): boolean {
    const read = [...columnsRead(condition)].map((id) => values.get(id));
    if (!read.every((value) => value !== undefined)) return false;
    return read.every(isTrivial) || (read.every((value) => isRepeatable(value, this.#context.functions)) &&
      !isLargerThan(substitute(condition, values), MAX_SUBSTITUTED_SIZE));
  }
}

/** The key columns that no grouping set blanks out, with their expressions. */
function keysOfEveryGroup({ schema, keys, groupingSets }: AggregatePlan): Map<ColumnId, Expr> {
  const values = new Map<ColumnId, Expr>();
  for (const [i, key] of keys.entries()) {
    if (groupingSets?.every((set) => set.includes(i)) ?? true) values.set(schema[i].id, key);
  }
  return values;
}

/** Whether the condition is `key IS NULL` for a right key, which holds just for the left rows without a match. */
function testsAbsence(condition: Expr, { keys }: JoinPlan): boolean {
  const operand = operandOf("is null", condition);
  return operand?.kind === "column" && keys.some((key) => !key.nullsEqual && exprKey(key.right) === exprKey(operand));
}
