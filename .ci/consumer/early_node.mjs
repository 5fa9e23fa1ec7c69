// Sorts more than the memory limit on threads, in a Node that lacks what came with 20.16.
import process from "node:process";

delete process.getBuiltinModule;
const { SessionContext } = await import("quern");

const ctx = new SessionContext({ memoryLimit: "8M", targetPartitions: 2 });
await ctx.sql("SET execution.parallel_min_rows = 0");
const frame = await ctx.sql("SELECT value * 7 % 2000003 AS n FROM range(2000000) ORDER BY n DESC OFFSET 1999999");
console.log(JSON.stringify(await frame.toArray()));
