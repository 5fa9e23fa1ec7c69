import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { loadedContext, WORKLOADS } from "./workloads.ts";

const ROWS = 150_000;
const SLOW = { timeout: 120_000 };

async function withTempDirectory(work: (folder: string) => Promise<void>) {
  const folder = mkdtempSync(join(tmpdir(), "quern-spill-"));
  try {
    await work(folder);
    assert.deepEqual(readdirSync(folder), []);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function tightContext(tempDirectory: string, targetPartitions: number) {
  const settings = { "execution.parallel_min_rows": 0 };
  return loadedContext({
    tempDirectory,
    targetPartitions,
    settings,
    batchSize: 1024,
    memoryLimit: `${2 + targetPartitions}M`,
  }, ROWS);
}

for (const threads of [1, 2]) {
  test(
    `every operator spills and gives the same answers, on ${threads} thread(s)`,
    SLOW,
    () =>
      withTempDirectory(async (folder) => {
        const roomy = await loadedContext({ targetPartitions: 1 }, ROWS);
        const tight = await tightContext(folder, threads);
        for (const [name, query] of Object.entries(WORKLOADS)) {
          assert.deepEqual(
            await (await tight.sql(query)).toStrings(),
            await (await roomy.sql(query)).toStrings(),
            name,
          );
          assert.match(String(await (await tight.sql(`EXPLAIN ANALYZE ${query}`)).toStrings()), /spilled=/, name);
        }
      }),
  );
}

test(
  "aggregates on top of each other spill, however many partitions the workers take part in",
  SLOW,
  () =>
    withTempDirectory(async (tempDirectory) => {
      const settings = { "execution.parallel_min_rows": 0 };
      const ctx = await loadedContext({ tempDirectory, targetPartitions: 2, settings, memoryLimit: "2M" }, ROWS);
      const groups = "SELECT name, k, count(*) AS n FROM facts GROUP BY name, k";
      const query =
        `SELECT count(*) AS names, sum(n) AS total FROM (SELECT sum(n) AS n FROM (${groups}) GROUP BY name)`;
      assert.deepEqual(await ctx.query(query), [{ names: ROWS / 3, total: ROWS }]);
    }),
);

test("spill files are private, and go when the reader leaves early", SLOW, () =>
  withTempDirectory(async (folder) => {
    const ctx = await tightContext(folder, 2);
    for await (const _ of await ctx.sql("SELECT * FROM facts ORDER BY name")) {
      const entries = readdirSync(folder, { recursive: true }).map((entry) => statSync(join(folder, String(entry))));
      assert.ok(entries.length > 1);
      if (process.platform !== "win32") assert.deepEqual(entries.filter(({ mode }) => mode & 0o077), []);
      break;
    }
  }));

test(
  "what cannot spill names its operator, and leaves the context usable",
  SLOW,
  () =>
    withTempDirectory(async (folder) => {
      const ctx = await tightContext(folder, 1);
      const frame = await ctx.sql("SELECT string_agg(repeat(name, 100), name) OVER (ORDER BY id) FROM facts");
      await assert.rejects(frame.collect(), { kind: "resources", option: "memoryLimit", message: /^Window needs/ });
      assert.equal((await (await ctx.sql(WORKLOADS.distinct)).toStrings())[0][0], String(ROWS));
    }),
);
