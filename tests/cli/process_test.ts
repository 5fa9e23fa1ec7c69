// The shell as a real process of the runtime that runs the tests.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { withFolder } from "../support/session_fixtures.ts";
import { ENDLESS } from "./fake_terminal.ts";

/** Node runs the compiled tests. */
const CLI = fileURLToPath(new URL(`../../cli.${import.meta.url.slice(-2)}`, import.meta.url));

function launch(...args: string[]) {
  const child = spawn(process.execPath, [..."deno" in process.versions ? ["run", "-A"] : [], CLI, ...args]);
  const outcome = { status: undefined, stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => outcome.stdout += chunk);
  child.stderr.on("data", (chunk) => outcome.stderr += chunk);
  return { child, ended: once(child, "close").then(([status]) => ({ ...outcome, status })) };
}

test("the process joins its input to a file under the data path, then fails with status 1", () =>
  withFolder({ "b.csv": "id,name\n1,one\n" }, async (folder) => {
    const sql = "SELECT name FROM stdin JOIN b USING (id); SELECT nope";
    const { child, ended } = launch("-p", folder, "b.csv", "--format", "csv", "-c", sql);
    child.stdin.end('{"id": 1}\n');
    const { status, stdout, stderr } = await ended;
    assert.deepEqual([status, stdout], [1, "name\none\n"]);
    assert.match(stderr, /^Error: Cannot find column "nope"/);
  }));

test("the process writes all of a long result before it exits", async () => {
  const { status, stdout } = await launch("--format", "csv", "-c", "FROM range(300000)").ended;
  assert.equal(status, 0);
  assert.ok(stdout === `value\n${Array.from({ length: 300000 }, (_, i) => `${i}\n`).join("")}`);
});

test("the process ends quietly when its reader goes", async () => {
  const { child, ended } = launch("--format", "csv", "-c", "FROM range(1000000000000000)");
  await once(child.stdout, "data");
  child.stdout.destroy();
  const { status, stderr } = await ended;
  assert.deepEqual([status, stderr], [0, ""]);
});

test("the process stops at an interrupt", { skip: process.platform === "win32" }, async () => {
  const { child, ended } = launch("-c", `SELECT 1; ${ENDLESS}`);
  await once(child.stdout, "data");
  process.kill(child.pid, "SIGINT");
  assert.equal((await ended).status, 130);
});
