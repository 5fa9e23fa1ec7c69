// The things that are measured: Quern in each runtime, and its peers, which run in Node; and two in Chromium.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { ROOT, run } from "../tools.mjs";

const TOOLS = join(ROOT, "scripts/node_modules");
const urlOf = (path) => pathToFileURL(join(ROOT, path)).href;
const versionOf = (name) => JSON.parse(readFileSync(join(TOOLS, name, "package.json"), "utf8")).version;

let commit;

/** The commit at which the run began. */
function quernVersion() {
  commit ??= run("git", ["rev-parse", "--short", "HEAD"], { capture: true });
  return commit.ok ? commit.output.trim() : "outside git";
}

function quern(runtime, command, entryPoint, runtimeVersion) {
  return {
    runtime,
    label: `Quern on ${runtime}`,
    command,
    driver: urlOf("scripts/bench/drivers/quern.mjs"),
    entryPoint: urlOf(entryPoint),
    versions: () => [`Quern ${quernVersion()}`, `${runtime} ${runtimeVersion()}`],
  };
}

function peer(
  label,
  driver,
  packageName,
  { flags = [], csvOnly = false } = {},
) {
  return {
    label,
    command: [process.execPath, ...flags],
    driver: urlOf(`scripts/bench/drivers/${driver}.mjs`),
    csvOnly,
    versions: () => [
      `${packageName} ${versionOf(packageName)}`,
      `Node ${process.versions.node}`,
    ],
  };
}

const DENO = [
  join(TOOLS, "deno/deno"),
  "run",
  "-A",
  "--config",
  join(ROOT, "deno.json"),
];

export const SIDES = {
  deno: quern("Deno", DENO, "mod.ts", () => versionOf("deno")),
  bun: quern(
    "Bun",
    [join(TOOLS, "bun/bin/bun.exe")],
    "mod.ts",
    () => versionOf("bun"),
  ),
  node: quern(
    "Node",
    [process.execPath],
    "npm/dist/mod.js",
    () => process.versions.node,
  ),
  duckdb: peer("DuckDB", "duckdb", "@duckdb/node-api"),
  "duckdb-wasm": peer("DuckDB-Wasm", "duckdb_wasm", "@duckdb/duckdb-wasm", {
    csvOnly: true,
  }),
  arquero: peer("Arquero", "arquero", "arquero", {
    csvOnly: true,
    flags: ["--max-old-space-size=8192"],
  }),
  chromium: { label: "Quern in Chromium", versions: () => [`Quern ${quernVersion()}`] },
  "chromium-duckdb-wasm": {
    label: "DuckDB-Wasm in Chromium",
    versions: () => [`@duckdb/duckdb-wasm ${versionOf("@duckdb/duckdb-wasm")}`],
  },
};

export const RUNTIMES = ["deno", "bun", "node"];
export const PEERS = ["duckdb-wasm", "arquero"];
