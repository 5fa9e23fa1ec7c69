// The measurements that are scripts of their own: start-up, and rows.mjs. They yield what `runSuite` does.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildPackage, ROOT } from "../tools.mjs";
import { prepareTables } from "./data/dataset.mjs";
import { SIDES } from "./sides.mjs";
import { median } from "./statistics.mjs";

const STARTS = 11;
export const OBJECTS_AT_SCALE_1 = 1_000_000;

function runCommand([program, ...args], { timeout, cwd }) {
  const start = performance.now();
  const ended = spawnSync(program, args, {
    cwd,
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

/** The ways to read the result. The second loads apache-arrow. */
const READINGS = {
  rows: "(await frame.toArray()).map((row) => row.size)",
  arrow: '(await frame.collect()).flatMap((batch) => Array.from(batch.getChild("size"), Number))',
};

function queryScript(specifier, path, reading) {
  return `import { SessionContext } from ${JSON.stringify(specifier)};
    const ctx = new SessionContext();
    await ctx.registerCsv("small", ${JSON.stringify(path)});
    const frame = await ctx.sql("SELECT v1, count(*) AS size FROM small GROUP BY v1");
    const sizes = ${reading};
    if (sizes.reduce((total, size) => total + size, 0) !== 1000) throw new Error("wrong answer");`;
}

/** A user's folder with the built package in it, as npm would install it. */
function installPackage(folder) {
  const modules = join(folder, "node_modules");
  rmSync(folder, { recursive: true, force: true });
  for (const path of ["package.json", "npm/dist"]) {
    cpSync(join(ROOT, path), join(modules, "quern", path), { recursive: true });
  }
  for (const name of Object.keys(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).dependencies)) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(modules, name), "junction");
  }
  writeFileSync(join(folder, "package.json"), JSON.stringify({ dependencies: { quern: "*" } }));
}

/** The scripts to time on one side: an empty one, and each reading from the package and, but in Node, from source. */
function startUpScripts(side, path, options) {
  const { command, entryPoint } = SIDES[side];
  // Deno's configuration is the clone's, and would hide the installed package.
  const unconfigured = command.includes("--config") ? command.slice(0, command.indexOf("--config")) : command;
  const forms = [{ form: "package", specifier: "quern", command: unconfigured }];
  if (side !== "node") forms.push({ form: "source", specifier: entryPoint, command });
  const queries = forms.flatMap(({ form, specifier, command }) =>
    Object.entries(READINGS).map(([result, reading]) => (
      { name: `${form} ${result}`, command, text: queryScript(specifier, path, reading) }
    ))
  );
  return [{ name: "empty", command: unconfigured, text: "" }, ...queries].map(({ name, command, text }) => {
    const script = join(options.cwd, `${name.replace(" ", "_")}.mjs`);
    writeFileSync(script, text);
    return { name, start: () => runCommand([...command, script], options) };
  });
}

/** Times whole processes, from launch to exit: an empty script, and some that query a CSV file of 1,000 rows. */
export async function* runStartUp(options) {
  const [{ path }] = await prepareTables(["small_csv"], options);
  const cwd = join(options.data, "start_up");
  buildPackage();
  installPackage(cwd);
  for (const side of options.runtimes) {
    const scripts = startUpScripts(side, path, { timeout: options.timeout, cwd });
    // They take turns, so that a slow spell of the machine falls on all alike.
    const rounds = Array.from({ length: 1 + STARTS }, () => scripts.map(({ start }) => start()));
    const outcomes = scripts.map(({ name }, i) => {
      const starts = rounds.map((round) => round[i]);
      const failed = starts.find(({ ok }) => !ok);
      if (failed) return { name, failure: failed.problem };
      return { name, cold: starts[0].ms, ms: median(starts.slice(1).map(({ ms }) => ms)) };
    });
    yield { side, outcomes };
  }
}

/** rows.mjs imports Quern's source, which Node cannot run. */
export function* runRows(options) {
  const script = fileURLToPath(new URL("rows.mjs", import.meta.url));
  for (const side of options.runtimes.filter((runtime) => runtime !== "node")) {
    const { output, problem } = runCommand([
      ...SIDES[side].command,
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
