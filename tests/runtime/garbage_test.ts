import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

test("Bun collects once the process has grown by half of the limit", { skip: !("Bun" in globalThis) }, () => {
  // In a process of its own, since it replaces the clock and the collector.
  const script = `
    import { boundGarbage } from ${
    JSON.stringify(fileURLToPath(new URL("../../src/runtime/garbage.ts", import.meta.url)))
  };
    let now = 0, megabytes = 0;
    const collectedAt = [];
    performance.now = () => now;
    process.memoryUsage.rss = () => megabytes * 2 ** 20;
    Bun.gc = () => collectedAt.push(megabytes);
    for (megabytes of [300, 200, 290, 310, 400, 420]) {
      now += 1000;
      boundGarbage(200 * 2 ** 20);
    }
    console.log(collectedAt.join());`;
  assert.equal(spawnSync(process.execPath, ["-e", script], { encoding: "utf8" }).stdout.trim(), "310,420");
});
