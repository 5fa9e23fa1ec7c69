import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

// The script reads the JSDoc with `deno doc`, and what it finds is the same in every runtime.
if ("deno" in process.versions) {
  test("every public name has its JSDoc, and the API reference is current", () => {
    const script = fileURLToPath(new URL("../scripts/api_reference.ts", import.meta.url));
    const { status, stderr } = spawnSync(process.execPath, ["run", "-A", script, "--check"], { encoding: "utf8" });
    assert.equal(status, 0, stderr);
  });
}
