// Compares random queries over files with DuckDB: `bun scripts/differential_files.ts [COUNT] [FIRST_SEED]`.
import process from "node:process";
import { differencesOnFiles } from "../tests/differential/compare_files.ts";
import { duckdb } from "../tests/support/duckdb.ts";

const [count = 500, first = 0] = process.argv.slice(2).map(Number);
if (!Number.isInteger(count) || !Number.isInteger(first) || duckdb === undefined) {
  console.error("Usage: differential_files.ts [COUNT] [FIRST_SEED], after `npm ci` in scripts/");
  process.exit(2);
}

let differences = 0;
for await (const difference of differencesOnFiles(first, count)) {
  differences++;
  console.log(`${difference}\n`);
}
console.log(`${count} seeds: ${differences} differences`);
process.exitCode = differences === 0 ? 0 : 1;
