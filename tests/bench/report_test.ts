import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { logarithmicAxis } from "../../scripts/bench/report/chart.mjs";
import { fillPage } from "../../scripts/bench/report/page.mjs";
import { everyQuery, SECTIONS } from "../../scripts/bench/report/sections.mjs";
import { Results } from "../../scripts/bench/results.mjs";
import { withGrowth } from "../../scripts/bench/run_joins.mjs";
import { compareTimes, median } from "../../scripts/bench/statistics.mjs";

const OPTIONS = { scale: 1, threads: 2 };

/** Queries q1, q2 and so on, with these times. Null is a failure. */
function outcomes(...times: (number | null)[]) {
  return times.map((ms, i) =>
    ms === null ? { name: `q${i + 1}`, failure: "no" } : { name: `q${i + 1}`, ms, cold: ms * 3 }
  );
}

function resultsOf(...runs: [string, string, ...(number | null)[]][]) {
  const results = new Results();
  for (const [suite, side, ...times] of runs) {
    results.add({
      suite,
      side,
      outcomes: outcomes(...times),
      peak: 100,
      command: "x",
      hardware: "y",
      versions: ["Quern abc"],
    });
  }
  return results;
}

test("the median is the middle value, or halfway between two", () => {
  assert.equal(median([100, 9, 20]), 20);
  assert.equal(median([100, 9, 20, 30]), 25);
});

test("ratios come worst first, and their mean is geometric", () => {
  const { ratios, mean } = compareTimes(outcomes(5, 800), outcomes(10, 100));
  assert.deepEqual(ratios, [{ name: "q2", ratio: 8 }, {
    name: "q1",
    ratio: 0.5,
  }]);
  assert.equal(mean!.toFixed(9), "2.000000000");
});

test("a failed query is reported, and leaves its suite without a mean", () => {
  assert.equal(
    compareTimes(outcomes(5, 5), outcomes(10, null)).mean,
    undefined,
  );
  const results = resultsOf(["tpch", "duckdb", 10, 100], [
    "tpch",
    "bun",
    5,
    null,
  ]);
  assert.match(SECTIONS.summary(results), /\| 110 \| failed \|/);
  assert.match(SECTIONS.slower(results), /Failed:\*\* `q2` of `tpch`/);
});

test("a later run replaces only what it measured again", () => {
  const results = resultsOf(["tpch", "duckdb", 10], ["tpch", "deno", 90], [
    "tpch",
    "bun",
    20,
  ], ["tpch", "deno", 15]);
  assert.match(SECTIONS.summary(results), /\| 10 \| 1\.50× \| 2\.00× \|/);
});

test("a query is called slower if it is so in any runtime", () => {
  const text = SECTIONS.slower(resultsOf(
    ["tpch-memory", "duckdb", 10, 10, 10],
    ["tpch-memory", "bun", 11, 5, 30],
    ["tpch-memory", "node", 10, 15, 40],
    ["tpch-memory", "duckdb-wasm", 90, 90, 20],
  ));
  assert.match(
    text,
    /2 of 3 queries.*\n.*`q3`.*: 3\.00× to 4\.00×\n.*`q2`.*: 0\.50× to 1\.50×\n/,
  );
  assert.match(text, /slower than DuckDB-Wasm at `q3` \(2\.00×\)\.$/);
  assert.doesNotMatch(text, /q1/);
});

test("growth and cold runs are set against the same side's warm times", () => {
  const results = resultsOf(["tpch", "bun", 10, 100], [
    "growth",
    "bun",
    40,
    900,
  ]);
  assert.match(SECTIONS.growth(results, OPTIONS), /\| 110 \| 940 \| 6\.00× \|/);
  assert.match(
    SECTIONS.cold(results),
    /\| 330 \| 110 \| q2: 300 cold, 100 warm \|/,
  );
});

test("the chart's axis gives each doubling the same length", () => {
  const { ticks, position } = logarithmicAxis([0.7, 5], 100, 500);
  assert.deepEqual(ticks, [0.5, 1, 2, 4, 8]);
  assert.deepEqual(ticks.map(position), [100, 200, 300, 400, 500]);
});

test("the page has a place for every section, and only those places are rewritten", () => {
  const page = readFileSync(
    new URL("../../docs/performance.md", import.meta.url),
    "utf8",
  );
  assert.deepEqual(
    [...page.matchAll(/<!-- \/(\w+) -->/g)].map(([, name]) => name).sort(),
    Object.keys(SECTIONS).sort(),
  );
  const text = "before <!-- growth -->old<!-- /growth --> <!-- cold -->old<!-- /cold --> after";
  assert.match(
    fillPage(text, resultsOf(["tpch", "bun", 10]), OPTIONS),
    /^before <!-- growth -->old<!-- \/growth --> <!-- cold -->\n\n\|[^]*Measured with Quern abc\.\n\n<!-- \/cold --> after$/,
  );
});

test("each compared suite has a row in the summary, and its queries a table apart from the page", () => {
  const results = resultsOf(["web", "duckdb", 10], ["web", "bun", 5], ["write", "duckdb", 10], ["write", "bun", 20]);
  assert.match(SECTIONS.summary(results), /Web analytics.* 0\.50× \|\n\| Writing.* 2\.00× \|/);
  assert.match(everyQuery(results), /## Writing[^]*\| q1 \| 10 \| 20 \|/);
});

test("a join fails the growth check if it grows as quadratic work does", () => {
  const grown = (from: number, to: number | null) => withGrowth(outcomes(from)[0], outcomes(to)[0]);
  assert.equal(grown(20, 250).largeMs, 250);
  assert.equal(grown(1, 60).largeMs, 60);
  assert.equal(grown(20, 1900).failure, "20 ms grew to 1,900 ms on 10 times the rows");
  assert.equal(grown(20, null).failure, "no");
});
