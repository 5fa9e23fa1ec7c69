// Compares random queries with DuckDB and with the optimizer off: `bun scripts/differential.ts [COUNT] [FIRST_SEED]`.
import process from "node:process";
import { compareQueries, describeOutcome } from "../tests/differential/compare.ts";

const [count = 1000, first = 0] = process.argv.slice(2).map(Number);
if (!Number.isInteger(count) || !Number.isInteger(first)) {
  console.error("Usage: differential.ts [COUNT] [FIRST_SEED]");
  process.exit(2);
}

let differences = 0;
let checkedByDuckDb = 0;
for await (const outcome of compareQueries(first, count)) {
  if (outcome.answers.has("DuckDB")) checkedByDuckDb++;
  if (outcome.agrees) continue;
  differences++;
  console.log(`${describeOutcome(outcome)}\n`);
}
console.log(`${count} queries, ${checkedByDuckDb} of them also run by DuckDB: ${differences} differences`);
process.exitCode = differences === 0 ? 0 : 1;
