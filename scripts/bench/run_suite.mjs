// Runs a suite on DuckDB and then on each other side, one process at a time, and checks their answers.
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { findDifference } from "./answers.mjs";
import { ChildProcess } from "./child_process.mjs";
import { prepareTables } from "./data/dataset.mjs";
import { SIDES } from "./sides.mjs";
import { queriesOf, SUITES, tablesNamedIn } from "./suites.mjs";

/** Measures each query in turn. A process that dies or hangs costs only its query: the next gets a new one. */
export async function measureSide(side, suite, queries, options) {
  const { command, driver, entryPoint, csvOnly } = SIDES[side];
  const { inMemory, memoryLimit, asObjects, settings, runs = options.runs } = suite;
  const tables = await prepareTables(tablesNamedIn(queries), { ...options, csvOnly });
  const spillFolder = join(options.data, "spill");
  const setup = {
    driver,
    entryPoint,
    tables,
    inMemory,
    memoryLimit,
    asObjects,
    settings,
    spillFolder,
    outputFolder: mkdtempSync(join(options.data, "output-")),
    threads: options.threads,
  };

  const measured = [];
  let child;
  let opened;
  let peak = 0;
  for (const query of queries) {
    if (!child?.running) {
      child = new ChildProcess(command);
      opened = child.ask("open", setup, options.timeout);
    }
    try {
      await opened;
      measured.push({ name: query.name, ...await child.ask("measure", { query, runs }, options.timeout) });
    } catch (error) {
      measured.push({ name: query.name, failure: error.message });
    }
    peak = Math.max(peak, child.peak);
  }
  await child.stop();
  rmSync(setup.outputFolder, { recursive: true });
  return { measured, peak };
}

/** @returns {import("./statistics.mjs").Outcome} */
export function checked({ answer, ...outcome }, reference, { name, orderBy }) {
  if (outcome.failure !== undefined) return outcome;
  if (reference.failure !== undefined) {
    return { name, failure: "DuckDB gave no answer to check against" };
  }
  const difference = findDifference(answer, reference.answer, orderBy);
  return difference === undefined ? outcome : { name, failure: `wrong answer: ${difference}` };
}

export function chosenQueries(suite, { scale, only }) {
  return queriesOf(suite, scale).filter(({ name }) => only?.includes(name) ?? true);
}

const optionsFor = (suite, chosen) => ({ ...chosen, scale: chosen.scale * (suite.scaleFactor ?? 1) });

/** Writes the files that a suite reads, so that a later run need not. */
export async function generateData(name, chosen) {
  const options = optionsFor(SUITES[name], chosen);
  await prepareTables(tablesNamedIn(chosenQueries(SUITES[name], options)), options);
}

/** Yields `{ side, outcomes, peak }` for DuckDB, and then for each chosen side that can run the suite. */
export async function* runSuite(name, chosen) {
  const suite = SUITES[name];
  const options = optionsFor(suite, chosen);
  const queries = chosenQueries(suite, options);
  if (queries.length === 0) return;

  const { measured: references, peak } = await measureSide("duckdb", suite, queries, options);
  yield { side: "duckdb", peak, outcomes: references.map(({ answer: _, ...outcome }) => outcome) };
  for (
    const side of [
      ...options.runtimes,
      ...options.peers.filter((peer) => suite.peers?.includes(peer)),
    ]
  ) {
    const { measured, peak } = await measureSide(side, suite, queries, options);
    yield { side, peak, outcomes: measured.map((one, index) => checked(one, references[index], queries[index])) };
  }
}
