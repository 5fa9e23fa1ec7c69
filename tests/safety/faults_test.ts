// Each statement is run again and again, with its first call on a file failing, then its second, and so on.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { type FileSystem, MemoryFileSystem, QuernError, SessionContext } from "../../mod.ts";
import { builtinModule } from "../../src/runtime/builtin_module.ts";
import { run, withFolder } from "../session/fixtures.ts";
import { contextWithPool, SLOW } from "./support.ts";

/** Counts calls, and fails the one whose number is `failAt`. */
class Fault {
  calls = 0;
  failAt = -1;

  strike() {
    if (this.calls++ === this.failAt) throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  }

  /** Runs `work` once with no failure, and then gives up to `most` of the calls that it made, evenly spread. */
  async *eachCall(work: () => Promise<unknown>, most = Infinity) {
    [this.calls, this.failAt] = [0, -1];
    await work();
    const count = this.calls;
    assert.ok(count > 0);
    for (let call = 0; call < count; call += Math.max(1, count / most)) {
      [this.calls, this.failAt] = [0, Math.floor(call)];
      yield this.failAt;
    }
    this.failAt = -1;
  }
}

/** A file system whose every call can fail, and which knows the files that are open. */
function faulty(files: MemoryFileSystem, fault: Fault) {
  const open = new Set<object>();
  const failing = (work) => async (...args) => {
    fault.strike();
    return await work(...args);
  };
  const fileSystem: FileSystem = {
    stat: failing((path) => files.stat(path)),
    async *list(folder) {
      for await (const file of files.list(folder)) {
        fault.strike();
        yield file;
      }
    },
    open: failing(async (info) => {
      const file = await files.open(info);
      open.add(file);
      return { ...info, read: failing(file.read), close: () => Promise.resolve(void open.delete(file)) };
    }),
    create: failing(async (path) => {
      const file = await files.create(path);
      open.add(file);
      return {
        write: failing((bytes) => file.write(bytes)),
        seal: failing(() => {}),
        commit: failing(() => file.commit().then(() => open.delete(file))),
        abort: () => file.abort().then(() => void open.delete(file)),
      };
    }),
    remove: (path) => files.remove(path),
  };
  return { fileSystem, open };
}

async function pathsUnder(files: MemoryFileSystem, folder: string) {
  const paths = [];
  for await (const { path } of files.list(folder)) paths.push(path);
  return paths;
}

function injected(kind: string) {
  return (error) => {
    assert.ok(error instanceof QuernError, String(error));
    assert.equal(error.kind, kind, error.message);
    assert.match(error.message, /no space left on device/);
    assert.ok(error.file, error.message);
    return true;
  };
}

const ROWS = "SELECT value AS n, 'row ' || value AS s, value % 2 AS part FROM range(300)";

function faultyContext() {
  const files = new MemoryFileSystem();
  const fault = new Fault();
  const { fileSystem, open } = faulty(files, fault);
  const { ctx, pool } = contextWithPool({ targetPartitions: 1, batchSize: 100 });
  ctx.registerFileSystem("disk://", fileSystem);
  return { ctx, files, fault, checkNoLeak: () => assert.deepEqual([open.size, pool.used], [0, 0]) };
}

for (const format of ["csv", "json", "parquet", "arrow", "avro"]) {
  test(`a failure at any read of ${format} is an io error that leaves nothing open`, SLOW, async () => {
    const { ctx, fault, checkNoLeak } = faultyContext();
    await run(ctx, `COPY (${ROWS}) TO 'disk://in/' STORED AS ${format} PARTITIONED BY (part)`);
    const read = () =>
      run(
        ctx,
        `CREATE OR REPLACE EXTERNAL TABLE t STORED AS ${format} LOCATION 'disk://in/'`,
        "SELECT count(DISTINCT a.s), sum(b.n) FROM t a JOIN t b USING (n)",
      );
    for await (const call of fault.eachCall(read)) {
      await assert.rejects(read(), injected("io"), `call ${call}`);
      checkNoLeak();
    }
    assert.deepEqual(await read(), ["300 44850"]);
  });

  test(`a failure at any write of ${format} is an io error that leaves no file`, SLOW, async () => {
    const { ctx, files, fault, checkNoLeak } = faultyContext();
    const table = `(n BIGINT, s VARCHAR, part BIGINT) STORED AS ${format} PARTITIONED BY (part)`;
    await run(ctx, `CREATE EXTERNAL TABLE t ${table} LOCATION 'disk://out/t/'`);
    for (const statement of [`COPY (${ROWS}) TO 'disk://out/one.${format}'`, `INSERT INTO t ${ROWS}`]) {
      for await (const call of fault.eachCall(() => run(ctx, statement))) {
        const before = await pathsUnder(files, "disk://out");
        await assert.rejects(run(ctx, statement), injected("io"), `call ${call}`);
        assert.deepEqual(await pathsUnder(files, "disk://out"), before);
        checkNoLeak();
      }
    }
    assert.deepEqual(await run(ctx, "SELECT count(*) FROM t"), ["300"]);
  });
}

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
      open.delete(descriptor);
      closeSync(descriptor);
    },
  });
  try {
    await work(open);
  } finally {
    Object.assign(fs, { mkdirSync, openSync, readSync, writeSync, closeSync });
  }
}

const FACTS = "(SELECT value * 7919 % 30000 AS k, value AS v, 'name ' || value AS s FROM range(30000))";

const SPILLING = {
  sort: `SELECT sum(v) FROM (SELECT * FROM ${FACTS} ORDER BY k, s OFFSET 29000)`,
  aggregate: `SELECT sum(m) FROM (SELECT max(v) AS m FROM ${FACTS} GROUP BY k, s)`,
  join: `SELECT sum(length(a.s || b.s)) FROM ${FACTS} a JOIN ${FACTS} b ON a.k = b.v`,
  window: `SELECT sum(length(m)) FROM (SELECT max(s) OVER (PARTITION BY k) AS m FROM ${FACTS})`,
};

/** A spilling query makes thousands of calls, nearly all from the same few places. */
const SPILL_FAULTS = 15;

for (const [operator, query] of Object.entries(SPILLING)) {
  test(
    `a full disk at any point of a spilling ${operator} leaves no file or reservation`,
    SLOW,
    () =>
      withFolder({}, (folder) => {
        const fault = new Fault();
        return withFaultySpills(folder, fault, async (open) => {
          const options = { targetPartitions: 1, batchSize: 512, memoryLimit: "1500K", tempDirectory: folder };
          const { ctx, pool } = contextWithPool(options);
          for await (const call of fault.eachCall(() => run(ctx, query), SPILL_FAULTS)) {
            // How batches are cut can depend on timing, so this run may make fewer calls than the first.
            await run(ctx, query).then(() => assert.ok(fault.calls <= call), injected("resources"));
            assert.deepEqual([open.size, pool.used, readdirSync(folder)], [0, 0, []]);
          }
          assert.deepEqual(await run(ctx, query), await run(new SessionContext({ targetPartitions: 1 }), query));
        });
      }),
  );
}

test("leaving a result early closes its files and returns its memory", async () => {
  const { ctx, checkNoLeak } = faultyContext();
  await run(ctx, `COPY (${ROWS}) TO 'disk://a.parquet'`);
  for await (const _ of await ctx.sql("SELECT * FROM 'disk://a.parquet' a JOIN 'disk://a.parquet' b USING (n)")) {
    assert.throws(checkNoLeak);
    break;
  }
  checkNoLeak();
});
