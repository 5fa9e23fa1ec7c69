// The parts of docs/performance.md that come from the results. Each is Markdown, and empty if nothing was measured.
import { JOINED_ROWS } from "../data/dataset.mjs";
import { ROWS_FACTOR } from "../run_joins.mjs";
import { OBJECTS_AT_SCALE_1 } from "../run_scripts.mjs";
import { PEERS, RUNTIMES, SIDES } from "../sides.mjs";
import { compareTimes, sum } from "../statistics.mjs";
import { queriesOf, SUITES } from "../suites.mjs";
import { comparisons, SLOWER, slowerQueries } from "./comparisons.mjs";
import { formatMs, formatRatio, table } from "./format.mjs";

export const CHART_FILE = "performance.svg";
const ABSENT = "–";
/** How many of a suite's slower queries are described. The rest are only named. */
const DESCRIBED = 3;

const label = (side) => SIDES[side].label;
const paragraphs = (parts) => parts.filter((part) => part !== "").join("\n\n");
const distinct = (values) => [...new Set(values)];
const entriesOf = (results, suite, sides) => sides.flatMap((side) => results.get(suite, side) ?? []);
const succeeded = ({ outcomes }) => outcomes.every(({ failure }) => failure === undefined);
const time = ({ ms }) => ms === undefined ? "failed" : formatMs(ms);
const totalMs = (entry, field = "ms") =>
  succeeded(entry) ? formatMs(sum(entry.outcomes.map((o) => o[field]))) : "failed";
const meanRatio = ({ mean }) => mean === undefined ? "failed" : formatRatio(mean);
const megabytes = ({ peak }) => Math.round(peak).toLocaleString("en");

/** A row for each suite: DuckDB's figure, and then each other side's. */
function bySuite(results, baselineHeading, baselineCell, cell) {
  const suites = comparisons(results);
  const columns = [...RUNTIMES, ...PEERS].filter((side) => suites.some(({ suite }) => results.get(suite, side)));
  const rows = suites.map(({ title, baseline, sides }) => {
    const cells = columns.map((side) => sides.find((one) => one.side === side))
      .map((one) => one ? cell(one) : ABSENT);
    return [title, baselineCell(baseline), ...cells];
  });
  return table(["Suite", baselineHeading, ...columns.map(label)], rows);
}

function summary(results) {
  const figures = bySuite(results, "DuckDB, total ms", totalMs, meanRatio);
  return figures &&
    paragraphs([`![A chart of the table below](${CHART_FILE})`, figures]);
}

function setup(results, { scale, threads }) {
  const entries = results.entries.filter(({ suite }) => suite !== "browser");
  if (entries.length === 0) return "";
  const commands = distinct(entries.map(({ command }) => command));
  return paragraphs([
    `Measured at scale ${scale}, with ${threads} ${threads === 1 ? "thread" : "threads"}, on ${entries[0].hardware}.`,
    `Versions: ${distinct(entries.flatMap(({ versions }) => versions)).sort().join(", ")}.`,
    ["```sh", ...commands, "```"].join("\n"),
  ]);
}

function slowerInSuite({ suite, title, baseline, sides }) {
  const queries = slowerQueries(sides);
  if (queries.length === 0) {
    return `- **${title}:** no query takes over ${SLOWER} times as long as in DuckDB.`;
  }
  const about = new Map(queriesOf(SUITES[suite], 1).map(({ name, about }) => [name, about]));
  const described = queries.slice(0, DESCRIBED).map(({ name, best, worst }) => {
    const range = distinct([best, worst].map(({ ratio }) => formatRatio(ratio)))
      .join(" to ");
    return `  - \`${name}\`, ${about.get(name)}: ${range}`;
  });
  const others = queries.slice(DESCRIBED).map(({ name }) => `\`${name}\``);
  return [
    `- **${title}:** ${queries.length} of ${baseline.outcomes.length} queries take over ${SLOWER} times as long.`,
    ...described,
    ...others.length > 0 ? [`  - also ${others.join(", ")}`] : [],
  ].join("\n");
}

/** The cases where another JavaScript engine beats Quern in Node, the runtime that they share. */
function slowerThanPeers(results, { suite, title }) {
  const ours = results.get(suite, "node");
  return entriesOf(results, suite, ours ? PEERS : []).flatMap(({ side, outcomes }) => {
    const lost = compareTimes(ours.outcomes, outcomes).ratios.filter(({ ratio }) => ratio > SLOWER);
    const list = lost.map(({ name, ratio }) => `\`${name}\` (${formatRatio(ratio)})`).join(", ");
    return lost.length > 0
      ? [
        `- **${title}:** in Node, Quern is also slower than ${label(side)} at ${list}.`,
      ]
      : [];
  });
}

function slower(results) {
  const suites = comparisons(results).filter(({ sides }) => sides.some(({ side }) => RUNTIMES.includes(side)));
  const failures = results.entries.flatMap(({ suite, side, outcomes }) => {
    const names = outcomes.filter(({ failure }) => failure !== undefined).map(({ name }) => `\`${name}\``);
    return names.length > 0 ? [`- **Failed:** ${names.join(", ")} of \`${suite}\` (${label(side)}).`] : [];
  });
  const againstPeers = suites.flatMap((suite) => slowerThanPeers(results, suite));
  return [...failures, ...suites.map(slowerInSuite), ...againstPeers].join("\n");
}

function limited(results) {
  const rows = entriesOf(results, "limited", RUNTIMES).map((entry) => {
    const right = entry.outcomes.filter(({ failure }) => failure === undefined).length;
    const times = [totalMs({ outcomes: entry.outcomes.slice(0, -1) }), time(entry.outcomes.at(-1))];
    return [label(entry.side), `${right} of ${entry.outcomes.length}`, megabytes(entry), ...times];
  });
  return table(["", "Right answers", "Peak, MB", "22 queries, ms", "Sort, ms"], rows);
}

function cold(results) {
  const rows = entriesOf(results, "tpch", ["duckdb", ...RUNTIMES]).filter(succeeded).map((entry) => {
    const [worst] = entry.outcomes.toSorted((a, b) => (b.cold - b.ms) - (a.cold - a.ms));
    const gap = `${worst.name}: ${formatMs(worst.cold)} cold, ${formatMs(worst.ms)} warm`;
    return [label(entry.side), totalMs(entry, "cold"), totalMs(entry), gap];
  });
  return table(["", "Cold, total ms", "Warm, total ms", "Widest gap, ms"], rows);
}

function growth(results, { scale }) {
  const rows = entriesOf(results, "growth", ["duckdb", ...RUNTIMES]).flatMap((large) => {
    const small = results.get("tpch", large.side);
    if (small === undefined) return [];
    return [[
      label(large.side),
      totalMs(small),
      totalMs(large),
      meanRatio(compareTimes(large.outcomes, small.outcomes)),
    ]];
  });
  const totals = [scale, scale * SUITES.growth.scaleFactor].map((size) => `Scale ${size}, total ms`);
  return table(["", ...totals, "Growth"], rows);
}

function joins(results, { scale }) {
  const rows = entriesOf(results, "joins", RUNTIMES).map(({ side, outcomes }) => {
    const passed = outcomes.filter(({ failure }) => failure === undefined);
    const [worst] = passed.toSorted((a, b) => b.largeMs / b.ms - a.largeMs / a.ms);
    const steepest = worst ? `${worst.name}: ${formatMs(worst.ms)} to ${formatMs(worst.largeMs)}` : ABSENT;
    return [label(side), `${passed.length} of ${outcomes.length}`, steepest];
  });
  const sizes = [1, ROWS_FACTOR].map((factor) => Math.round(JOINED_ROWS * scale * factor).toLocaleString("en"));
  return table([`${sizes.join(" and ")} rows`, "Passed", "Steepest of those, ms"], rows);
}

function startup(results) {
  const rows = entriesOf(results, "startup", RUNTIMES).filter(succeeded)
    .flatMap(({ side, outcomes }) => {
      const times = new Map(outcomes.map(({ name, ms }) => [name, ms]));
      const beyondEmpty = (name) => formatMs(times.get(name) - times.get("empty"));
      return ["package", "source"].filter((form) => times.has(`${form} rows`))
        .map((form) => [
          `${label(side)}, from ${form === "package" ? "the package" : form}`,
          formatMs(times.get("empty")),
          beyondEmpty(`${form} rows`),
          beyondEmpty(`${form} arrow`),
        ]);
    });
  return table(["", "Empty script, ms", "More with `toArray`, ms", "More with `collect`, ms"], rows);
}

function small(results) {
  const rows = entriesOf(results, "small", ["duckdb", ...RUNTIMES]);
  const headings = ["", "Filter, ms", "Group and sort, ms"];
  return table(headings, rows.map(({ side, outcomes }) => [label(side), ...outcomes.map(time)]));
}

function rows(results, { scale }) {
  const cell = ({ ms, cpu }) => ms === undefined ? "failed" : `${ms} (${cpu})`;
  const lines = entriesOf(results, "rows", RUNTIMES).map(({ side, outcomes }) => {
    return [SIDES[side].runtime, ...outcomes.map(cell)];
  });
  const objects = `${Math.round(OBJECTS_AT_SCALE_1 * scale).toLocaleString("en")} objects`;
  return table([objects, "By city: Quern", "Arquero", "By customer: Quern", "Arquero"], lines);
}

/** It names its own versions and machine, since it is measured apart from the rest. */
function browser(results, { scale, threads }) {
  const entries = entriesOf(results, "browser", ["chromium-duckdb-wasm", "chromium"]);
  if (entries.length < 2) return "";
  const [peer, ours] = entries;
  const rows = entries.map((entry) => {
    const { firstAnswer } = entry;
    const fetched = firstAnswer.bytes === undefined
      ? ABSENT
      : Math.round(firstAnswer.bytes / 1000).toLocaleString("en");
    const ratio = meanRatio(compareTimes(entry.outcomes, peer.outcomes));
    return [label(entry.side), ratio, totalMs(entry), totalMs(entry, "cold"), time(firstAnswer), fetched];
  });
  const lost = compareTimes(ours.outcomes, peer.outcomes).ratios.filter(({ ratio }) => ratio > SLOWER);
  const versions = [`Chromium ${ours.chromium}`, ...peer.versions, ...ours.versions].join(", ");
  return paragraphs([
    table(["", "Ratio", "Warm, total ms", "Cold, total ms", "First answer, ms", "Fetched for it, KB"], rows),
    lost.length === 0
      ? ""
      : `Quern is slower at ${lost.map(({ name, ratio }) => `\`${name}\` (${formatRatio(ratio)})`).join(", ")}.`,
    `Measured at scale ${scale}, with ${threads} ${
      threads === 1 ? "thread" : "threads"
    } for Quern, on ${ours.hardware}.`,
    `Versions: ${versions}.`,
  ]);
}

/** A page of its own, which is kept beside the results. */
export function everyQuery(results) {
  return paragraphs([
    "# Every query",
    "Median times, in ms.",
    ...comparisons(results).flatMap(({ title, baseline, sides }) => {
      const entries = [baseline, ...sides];
      const lines = baseline.outcomes.map(({ name }) => {
        return [name, ...entries.map(({ outcomes }) => time(outcomes.find((one) => one.name === name) ?? {}))];
      });
      return [`## ${title}`, table(["Query", ...entries.map(({ side }) => label(side))], lines)];
    }),
  ]);
}

const memory = (results) => bySuite(results, "DuckDB", megabytes, megabytes);

/** A section that comes from one suite names its commit, since it stays on the page until that suite is run again. */
function dated(suite, section) {
  return (results, options) => {
    const text = section(results, options);
    const versions = entriesOf(results, suite, RUNTIMES).flatMap(({ versions }) => versions);
    const commits = distinct(versions.filter((version) => version.startsWith("Quern")));
    return text &&
      paragraphs([text, `Measured with ${commits.join(" and ")}.`]);
  };
}

/** By the name in the page's markers. */
export const SECTIONS = {
  summary,
  setup,
  slower,
  memory,
  limited: dated("limited", limited),
  cold: dated("tpch", cold),
  growth: dated("growth", growth),
  joins: dated("joins", joins),
  startup: dated("startup", startup),
  small: dated("small", small),
  rows: dated("rows", rows),
  browser,
};
