// Objects in, a group-by, objects out: Quern beside Arquero. `deno run -A scripts/bench/rows.mjs [rows]`, or with bun.
// It fails if the answers differ, or if Quern takes more CPU time, which counts all of its threads.
import assert from "node:assert/strict";
import process from "node:process";
import { avg, col, count, SessionContext, sum } from "../../mod.ts";

// The bundle, because Deno does not resolve the package's own imports from here. It is a global or a default export.
const bundle = await import("../node_modules/arquero/dist/arquero.min.js");
const aq = globalThis.aq ?? bundle.default;

const ROW_COUNT = Number(process.argv[2] ?? 1_000_000);
const ROUNDS = 7;

const cities = Array.from({ length: 1000 }, (_, i) => `city ${i}`);
const rows = Array.from({ length: ROW_COUNT }, (_, i) => ({
  id: i,
  reference: `order-${i}`,
  city: cities[i * 7919 % cities.length],
  customer: i * 104_729 % 100_000,
  quantity: i % 17,
  price: i % 4000 / 4,
}));

const ctx = new SessionContext();
const ENGINES = {
  quern: (key) =>
    ctx.fromRows(rows).groupBy(key).agg({ n: count(), total: sum(col("quantity")), mean: avg(col("price")) }).toArray(),
  arquero: (key) =>
    aq.from(rows).groupby(key).rollup({ n: aq.op.count(), total: aq.op.sum("quantity"), mean: aq.op.mean("price") })
      .objects(),
};

async function timed(work) {
  const [cpu, start] = [process.cpuUsage(), performance.now()];
  const result = await work();
  const { user, system } = process.cpuUsage();
  return { result, cpu: (user + system - cpu.user - cpu.system) / 1000, wall: performance.now() - start };
}

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

/** Running means round differently, so they are compared to a few places. */
const comparable = (groups, key) =>
  groups.map((row) => [row[key], row.n, row.total, Math.round(row.mean * 1e3 + 0.123)].join()).sort();

for (const key of ["city", "customer"]) {
  const runs = { quern: [], arquero: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, engine] of Object.entries(ENGINES)) runs[name].push(await timed(() => engine(key)));
  }
  assert.deepEqual(comparable(runs.quern[0].result, key), comparable(runs.arquero[0].result, key));
  const [quern, arquero] = Object.entries(runs).map(([name, list]) => {
    const [cpu, wall] = ["cpu", "wall"].map((clock) => median(list.map((run) => run[clock])));
    console.log(
      `by ${key.padEnd(8)} ${name.padEnd(7)} CPU ${cpu.toFixed(0).padStart(4)} ms, wall ${
        wall.toFixed(0).padStart(4)
      } ms` +
        ` (first run: CPU ${list[0].cpu.toFixed(0)} ms)`,
    );
    return cpu;
  });
  if (quern > arquero) process.exitCode = 1;
}
