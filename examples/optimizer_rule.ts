// A rule that knows what the optimizer cannot: every grain in this database is in lower case already.
import { type OptimizerRule, type PlanExpr, plans, SessionContext } from "../mod.ts";

function withoutLower(expr: PlanExpr): PlanExpr {
  if (expr.kind !== "call" || expr.name !== "lower") return expr;
  const [text] = expr.args;
  return text.kind === "column" && text.column.name === "grain" ? text : expr;
}

const grainIsLowerCase: OptimizerRule = {
  name: "grain_is_lower_case",
  order: "bottom-up",
  appliesTo: ["filter"],
  rewrite: (plan) =>
    plan.kind === "filter" ? plans.mapExprs(plan, (expr) => plans.rewriteExpr(expr, withoutLower)) : plan,
};

const ctx = new SessionContext();
await ctx.registerJson("flours", new URL("./data/flours.jsonl", import.meta.url));
const frame = await ctx.sql("SELECT name FROM flours WHERE lower(grain) = 'rye'");

console.log(plans.printPlan(frame.optimizedPlan()));
ctx.addOptimizerRule(grainIsLowerCase);
console.log(plans.printPlan(frame.optimizedPlan()));
await frame.show();
