// The measurements that are scripts of their own: start-up, and rows.mjs. They yield what `runSuite` does.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { prepareTables } from "./data/dataset.mjs";
import { SIDES } from "./sides.mjs";
import { median } from "./statistics.mjs";

const STARTS = 11;
export const OBJECTS_AT_SCALE_1 = 1_000_000;

function runScript(side, args, { timeout }) {
  const [program, ...flags] = SIDES[side].command;
  const start = performance.now();
  const ended = spawnSync(program, [...flags, ...args], {
    encoding: "utf8",
    timeout: timeout * 1000,
  });
  const problem = ended.error?.message ??
    `exit code ${ended.status}: ${ended.stderr}`;
  return {
    ms: performance.now() - start,
    ok: ended.status === 0,
    output: ended.stdout ?? "",
    problem,
  };
}

/** Times whole processes, from launch to exit: an empty script, and one that queries a CSV file of 1,000 rows. */
export async function* runStartUp(options) {
  const [{ path }] = await prepareTables(["small_csv"], options);
  for (const side of options.runtimes) {
    const sources = {
      empty: "",
      query: `import { SessionContext } from ${JSON.stringify(SIDES[side].entryPoint)};
        const ctx = new SessionContext();
        await ctx.registerCsv("small", ${JSON.stringify(path)});
        const rows = await ctx.query("SELECT v1, count(*) AS size FROM small GROUP BY v1");
        if (rows.reduce((total, row) => total + row.size, 0) !== 1000) throw new Error("wrong answer");`,
    };
    const outcomes = Object.entries(sources).map(([name, source]) => {
      const script = join(options.data, `start_up_${name}.mjs`);
      writeFileSync(script, source);
      const starts = Array.from(
        { length: 1 + STARTS },
        () => runScript(side, [script], options),
      );
      const failed = starts.find(({ ok }) => !ok);
      if (failed) return { name, failure: failed.problem };
      return {
        name,
        cold: starts[0].ms,
        ms: median(starts.slice(1).map(({ ms }) => ms)),
      };
    });
    yield { side, outcomes };
  }
}

/** rows.mjs imports Quern's source, which Node cannot run. */
export function* runRows(options) {
  const script = fileURLToPath(new URL("rows.mjs", import.meta.url));
  for (const side of options.runtimes.filter((runtime) => runtime !== "node")) {
    const { output, problem } = runScript(side, [
      script,
      String(Math.round(OBJECTS_AT_SCALE_1 * options.scale)),
    ], options);
    const lines = [
      ...output.matchAll(
        /^by (\w+) +(quern|arquero) +CPU +(\d+) ms, wall +(\d+) ms/gm,
      ),
    ];
    // It prints a key's times only if the answers agree. Its exit code also says who was faster, which is no failure.
    const outcomes = [
      "city quern",
      "city arquero",
      "customer quern",
      "customer arquero",
    ].map((name) => {
      const line = lines.find(([, key, engine]) => `${key} ${engine}` === name);
      return line ? { name, cpu: Number(line[3]), ms: Number(line[4]) } : { name, failure: problem };
    });
    yield { side, outcomes };
  }
}
