// Walking a plan to see what a query reads, and rebuilding it to run on a sample.
import { type Plan, plans, SessionContext } from "../mod.ts";

const ctx = new SessionContext();
await ctx.registerCsv("orders", new URL("./data/orders.csv", import.meta.url));
await ctx.registerJson("flours", new URL("./data/flours.jsonl", import.meta.url));
const frame = await ctx.sql(`
  SELECT grain, sum(kg) AS kg FROM orders JOIN flours ON flours.id = flour_id GROUP BY grain ORDER BY grain
`);

for (const node of plans.nodesOf(frame.optimizedPlan())) {
  if (node.kind === "scan") console.log(node.table.table, node.schema.map(({ name }) => name));
}

function sampled(plan: Plan): Plan {
  if (plan.kind === "scan" && plan.table.table === "orders") return ctx.fromPlan(plan).limit(10).logicalPlan();
  return plans.mapInputs(plan, sampled);
}

await ctx.fromPlan(sampled(frame.logicalPlan())).show();
