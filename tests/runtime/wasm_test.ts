import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const scripts = new URL("../../scripts/", import.meta.url);

test(
  "the assembled WebAssembly modules are current",
  { skip: !existsSync(new URL("node_modules/wabt", scripts)) },
  () => {
    const { status, stderr } = spawnSync("node", [fileURLToPath(new URL("build_wasm.mjs", scripts)), "--check"]);
    assert.equal(status, 0, String(stderr));
  },
);
