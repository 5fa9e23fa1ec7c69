// Random queries: deno run -A scripts/clickhouse/differential.ts [COUNT] [FIRST_SEED] [tables|shards|files]
import process from "node:process";
import { compareRandomQueries, type Storage } from "./random_queries.ts";

const [count = 20_000, firstSeed = 0, storage = "tables"] = process.argv.slice(2);
const differences = await compareRandomQueries(storage as Storage, Number(count), Number(firstSeed));
for (const difference of differences) console.log(`${difference}\n`);
process.exitCode = differences.length === 0 ? 0 : 1;
