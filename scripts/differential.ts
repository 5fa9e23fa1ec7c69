// Compares random queries, DataFrame chains and changes with PostgreSQL and DuckDB, and counts what it finds.
import process from "node:process";
import { parseArgs } from "node:util";
import { Comparison, describeOutcome, isExplained } from "../tests/differential/compare.ts";
import { databaseOf, databaseSetup } from "../tests/differential/generator/mod.ts";
import { duckdb } from "../tests/support/duckdb.ts";
import { pglite } from "../tests/support/pglite.ts";

const USAGE = `Usage: differential.ts [--exhaustive] [--tables] [COUNT] [FIRST_SEED], after \`npm ci\` in scripts/
  --exhaustive  run each case on both peers, and in every variant of Quern
  --tables      print the statements that make the tables of each difference`;

const REPORT_EVERY = 10_000;

const { values: flags, positionals } = parseArgs({
  options: { exhaustive: { type: "boolean" }, tables: { type: "boolean" } },
  allowPositionals: true,
});
const [count = 1000, first = 0] = positionals.map(Number);
if (
  ![count, first].every((n) => Number.isInteger(n) && n >= 0) || !duckdb ||
  !pglite
) {
  console.error(USAGE);
  process.exit(2);
}

const comparison = await Comparison.open(flags);
const counts = new Map<string, number>();
const start = performance.now();
let unexplained = 0;
for (let done = 1; done <= count; done++) {
  const outcome = await comparison.check(first + done - 1);
  for (
    const summary of [
      `cases: ${outcome.given.form}`,
      ...outcome.findings.map(({ summary }) => summary),
    ]
  ) {
    counts.set(summary, (counts.get(summary) ?? 0) + 1);
  }
  if (!isExplained(outcome)) {
    unexplained++;
    if (flags.tables) {
      console.log(
        `${databaseSetup(databaseOf(outcome.seed), "quern").join(";\n")};`,
      );
    }
    console.log(`${describeOutcome(outcome)}\n`);
  }
  if (done % REPORT_EVERY === 0 || done === count) {
    const rate = Math.round(1000 * done / (performance.now() - start));
    console.log(
      `${done} cases from seed ${first}, ${rate} a second: ${unexplained} with an unexplained difference`,
    );
  }
}
await comparison.close();
for (const summary of [...counts.keys()].sort()) {
  console.log(`${String(counts.get(summary)).padStart(8)}  ${summary}`);
}
process.exitCode = unexplained === 0 ? 0 : 1;
