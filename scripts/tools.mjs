// Installs and runs the project's tools, so that a fresh clone needs only Node and npm.
import { execFile, spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../", import.meta.url));

export function environment() {
  return {
    // Behind a proxy, only the system's certificates may reach the registry.
    DENO_TLS_CA_STORE: "mozilla,system",
    ...process.env,
    PATH: [join(ROOT, "scripts/node_modules/.bin"), process.env.PATH].join(delimiter),
  };
}

/** Runs a command from the project's root. With `capture`, its output is returned instead of shown. */
export function run(
  command,
  args,
  { cwd = ROOT, capture = false, timeout } = {},
) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    timeout,
    env: capture ? { ...environment(), NO_COLOR: "1" } : environment(),
    stdio: capture ? ["ignore", "pipe", "pipe"] : "inherit",
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    shell: process.platform === "win32",
  });
  return {
    ok: status === 0,
    output: `${stdout ?? ""}${stderr ?? ""}${error?.message ?? ""}`,
  };
}

/** As `run` with `capture`, but other commands may run meanwhile. */
export function runBeside(command, args, { cwd = ROOT, timeout } = {}) {
  const options = {
    cwd,
    timeout,
    env: { ...environment(), NO_COLOR: "1" },
    maxBuffer: 2 ** 28,
    shell: process.platform === "win32",
  };
  return new Promise((resolve) => {
    const child = execFile(
      command,
      args,
      options,
      (error, stdout, stderr) => resolve({ ok: error === null, output: stdout + stderr }),
    );
    child.stdin.end();
  });
}

/** As `run`, but a failure ends the script. */
export function mustRun(command, args, options) {
  if (!run(command, args, options).ok) process.exit(1);
}

/** Installs the packages of a folder, unless they are newer than its lock file. */
export function install(folder, flags = []) {
  const cwd = join(ROOT, folder);
  const stamp = join(cwd, "node_modules/.package-lock.json");
  if (
    existsSync(stamp) &&
    statSync(stamp).mtimeMs >= statSync(join(cwd, "package-lock.json")).mtimeMs
  ) return;
  mustRun("npm", ["ci", "--no-audit", "--no-fund", ...flags], { cwd });
}

/** Installs Quern's own dependencies. */
export function installDependencies() {
  install(".", ["--ignore-scripts"]);
}

/** Builds the Node package, unless it is newer than all its sources. */
export function buildPackage() {
  installDependencies();
  const changedAt = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const inFolder = (folder, options) => readdirSync(join(ROOT, folder), options).map((name) => join(folder, name));
  const sources = [
    ...inFolder("."),
    ...inFolder("npm"),
    ...inFolder("npm/browser"),
    ...inFolder("src", { recursive: true }),
  ];
  const builtAt = changedAt("npm/dist/types/mod.d.ts");
  if (
    sources.some((path) => /\.(ts|mjs)$/.test(path) && changedAt(path) > builtAt)
  ) mustRun("node", ["npm/build.mjs"]);
}

/** Installs Quern's dependencies, and the runtimes and peers that it is tested with. */
export function installTools() {
  installDependencies();
  install("scripts");
}
