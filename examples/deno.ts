// Deno runs the source as it is, and needs leave only to read the data:
//   deno run --allow-read=examples/data examples/deno.ts [FILE]
import { SessionContext } from "../mod.ts";

const ctx = new SessionContext();
await ctx.registerListingTable("data", Deno.args[0] ?? new URL("./data/orders.csv", import.meta.url));

const summary = await (await ctx.table("data")).describe();
await summary.show();
