// What the checks of the packages, examples and browser share.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { buildPackage, ROOT, run } from "../scripts/tools.mjs";

const COMMAND_TIMEOUT_MS = 240_000;

let workspace;

/** A new folder outside the project, which is removed when the process ends. */
export function emptyFolder(name) {
  if (workspace === undefined) {
    workspace = realpathSync(mkdtempSync(join(tmpdir(), "quern-")));
    process.on("exit", () => rmSync(workspace, { recursive: true, force: true }));
  }
  return mkdirSync(join(workspace, name), { recursive: true });
}

/** Runs a command that must succeed, and gives what it printed. */
export function outputOf(cwd, command, ...args) {
  const { ok, output } = run(command, args, { cwd, capture: true, timeout: COMMAND_TIMEOUT_MS });
  assert.ok(ok, `${command} ${args.join(" ")} failed:\n${output}`);
  return output;
}

/** A repository of the project as it is now, committed or not, with nothing installed or built. */
export function freshClone(name) {
  const clone = emptyFolder(name);
  const isSource = (path) => !/(node_modules|\.git|npm[\\/](dist|examples|stage|test))$/.test(path);
  cpSync(ROOT, clone, { recursive: true, filter: isSource });
  const author = ["-c", "user.name=Quern", "-c", "user.email=quern@example.com", "-c", "commit.gpgsign=false"];
  outputOf(clone, "git", "init");
  outputOf(clone, "git", "add", ".");
  outputOf(clone, "git", ...author, "commit", "--message", "Everything");
  return clone;
}

/** The path of a packed tarball. It is made from a copy, since packing the project would rebuild it under other checks. */
export function packedTarball() {
  buildPackage();
  const folder = emptyFolder("packed");
  const { scripts: _scripts, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  cpSync(join(ROOT, "npm/dist"), join(folder, "npm/dist"), { recursive: true });
  outputOf(folder, "npm", "pack");
  return join(folder, `${manifest.name}-${manifest.version}.tgz`);
}
