// Times a large result through Quern, beside the same rows through the client's own row objects.
import assert from "node:assert/strict";
import process from "node:process";
import { SessionContext } from "../../mod.ts";

async function timed(work) {
  const [cpu, start] = [process.cpuUsage(), performance.now()];
  const rowCount = await work();
  const { user, system } = process.cpuUsage(cpu);
  return { rowCount, wall: performance.now() - start, cpu: (user + system) / 1000 };
}

/**
 * Prints the best of some rounds for each way of reading a table. CPU time is that of this process alone.
 * @param {string} title
 * @param {import("../../mod.ts").RemoteDatabase} database
 * @param {string} table with its schema
 * @param {() => Promise<object[]>} readByClient
 * @param {number} [rounds]
 */
export async function compareReading(title, database, table, readByClient, rounds = 3) {
  const ctx = new SessionContext();
  await ctx.attach("far", database);
  const frame = await ctx.table(`far.${table}`);
  const ways = {
    "the client's objects": async () => (await readByClient()).length,
    "Quern's objects": async () => (await frame.toArray()).length,
    "Quern's Arrow": async () => (await frame.collect()).reduce((sum, { numRows }) => sum + numRows, 0),
  };
  const runs = Object.values(ways).map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, way] of Object.values(ways).entries()) runs[i].push(await timed(way));
  }
  const [[{ rowCount }]] = runs;
  assert.ok(runs.flat().every((run) => run.rowCount === rowCount));
  const best = (i, clock) => Math.min(...runs[i].map((run) => run[clock]));
  const shown = (i, clock) =>
    `${best(i, clock).toFixed(0).padStart(5)} ms (${(best(i, clock) / best(0, clock)).toFixed(2)})`;
  console.log(`${title}, ${rowCount} rows`);
  for (const [i, name] of Object.keys(ways).entries()) {
    console.log(`  ${name.padEnd(20)}  wall ${shown(i, "wall")}  CPU ${shown(i, "cpu")}`);
  }
}
