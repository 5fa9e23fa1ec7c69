// Random queries over tables in a real server: run.mjs deno run -A scripts/postgres/differential.mjs [COUNT] [FIRST_SEED]
import process from "node:process";
import { postgres } from "../../remote.ts";
import { compareAttached } from "../../tests/differential/compare_attached.ts";
import { databaseSetup } from "../../tests/differential/generator/mod.ts";
import { pg } from "./support.mjs";

const [count = 20_000, first = 0] = process.argv.slice(2).map(Number);

// No answer may depend on the session's settings.
const pool = new pg.Pool({ options: "-c TimeZone=Pacific/Chatham -c DateStyle=German -c extra_float_digits=-3" });
const loader = new pg.Pool();
const load = (database) => loader.query(databaseSetup(database, "postgresql").join("; "));
const differences = await compareAttached({ database: postgres(pool), schema: "public", load }, count, first);
await Promise.all([pool.end(), loader.end()]);
for (const difference of differences) console.log(`${difference}\n`);
process.exitCode = differences.length === 0 ? 0 : 1;
