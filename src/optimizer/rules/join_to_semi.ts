import type { ColumnId } from "../../plan/expr.ts";
import { isVolatile } from "../../plan/expr_properties.ts";
import type { Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { exprsOf } from "../../plan/walk_plan.ts";
import { conditionsOf, join, underSelection } from "../nodes.ts";
import type { OptimizerRule } from "../rule.ts";

/** Under an aggregate that ignores repeated rows, an inner join with a table that it does not read is a semi join. */
export const joinToSemi: OptimizerRule = {
  name: "join_to_semi",
  order: "bottom-up",
  appliesTo: ["join"],
  rewrite(plan, { functions }) {
    if (plan.kind !== "aggregate") return plan;
    const joined = underSelection(plan.input);
    if (joined.kind !== "join" || joined.type !== "inner") return plan;
    const ignoresRepeats = plan.aggregates.every(({ name, distinct }) =>
      distinct || ((name === "min" || name === "max") && !functions.isUserDefined("aggregate", name))
    );
    if (!ignoresRepeats || exprsOf(plan).some((expr) => isVolatile(expr, functions))) return plan;

    const read = new Set<ColumnId>();
    for (const expr of exprsOf(plan)) columnsRead(expr, read);
    const onlyFilters = (side: Plan): boolean => !hasJoinOnTop(side) && !side.schema.some(({ id }) => read.has(id));
    const { left, right } = joined;
    if (onlyFilters(right)) return { ...plan, input: join("semi", left, right, conditionsOf(joined)) };
    return onlyFilters(left) ? { ...plan, input: join("semi", right, left, conditionsOf(joined)) } : plan;
  },
};

/** The joins within the right side of a semi join could no longer be ordered with the others. */
function hasJoinOnTop(plan: Plan): boolean {
  return plan.kind === "project" ? hasJoinOnTop(plan.input) : plan.kind === "join";
}
