import { QuernError } from "../common/errors.ts";
import { rewritePlanExprs } from "../plan/copy_plan.ts";
import type { LiteralExpr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { describeValue } from "../types/display.ts";
import { typeName } from "../types/type_name.ts";
import { exactCast } from "../values/exact_cast.ts";
import { ParameterValues, type SqlParameters } from "../values/parameters.ts";

/** The plan with values for its open parameters. Their types are settled by now, so a value must fit its own. */
export function bindParameters(plan: Plan, params: SqlParameters): Plan {
  const values = new ParameterValues(params);
  const bound = rewritePlanExprs(plan, (part) => {
    if (part.kind !== "parameter") return part;
    const given = values.take(part.name) as LiteralExpr;
    const cast = exactCast(given, part.type);
    if (cast) return cast;
    const reason = part.type.kind === "null"
      ? `Nothing tells the type of $${part.name}`
      : `$${part.name} is ${typeName(part.type)}, which cannot hold ${describeValue(given.value, given.type)}`;
    throw new QuernError("plan", reason, { hint: "Cast the parameter, or pass its value to sql() as params." });
  });
  values.checkAllTaken();
  return bound;
}
