// `npm run bench`: measures Quern beside its peers, or writes the results to docs/performance.md. See --help.
import process from "node:process";
import { buildPackage, installTools } from "../tools.mjs";
import { HELP, parseOptions } from "./options.mjs";
import { formatMs, formatRatio } from "./report/format.mjs";
import { writePage } from "./report/page.mjs";
import { describeHardware, Results } from "./results.mjs";
import { runBrowser } from "./run_browser.mjs";
import { runJoins } from "./run_joins.mjs";
import { runRows, runStartUp } from "./run_scripts.mjs";
import { generateData, runSuite } from "./run_suite.mjs";
import { SIDES } from "./sides.mjs";
import { compareTimes } from "./statistics.mjs";
import { SUITES } from "./suites.mjs";

const SCRIPTS = { startup: runStartUp, rows: runRows, joins: runJoins, browser: runBrowser };

function refuse(message) {
  console.error(message);
  process.exit(2);
}

/** Those that the other sides of a suite are compared with. */
const BASELINES = ["duckdb", "chromium-duckdb-wasm"];

function print({ suite, side, outcomes, peak, firstAnswer = [] }, baseline = []) {
  const { ratios, mean } = compareTimes(outcomes, baseline);
  const heading = [`${suite}: ${SIDES[side].label}`];
  if (mean !== undefined) heading.push(`${formatRatio(mean)} DuckDB's time`);
  if (peak !== undefined) heading.push(`peak ${Math.round(peak)} MB`);
  console.log(`\n${heading.join(", ")}`);
  for (const { name, ms, cold, largeMs, failure } of outcomes.concat(firstAnswer)) {
    const ratio = ratios.find((other) => other.name === name)?.ratio;
    const cells = [
      `${formatMs(ms)} ms`,
      cold && `cold ${formatMs(cold)}`,
      largeMs ? `grows ${formatRatio(largeMs / ms)}` : ratio && formatRatio(ratio),
    ];
    const figures = cells.map((cell) => (cell ?? "").padStart(14)).join("")
      .trimEnd();
    console.log(`  ${name.padEnd(17)}${failure === undefined ? figures : `FAILED: ${failure}`}`);
  }
}

async function measure(options, results, path) {
  const command = ["npm run bench", ...args.length > 0 ? ["--", ...args] : []]
    .join(" ");
  const hardware = describeHardware();
  if (results.entries.some((entry) => entry.hardware !== hardware)) {
    refuse(`${path} was measured on other hardware. Delete it, or choose another folder with --results.`);
  }
  if (options.runtimes.includes("node")) buildPackage();
  for (const suite of options.suites) {
    let baseline;
    for await (const measured of SCRIPTS[suite]?.(options) ?? runSuite(suite, options)) {
      const entry = { suite, ...measured, command, hardware, versions: SIDES[measured.side].versions() };
      print(entry, baseline);
      if (BASELINES.includes(entry.side)) baseline = entry.outcomes;
      if (entry.outcomes.concat(entry.firstAnswer ?? []).some(({ failure }) => failure !== undefined)) {
        process.exitCode = 1;
      }
      if (options.only) continue;
      results.add(entry);
      results.write(path);
    }
  }
  console.log(`\nDone in ${Math.round(process.uptime())} s.${options.only ? "" : ` The results are in ${path}`}`);
}

async function generate(options) {
  for (const suite of options.suites.filter((name) => name in SUITES)) {
    await generateData(suite, options);
  }
}

const args = process.argv.slice(2);
let options;
try {
  options = parseOptions(args);
} catch (error) {
  refuse(`${error.message}\nSee npm run bench -- --help`);
}

if (options.help) {
  console.log(HELP);
} else {
  const path = Results.pathFor(options);
  const results = Results.read(path);
  if (options.report && results.entries.length === 0) {
    refuse(`There are no results in ${path}. Run npm run bench first.`);
  }
  installTools();
  if (options.report) writePage(results, options, path.replace(/json$/, "md"));
  else if (options.generate) await generate(options);
  else await measure(options, results, path);
}
