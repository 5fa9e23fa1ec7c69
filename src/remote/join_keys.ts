// The keys of a join's small side, which go to the engine as a list so that the other side is not read whole.
import { Estimator } from "../optimizer/estimate.ts";
import { streamsSortedRows } from "../optimizer/rules/drop_sorts.ts";
import { type Column, columnExpr, type ColumnId, type Expr } from "../plan/expr.ts";
import { underlyingColumn } from "../plan/expr_properties.ts";
import type { JoinKey, JoinPlan, JoinType, Plan } from "../plan/plan.ts";
import { Bool } from "../types/data_type.ts";
import { type Value, valueKey } from "../types/value.ts";
import { heap, withScratch } from "../vector/allocator.ts";
import { castKernel } from "../vector/cast/mod.ts";
import { valuesOf } from "../vector/values.ts";
import type { Vector } from "../vector/vector.ts";
import { remoteTablesOf } from "./placement.ts";

const MAX_KEYS = 10_000;

/** A side with more rows than this is not searched for its distinct keys. */
const MAX_ROWS = 10 * MAX_KEYS;

const OTHER_SIDE = { left: "right", right: "left" } as const;

/** The joins that have no use for a row of this side unless it has a match. */
const DROPS_UNMATCHED: Readonly<Record<"left" | "right", readonly JoinType[]>> = {
  left: ["inner", "right", "semi", "asof"],
  right: ["inner", "left", "semi", "anti", "mark", "single", "asof", "leftAsof"],
};

/** The join, made to read a small side before a larger one that is in another database. */
export function withSmallSideFirst(join: JoinPlan): JoinPlan {
  const [first, second] = [join.build, OTHER_SIDE[join.build]];
  const canSwap = DROPS_UNMATCHED[first].includes(join.type) && !join.keepsBuild && !streamsSortedRows(join);
  if (!canSwap || join.keys.length === 0 || remoteTablesOf(join[first]).length === 0) return join;
  const estimator = new Estimator();
  const isSmaller = estimator.rows(join[second]) < Math.min(MAX_KEYS, estimator.rows(join[first]));
  return isSmaller ? { ...join, build: second } : join;
}

/** The columns of an input for which a join will have keys before it is read. `above` are those of the node's own. */
export function keyedColumns(plan: Plan, input: Plan, above: readonly ColumnId[]): readonly ColumnId[] {
  switch (plan.kind) {
    case "filter":
      return above;
    case "project":
      return plan.exprs.filter((_, i) => above.includes(plan.schema[i].id)).flatMap(columnUnder);
    case "join": {
      const side = input === plan.left ? "left" : "right";
      const learnsKeys = side !== plan.build && DROPS_UNMATCHED[side].includes(plan.type);
      const equalsKeyed = (key: JoinKey): boolean =>
        columnUnder(key[OTHER_SIDE[side]]).some((id) => above.includes(id));
      const keys = learnsKeys ? plan.keys : plan.keys.filter(equalsKeyed);
      return [...above, ...keys.flatMap((key) => columnUnder(key[side]))];
    }
    default:
      return [];
  }
}

function columnUnder(expr: Expr): ColumnId[] {
  const id = underlyingColumn(expr);
  return id === undefined ? [] : [id];
}

/** The distinct keys that the column could hold, in its own type so that an index serves. Undefined if they are many. */
export function distinctKeys(column: Column, keys: Vector): Value[] | undefined {
  if (keys.length > MAX_ROWS) return undefined;
  const values = withScratch(heap, () => valuesOf(castKernel(keys.type, column.type, { lenient: true })(keys)));
  const distinct = new Map(values.map((value) => [valueKey(value), value]));
  distinct.delete(null);
  return distinct.size <= MAX_KEYS ? [...distinct.values()] : undefined;
}

export function isAmong(column: Column, list: readonly Expr[]): Expr {
  return { kind: "inList", type: Bool, operand: columnExpr(column), list };
}
