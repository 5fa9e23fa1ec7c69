// Each query is run again and again, with its first call on a spill file failing, then its second, and so on.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { builtinModule } from "../../src/runtime/builtin_module.ts";
import { linesOf, run, withFolder } from "../support/session_fixtures.ts";
import { Fault, injected } from "./fault.ts";
import { contextWithPool, SLOW } from "./support.ts";

/** Has the functions of `node:fs` that spilling uses fail on cue, for files under `folder`. */
async function withFaultySpills(folder: string, fault: Fault, work: (open: Set<number>) => Promise<void>) {
  const fs = builtinModule<Record<string, (...args: unknown[]) => number>>("fs")!;
  const { mkdirSync, openSync, readSync, writeSync, closeSync } = fs;
  const open = new Set<number>();
  const failing = (call) => (target, ...rest) => {
    if (open.has(target) || String(target).startsWith(folder)) fault.strike();
    return call(target, ...rest);
  };
  Object.assign(fs, {
    mkdirSync: failing(mkdirSync),
    readSync: failing(readSync),
    writeSync: failing(writeSync),
    openSync: failing((path, ...rest) => {
      const descriptor = openSync(path, ...rest);
      if (String(path).startsWith(folder)) open.add(descriptor);
      return descriptor;
    }),
    closeSync(descriptor) {
      closeSync(descriptor);
      if (open.delete(descriptor)) fault.strike();
    },
  });
  try {
    await work(open);
  } finally {
    Object.assign(fs, { mkdirSync, openSync, readSync, writeSync, closeSync });
  }
}

const FACTS =
  "CREATE TABLE facts AS SELECT value * 7919 % 3000 AS k, value AS v, 'name ' || value AS s FROM range(3000)";

const SPILLING = {
  sort: "SELECT sum(v) FROM (SELECT * FROM facts ORDER BY k, s OFFSET 2900)",
  aggregate: "SELECT sum(m) FROM (SELECT max(v) AS m FROM facts GROUP BY k, s)",
  distinct: "SELECT count(*) FROM (SELECT DISTINCT k, s FROM facts)",
  join: "SELECT sum(length(a.s || b.s)) FROM facts a JOIN facts b ON a.k = b.v",
  window: "SELECT sum(length(m)) FROM (SELECT max(s) OVER (PARTITION BY k) AS m FROM facts)",
};

for (const [operator, query] of Object.entries(SPILLING)) {
  test(`a full disk at each call of a spilling ${operator} leaves no file or reservation`, SLOW, async () => {
    const expected = await run(new SessionContext({ targetPartitions: 1 }), FACTS, query);
    const fault = new Fault();
    await withFolder({}, (folder) =>
      withFaultySpills(folder, fault, async (open) => {
        const options = { targetPartitions: 1, batchSize: 256, memoryLimit: "320K", tempDirectory: folder };
        const { ctx, pool } = contextWithPool(options);
        await ctx.sql(FACTS);
        const frame = await ctx.sql(query);
        for await (const call of fault.eachCall(() => linesOf(frame))) {
          await assert.rejects(linesOf(frame), injected("resources", call), call);
          assert.deepEqual([open.size, pool.used, readdirSync(folder)], [0, 0, []], call);
        }
        assert.deepEqual(await linesOf(frame), expected);
      }));
  });
}
