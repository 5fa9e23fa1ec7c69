// "The three rows before this one". The rows are numbered in their order, and an as-of join finds each outer row's
// first. The limit is then a range of numbers, which a join can search for.
import { columnExpr, type Expr, idsOf, literal, type SortKey } from "../../plan/expr.ts";
import { exprKey } from "../../plan/expr_properties.ts";
import type { LimitPlan, Plan } from "../../plan/plan.ts";
import { mapInputs } from "../../plan/walk_plan.ts";
import { Int64, isNumeric } from "../../types/data_type.ts";
import { bindings, columnFor, compare, paddedExpr, readsAny, substitute } from "../expressions.ts";
import { boundsOf, extend, filter, join, select } from "../nodes.ts";
import type { OptimizerContext } from "../rule.ts";
import { SharedPlan } from "../shared_plan.ts";
import { asSortedRows } from "./asof.ts";
import { rowNumber } from "./per_group.ts";
import { liftBoundedGroups, withWantedGroups } from "./sorted_groups.ts";

/**
 * For a `right` with an `ORDER BY ... LIMIT` whose first key `left` bounds. `joinSides` is given sides with the same
 * answer and no such limit. Undefined for any other plan.
 */
export function joinFirstRows(
  left: Plan,
  right: Plan,
  joinSides: (left: Plan, right: Plan) => Plan,
  context: OptimizerContext,
): Plan | undefined {
  const limit = firstLimitOf(right);
  const sorted = limit && asSortedRows(limit.input, context);
  if (!sorted || sorted.keys.length === 0) return undefined;
  if (sorted.keys.some(({ expr }) => readsAny(expr, idsOf(left.schema)))) return undefined;
  const groups = liftBoundedGroups(left, sorted.rows);
  // Only then are an outer row's matches next to each other.
  if (!groups?.bounds.every((bound) => followsKey(bound.left, sorted.keys[0]))) return undefined;
  const conditions = [...groups.conditions, ...groups.bounds.map(({ left, op, right }) => compare(left, op, right))];

  return withWantedGroups(left, groups, (outerRows, rows) => {
    const call = rowNumber(groups.group, sorted.keys);
    const number = columnFor(call, "row_number");
    const schema = [...rows.schema, number];
    const numbered = new SharedPlan("numbered rows", { kind: "window", schema, input: rows, calls: [call] });

    const candidates = numbered.read();
    const values = bindings(schema, candidates.schema.map(columnExpr));
    const first = candidates.schema.at(-1)!;
    const asof = join("leftAsof", outerRows, candidates, conditions.map((test) => substitute(test, values)));
    const order = [{ expr: columnExpr(first), descending: false, nullsFirst: false }];
    const { skip, fetch } = boundsOf(limit);
    const ends = [skip, skip + fetch!].map((count) => plus(paddedExpr(first), count));
    const [start, stop] = ends.map((expr) => columnFor(expr));
    const withEnds = select(extend({ ...asof, order }, [start, stop], ends), [...left.schema, start, stop]);

    const place = columnExpr(number);
    const range = [compare(place, ">=", columnExpr(start)), compare(place, "<", columnExpr(stop))];
    const taken = select(filter(numbered.read(schema), [...range, ...conditions]), sorted.rows.schema);
    const unlimited = (plan: Plan): Plan =>
      plan === sorted.rows ? taken : plan === limit ? unlimited(limit.input) : mapInputs(plan, unlimited);
    return numbered.around(joinSides(withEnds, unlimited(right)));
  });
}

/** The topmost limit to a fixed number of rows, if only nodes with one input are above it. */
function firstLimitOf(plan: Plan): LimitPlan | undefined {
  if (plan.kind !== "limit") return "input" in plan ? firstLimitOf(plan.input) : undefined;
  const isFixed = plan.fetch?.kind === "literal" && (plan.skip === null || plan.skip.kind === "literal");
  const { skip, fetch } = boundsOf(plan);
  return isFixed && Number.isSafeInteger(skip + fetch!) ? plan : undefined;
}

/** Whether the value never falls where the key rises. */
function followsKey(value: Expr, key: SortKey): boolean {
  if (exprKey(value) === exprKey(key.expr)) return true;
  const isWidened = value.kind === "cast" && !value.lenient && isNumeric(value.type) && isNumeric(value.operand.type);
  return isWidened && followsKey(value.operand, key);
}

function plus(number: Expr, count: number): Expr {
  return { kind: "call", type: Int64, name: "+", args: [number, literal(count, Int64)], nullable: true };
}
