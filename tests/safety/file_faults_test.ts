// Each statement is run again and again, with its first call on a file failing, then its second, and so on.
import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { type FileSystem, MemoryFileSystem } from "../../mod.ts";
import { LocalFileSystem } from "../../src/fs/local.ts";
import { type LocalFiles, localFiles } from "../../src/runtime/local_files.ts";
import { run, withFolder } from "../support/session_fixtures.ts";
import { Fault, injected } from "./fault.ts";
import { contextWithPool, SLOW } from "./support.ts";

/** A file system whose every call can fail. */
interface FaultyDisk {
  readonly fileSystem: FileSystem;
  readonly root: string;
  readonly open: ReadonlySet<unknown>;
  /** All its files, the hidden ones too. */
  paths(): Promise<string[]> | string[];
}

function usersDisk(fault: Fault): FaultyDisk {
  const files = new MemoryFileSystem();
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
      const close = () => Promise.resolve(open.delete(file)).then(() => fault.strike());
      return { ...info, read: failing(file.read), close };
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
  async function paths() {
    const found = [];
    for await (const { path } of files.list("disk://root")) found.push(path);
    return found;
  }
  return { fileSystem, root: "disk://root", open, paths };
}

function localDisk(fault: Fault, root: string, files: LocalFiles): FaultyDisk {
  const open = new Set<number>();
  const failing = (call) => (...args) => {
    fault.strike();
    return call(...args);
  };
  const calls = ["statSync", "fstatSync", "readdirSync", "mkdirSync", "readSync", "writeSync", "renameSync"];
  const faulty = {
    ...files,
    ...Object.fromEntries(calls.map((name) => [name, failing(files[name])])),
    openSync: failing((path, flags, mode) => {
      const descriptor = files.openSync(path, flags, mode);
      open.add(descriptor);
      return descriptor;
    }),
    closeSync(descriptor) {
      files.closeSync(descriptor);
      open.delete(descriptor);
      fault.strike();
    },
  };
  const paths = () =>
    readdirSync(root, { recursive: true }).map(String).filter((path) => statSync(join(root, path)).isFile()).sort();
  return { fileSystem: new LocalFileSystem(() => Promise.resolve(faulty)), root, open, paths };
}

function contextOn({ fileSystem, root, open }: FaultyDisk) {
  const { ctx, pool } = contextWithPool({ targetPartitions: 1, batchSize: 40 });
  ctx.registerFileSystem(root, fileSystem);
  return { ctx, checkNoLeak: (call?: string) => assert.deepEqual([open.size, pool.used], [0, 0], call) };
}

function onEachDisk(check: (disk: FaultyDisk, fault: Fault) => Promise<void>) {
  return async () => {
    const fault = new Fault();
    const files = await localFiles();
    await check(usersDisk(fault), fault);
    await withFolder({}, (folder) => check(localDisk(fault, folder, files), fault));
  };
}

const ROWS = "SELECT value AS n, 'row ' || value AS s, value % 2 AS part FROM range(100)";

const STORAGE = {
  "CSV": "STORED AS csv",
  "JSON": "STORED AS json",
  "Parquet": "STORED AS parquet",
  "Arrow": "STORED AS arrow",
  "Avro": "STORED AS avro",
  "gzip": "STORED AS csv OPTIONS (compression gzip)",
  "zstd": "STORED AS json OPTIONS (compression zstd)",
  "bzip2": "STORED AS csv OPTIONS (compression bzip2)",
  "xz": "STORED AS json OPTIONS (compression xz)",
};

for (const [name, stored] of Object.entries(STORAGE)) {
  test(
    `a failure at each read of ${name} is an io error that leaves nothing open`,
    SLOW,
    onEachDisk(async (disk, fault) => {
      const { ctx, checkNoLeak } = contextOn(disk);
      await run(ctx, `COPY (${ROWS}) TO '${disk.root}/in/' PARTITIONED BY (part) ${stored}`);
      const create = `CREATE OR REPLACE EXTERNAL TABLE t LOCATION '${disk.root}/in/' ${stored}`;
      const read = () => run(ctx, create, "SELECT max(s), sum(n) FROM t");
      for await (const call of fault.eachCall(read)) {
        await assert.rejects(read(), injected("io", call), call);
        checkNoLeak(call);
      }
      assert.deepEqual(await read(), ["row 99 4950"]);
    }),
  );

  test(
    `a failure at each write of ${name} is an io error that leaves no file`,
    SLOW,
    onEachDisk(async (disk, fault) => {
      const { ctx, checkNoLeak } = contextOn(disk);
      const table = "t (n BIGINT, s VARCHAR, part BIGINT) PARTITIONED BY (part)";
      await run(ctx, `CREATE EXTERNAL TABLE ${table} LOCATION '${disk.root}/t/' ${stored}`, `INSERT INTO t ${ROWS}`);
      for (const statement of [`COPY (${ROWS}) TO '${disk.root}/one.data' ${stored}`, `INSERT INTO t ${ROWS}`]) {
        for await (const call of fault.eachCall(() => run(ctx, statement))) {
          const before = await disk.paths();
          await assert.rejects(run(ctx, statement), injected("io", call), call);
          assert.deepEqual(await disk.paths(), before, call);
          checkNoLeak(call);
        }
      }
      assert.deepEqual(await run(ctx, "SELECT count(*) FROM t"), ["200"]);
    }),
  );
}

for (const ending of ["csv", "json.gz"]) {
  test(`a failure at each read of a ${ending} file that takes many reads is an io error`, SLOW, async () => {
    const fault = new Fault();
    const disk = usersDisk(fault);
    const { ctx, checkNoLeak } = contextOn(disk);
    const file = `'${disk.root}/long.${ending}'`;
    const rows = "SELECT encode(sha512(value::TEXT), 'base64') AS s FROM range(36000)";
    await run(ctx, "SET execution.batch_size = 8192", `COPY (${rows}) TO ${file}`);
    await run(ctx, `CREATE VIEW t AS SELECT * FROM ${file}`);
    const read = () => run(ctx, "SELECT count(s) FROM t");
    for await (const call of fault.eachCall(read)) {
      await assert.rejects(read(), injected("io", call), call);
      checkNoLeak(call);
    }
    assert.deepEqual(await read(), ["36000"]);
  });
}

test(
  "leaving a result early closes its files and returns its memory",
  onEachDisk(async (disk) => {
    const { ctx, checkNoLeak } = contextOn(disk);
    const file = `'${disk.root}/a.parquet'`;
    await run(ctx, `COPY (${ROWS}) TO ${file}`);
    for await (const _ of await ctx.sql(`SELECT * FROM ${file} a JOIN ${file} b USING (n)`)) {
      assert.throws(() => checkNoLeak());
      break;
    }
    checkNoLeak();
  }),
);
