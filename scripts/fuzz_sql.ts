// Runs mutants of the SQL tests' queries, and prints those that crash.
//   bun scripts/fuzz_sql.ts [MUTANTS_PER_FILE] [SEED] [FOLDER]
import process from "node:process";
import { fuzzSql } from "../tests/sql/fuzz.ts";

const [count = "2000", seed = "1", folder = ""] = process.argv.slice(2);
const failures = await fuzzSql(Number(seed), Number(count), folder);
for (const failure of failures) console.log(`${failure}\n`);
console.log(`${failures.length} mutants crashed`);
process.exitCode = failures.length > 0 ? 1 : 0;
