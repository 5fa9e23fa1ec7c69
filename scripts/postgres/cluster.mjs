// `npm run cluster -- [SCALE]`: the benchmark's tables on a coordinator and two shards, an example, and the 22 queries.
import process from "node:process";
import { runWithServers } from "./with_servers.mjs";

const [scale = "0.02", ...rest] = process.argv.slice(2);
if (!(Number(scale) >= 0.01) || rest.length > 0) {
  console.error("Usage: npm run cluster -- [SCALE], where 1 is six million rows of lineitem. The least is 0.01.");
  process.exit(2);
}

const SHARD = { work_mem: "64MB" };
const COORDINATOR = { ...SHARD, enable_partitionwise_join: "on", enable_partitionwise_aggregate: "on" };

await runWithServers([COORDINATOR, SHARD, SHARD], [
  ["deno", "run", "-A", "scripts/postgres/load_cluster.mjs", scale],
  ["deno", "run", "-A", "examples/cluster/postgres.ts"],
  ["deno", "run", "-A", "scripts/postgres/tpch.mjs", scale],
]);
