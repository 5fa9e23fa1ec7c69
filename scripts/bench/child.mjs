// The process that is measured. It serves one side of one suite: a JSON request a line in, a JSON reply a line out.
import { readFileSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline";
import { timeRuns } from "./timing.mjs";

/**
 * @typedef {object} Driver
 * @property {(query: import("./suites.mjs").Query) => unknown} execute plans and runs a query; this is what is timed
 * @property {(query: import("./suites.mjs").Query, result: unknown) => unknown} answer the result's cells as text
 * @property {Record<string, string>} [spellings] its SQL for the words that begin with `$`
 */

/** @type {Driver} */
let driver;
/** Where statements write their files. */
let outputFolder;

function spelledOut(query) {
  const spellings = { ...driver.spellings, output: outputFolder.replaceAll("'", "''") };
  const spell = (sql) => sql?.replace(/\$(\w+)/g, (_, word) => spellings[word]);
  return { ...query, sql: spell(query.sql), check: spell(query.check), sqlWithTies: spell(query.sqlWithTies) };
}

async function answerOf(query, result) {
  if (query.check === undefined) return driver.answer(query, result);
  const check = { sql: query.check };
  return driver.answer(check, await driver.execute(check));
}

const REQUESTS = {
  async open(setup) {
    outputFolder = setup.outputFolder;
    driver = await (await import(setup.driver)).open(setup);
  },
  async measure({ query: written, runs }) {
    const query = spelledOut(written);
    const { result, ...times } = await timeRuns(() => driver.execute(query), runs);
    return { ...times, answer: await answerOf(query, result) };
  },
};

function peakMegabytes() {
  // Linux carries maxRSS over from the parent process, but not VmHWM.
  if (process.platform !== "linux") {
    return process.resourceUsage().maxRSS / 1024;
  }
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]) / 1024;
}

const reply = (outcome) => process.stdout.write(`${JSON.stringify({ ...outcome, peak: peakMegabytes() })}\n`);

const requests = createInterface({ input: process.stdin });
requests.on("close", () => process.exit());
requests.on("line", async (line) => {
  const { request, argument } = JSON.parse(line);
  try {
    reply({ value: await REQUESTS[request](argument) });
  } catch (error) {
    reply({ error: String(error?.message ?? error) });
  }
});
