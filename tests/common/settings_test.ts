import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { SETTING_KEYS, settingKey, SETTINGS, settingValue } from "../../src/common/settings.ts";

test("a key may have DataFusion's prefix and any case, and a wrong one suggests the nearest", () => {
  assert.equal(settingKey("DataFusion.Execution.Batch_Size"), "execution.batch_size");
  assert.throws(() => settingKey("execution.batchsize"), { kind: "config", suggestion: "execution.batch_size" });
  assert.throws(() => settingKey("constructor"), { kind: "config" });
});

test("sizes are read in powers of 1024", () => {
  const sizes = [4096, "1k", "1.5 MB", "2GiB", "NULL"].map((size) => settingValue("runtime.memory_limit", size));
  assert.deepEqual(sizes, [4096, 1024, 1.5 * 2 ** 20, 2 ** 31, null]);
  for (const size of [0, -1, "lots", "1X", NaN]) {
    assert.throws(() => settingValue("runtime.memory_limit", size), { kind: "config" });
  }
});

test("the manual describes each setting as the table does", () => {
  const rows = readFileSync(new URL("../../docs/settings.md", import.meta.url), "utf8").split("\n");
  for (const key of SETTING_KEYS) {
    assert.ok(rows.some((row) => row.startsWith(`| \`${key}\``) && row.includes(SETTINGS[key].doc)), key);
  }
});

test("the JSDoc of each setting is the text that SHOW gives", () => {
  const source = readFileSync(new URL("../../src/common/settings.ts", import.meta.url), "utf8");
  const unwrapped = source.replace(/\n +\* /g, " ").replace(/\n +\*\//g, " */");
  for (const [key, { doc }] of Object.entries(SETTINGS)) {
    assert.ok(unwrapped.includes(`/** ${doc} */\n  readonly "${key}":`), key);
  }
});
