// The command line of `npm run bench`.
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../tools.mjs";
import { PEERS, RUNTIMES } from "./sides.mjs";
import { queriesOf, SUITES } from "./suites.mjs";

const ALL_SUITES = [...Object.keys(SUITES), "startup", "rows", "browser"];

function number(least, most, isValid = Number.isInteger) {
  return (text, name) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (isValid(value) && value >= least && value <= most) return value;
    const wanted = isValid === Number.isInteger ? "a whole number" : "a number";
    throw new Error(`--${name} takes ${wanted} from ${least} to ${most}, not "${text}"`);
  };
}

function listOf(choices) {
  return (text, name) => {
    const items = text === "none" ? [] : text.split(",");
    const unknown = items.find((item) => !choices.includes(item));
    if (unknown !== undefined) {
      throw new Error(`--${name} has no "${unknown}". Choose from ${choices.join(", ")}`);
    }
    return items;
  };
}

const path = (text) => resolve(text);

/** Each option's default, parser and help. */
const OPTIONS = {
  suites: [
    ALL_SUITES.filter((name) => name !== "growth").join(),
    listOf(ALL_SUITES),
    "what to measure; also growth",
  ],
  runtimes: [RUNTIMES.join(), listOf(RUNTIMES), "where Quern runs"],
  peers: [
    PEERS.join(),
    listOf(PEERS),
    "who runs besides native DuckDB, or none",
  ],
  only: [
    undefined,
    (text) => text.split(","),
    "some queries, such as q1,q6; such a run is not saved",
  ],
  scale: [
    "1",
    number(0.01, 1000, Number.isFinite),
    "the size of the data; 1 is six million rows of lineitem",
  ],
  runs: [
    "3",
    number(1, 1000),
    "timed runs of each query, after one to warm up",
  ],
  threads: ["2", number(1, 1024), "threads for Quern and native DuckDB"],
  seed: ["0", number(0, 2 ** 31), "chooses the data"],
  timeout: [
    "300",
    number(1, 86_400),
    "seconds for loading a suite's tables, or for all runs of one query",
  ],
  data: [
    join(tmpdir(), "quern-bench-data"),
    path,
    "the folder for generated data",
  ],
  results: [
    join(ROOT, "scripts/bench/results"),
    path,
    "the folder for results",
  ],
  page: [
    join(ROOT, "docs/performance.md"),
    path,
    "the page that --report rewrites",
  ],
};

export const HELP = [
  "npm run bench -- [options]",
  "",
  ...Object.entries(OPTIONS).map(([name, [fallback, , help]]) =>
    `  --${name.padEnd(9)} ${help}${fallback === undefined ? "" : ` (default: ${fallback})`}`
  ),
  "  --generate  measure nothing; write the data that the suites read",
  "  --report    measure nothing; write the saved results for this scale, threads and seed to the page",
].join("\n");

/** Throws an error that is fit to show if the arguments are wrong. */
export function parseOptions(args) {
  const valued = Object.fromEntries(Object.keys(OPTIONS).map((name) => [name, { type: "string" }]));
  const flags = { generate: { type: "boolean" }, report: { type: "boolean" }, help: { type: "boolean" } };
  const options = { ...parseArgs({ args, options: { ...valued, ...flags } }).values };
  for (const [name, [fallback, parse]] of Object.entries(OPTIONS)) {
    const text = options[name] ?? fallback;
    if (text !== undefined) options[name] = parse(text, name);
  }
  if (options.only) {
    const suites = { ...SUITES, browser: SUITES["tpch-memory"] };
    options.suites = options.suites.filter((name) => name in suites);
    const names = options.suites.flatMap((suite) => queriesOf(suites[suite], 1))
      .map(({ name }) => name);
    listOf([...new Set(names)])(options.only.join(), "only");
  }
  return options;
}
