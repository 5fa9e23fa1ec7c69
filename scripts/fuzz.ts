// A long run of the fuzzer: fuzz.ts [INPUTS_PER_TARGET] [SEED] [TARGET...]
// The targets are sql, csv, json, parquet, arrow, avro, zip and excel; by default, all.
// A seed gives the same inputs each time.
import process from "node:process";
import { fuzz, TARGETS } from "../tests/fuzz/fuzz.ts";
import type { Trial } from "../tests/fuzz/trial.ts";

/** Inputs are small and run under a policy, so one that goes beyond these has found a way round a limit. */
const MAX_CPU_MS = 2000;
const MAX_GROWTH_BYTES = 512 * 2 ** 20;

async function watch(trial: Trial): Promise<unknown> {
  const cpuBefore = process.cpuUsage();
  const memoryBefore = process.memoryUsage.rss();
  const outcome = trial.run();
  await outcome.catch(() => {});
  const { user, system } = process.cpuUsage(cpuBefore);
  const milliseconds = (user + system) / 1000;
  const growth = process.memoryUsage.rss() - memoryBefore;
  if (milliseconds > MAX_CPU_MS || growth > MAX_GROWTH_BYTES) {
    throw new Error(`It took ${Math.round(milliseconds)} ms and ${growth} bytes`);
  }
  return await outcome;
}

const [count = "10000", seed = "1", ...named] = process.argv.slice(2);
if (!(Number(count) >= 1) || named.some((name) => !TARGETS.includes(name as never))) {
  console.error(`Usage: fuzz.ts [INPUTS_PER_TARGET] [SEED] [${TARGETS.join(" | ")}]...`);
  process.exit(2);
}
for (const target of TARGETS.filter((name) => named.length === 0 || named.includes(name))) {
  const { refused, failures } = await fuzz(target, Number(seed), Math.floor(Number(count)), watch);
  for (const failure of failures) console.log(`${failure}\n`);
  console.log(`${target}: ${count} inputs, ${refused} refused clearly, ${failures.length} failures`);
  if (failures.length > 0) process.exitCode = 1;
}
