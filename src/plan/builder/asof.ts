// As-of joins: each left row gets the one match that is nearest by the condition's inequality.
import { QuernError } from "../../common/errors.ts";
import { columnsReadAtAnyDepth } from "../copy_plan.ts";
import { type Expr, idsOf, type SortKey } from "../expr.ts";
import { conjunctsOf } from "../expr_properties.ts";
import type { JoinPlan, Plan } from "../plan.ts";

/** The order of an as-of join's right side, which its one inequality decides. */
export function asofOrder({ filter, left, right, lateral }: JoinPlan): SortKey[] {
  if (lateral) throw new QuernError("plan", "The right side of an ASOF join cannot read the columns of the left");
  const keys = asofKeysOf(conjunctsOf(filter), left, right);
  if (keys.length === 1) return keys;
  throw new QuernError("plan", `An ASOF join needs one inequality between its sides, but has ${keys.length}`, {
    hint: "Write a condition such as a.key = b.key AND a.time >= b.time.",
  });
}

/** For each inequality between the sides: the order of the right rows that puts the nearest match first. */
export function asofKeysOf(conditions: readonly Expr[], left: Plan, right: Plan): SortKey[] {
  const [leftIds, rightIds] = [idsOf(left.schema), idsOf(right.schema)];
  return conditions.flatMap((condition) => {
    if (condition.kind !== "call" || !/^[<>]=?$/.test(condition.name)) return [];
    const reads = condition.args.map((arg) => [...columnsReadAtAnyDepth(arg)]);
    const ofRight = reads.findIndex((ids) => ids.length > 0 && ids.every((id) => rightIds.has(id)));
    const others = reads[1 - ofRight];
    if (ofRight < 0 || !others.some((id) => leftIds.has(id)) || others.some((id) => rightIds.has(id))) return [];
    const rightIsLess = condition.name.startsWith("<") === (ofRight === 0);
    return { expr: condition.args[ofRight], descending: rightIsLess, nullsFirst: false };
  });
}
