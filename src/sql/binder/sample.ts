// TABLESAMPLE and USING SAMPLE.
import { QuernError } from "../../common/errors.ts";
import { buildCast } from "../../plan/builder/cast.ts";
import type { Relation } from "../../plan/builder/join.ts";
import { buildSample } from "../../plan/builder/sample.ts";
import { exprName } from "../../plan/print_expr.ts";
import { Float64, isNumeric } from "../../types/data_type.ts";
import type { Expression, Sample } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";
import { bindConstant } from "./literal.ts";

export function bindSample(binder: Binder, { plan, hidden }: Relation, node: Sample): Relation {
  return locating(node, () => {
    const byChance = node.method === "bernoulli" || node.method === "system";
    if (byChance && node.unit === "rows") {
      const hint = "For a number of rows, write RESERVOIR or leave out the method.";
      throw new QuernError("plan", `${node.method.toUpperCase()} takes a percentage`, { hint });
    }
    const amount = bindAmount(binder, node.size);
    const size = byChance || node.unit === "percent"
      ? { fraction: amount / 100, exact: node.method === "reservoir" }
      : { rows: amount };
    return { hidden, plan: buildSample(binder.context, plan, size, node.seed && bindAmount(binder, node.seed)) };
  });
}

function bindAmount(binder: Binder, node: Expression): number {
  const amount = bindConstant(binder, node, "a sample");
  if (isNumeric(amount.type) && amount.value !== null) {
    return Number(binder.context.evaluate(buildCast(amount, Float64)));
  }
  throw new QuernError("plan", `A sample needs a number, but got ${exprName(amount)}`, { span: node.span });
}
