import assert from "node:assert/strict";
import { test } from "node:test";
import { type FileSystem, MemoryFileSystem, SessionContext, type SessionOptions } from "../../../mod.ts";
import { run } from "../../support/session_fixtures.ts";

const SLOW = { timeout: 60_000 };
const MIB = 2 ** 20;

/** Files whose reads each wait for a turn of the event loop, and are counted. */
class DistantFiles {
  readonly files: MemoryFileSystem = new MemoryFileSystem();
  reads: number = 0;
  bytes: number = 0;
  mostInFlight: number = 0;
  openCount: number = 0;
  failsFrom: number = Infinity;
  #inFlight: number = 0;

  async write(...statements: string[]): Promise<this> {
    const ctx = new SessionContext({ targetPartitions: 1 });
    ctx.registerFileSystem("far://", this.files);
    await run(ctx, ...statements);
    return this;
  }

  /** A session with the table `t`. The counts start once that is made. */
  async session(format: string, location: string, options: SessionOptions = {}): Promise<SessionContext> {
    const ctx = new SessionContext({ targetPartitions: 1, ...options });
    ctx.registerFileSystem("far://", this.#fileSystem());
    await run(ctx, `CREATE EXTERNAL TABLE t STORED AS ${format} LOCATION 'far://${location}'`);
    this.reads = this.bytes = this.mostInFlight = 0;
    return ctx;
  }

  #fileSystem(): FileSystem {
    return {
      isRemote: true,
      stat: (path) => this.files.stat(path),
      list: (folder) => this.files.list(folder),
      open: async (info) => {
        const file = await this.files.open(info);
        this.openCount++;
        const read = (offset: number, length: number) => this.#delay(length).then(() => file.read(offset, length));
        return { ...info, mergeGap: 2 ** 15, read, close: () => Promise.resolve(void this.openCount--) };
      },
    };
  }

  async #delay(length: number): Promise<void> {
    const fails = this.reads++ >= this.failsFrom;
    this.bytes += length;
    this.mostInFlight = Math.max(this.mostInFlight, ++this.#inFlight);
    await new Promise((resolve) => setTimeout(resolve, 1));
    this.#inFlight--;
    if (fails) throw new Error("unplugged");
  }
}

/** Rows of about 100 bytes that do not compress well. */
function rows(count: number): string {
  return `SELECT value AS n, repeat(md5(value::TEXT), 3) AS s FROM range(${count})`;
}

for (const format of ["csv", "json", "parquet", "arrow", "avro"]) {
  test(`many small ${format} files are fetched side by side, and read in order`, SLOW, async () => {
    const copies = Array.from({ length: 30 }, (_, i) => `COPY (SELECT ${i} AS n) TO 'far://t/${100 + i}.${format}'`);
    const distant = await new DistantFiles().write(...copies);
    const ctx = await distant.session(format, "t/");
    assert.deepEqual(await run(ctx, "SELECT n FROM t"), copies.map((_, i) => String(i)));
    assert.deepEqual([distant.reads, distant.mostInFlight, distant.openCount], [30, 12, 0]);
    distant.reads = 0;
    assert.deepEqual(await run(ctx, "SELECT n FROM t LIMIT 1"), ["0"]);
    assert.equal(distant.reads, 1);
  });

  test(`a large ${format} file is fetched once, in pieces that fit the memory limit`, SLOW, async () => {
    const options = format === "json" || format === "csv" ? "" : "OPTIONS (compression 'uncompressed')";
    const distant = await new DistantFiles().write(`COPY (${rows(50_000)}) TO 'far://t.${format}' ${options}`);
    const { size } = (await distant.files.stat(`t.${format}`))!;
    const ctx = await distant.session(format, `t.${format}`, { memoryLimit: 16 * MIB });
    assert.deepEqual(await run(ctx, "SELECT sum(n), sum(length(s)) FROM t"), ["1249975000 4800000"]);
    assert.ok(distant.mostInFlight >= 8 && distant.mostInFlight <= 16, `${distant.mostInFlight} in flight`);
    // Neighbouring splits both read what lies across their border.
    assert.ok(distant.bytes < size + MIB, `${distant.bytes} bytes of ${size}`);
    assert.ok(distant.bytes / distant.reads < 16 * MIB / 64, `${distant.reads} reads`);
  });
}

test("of a wide Arrow file, only the wanted columns are fetched", SLOW, async () => {
  const distant = await new DistantFiles().write(`COPY (${rows(50_000)}) TO 'far://t.arrow'`);
  const ctx = await distant.session("arrow", "t.arrow");
  assert.deepEqual(await run(ctx, "SELECT sum(n) FROM t"), ["1249975000"]);
  assert.ok(distant.bytes < MIB / 2, `${distant.bytes} bytes`);
});

test("a LIMIT fetches only the first pages of a large row group", SLOW, async () => {
  const options = "compression 'uncompressed', dictionary_enabled false, data_page_row_count_limit 1000";
  const distant = await new DistantFiles().write(`COPY (${rows(50_000)}) TO 'far://t.parquet' OPTIONS (${options})`);
  const ctx = await distant.session("parquet", "t.parquet");
  assert.deepEqual(await run(ctx, "SELECT n, length(s) FROM t LIMIT 2 OFFSET 999"), ["999 96", "1000 96"]);
  assert.ok(distant.bytes < MIB / 2, `${distant.bytes} bytes`);
  assert.deepEqual(await run(ctx, "SELECT n FROM t WHERE s = repeat(md5('49999'), 3) LIMIT 1"), ["49999"]);
});

test("the Bloom filters and page indexes of all row groups take a read each", SLOW, async () => {
  const options =
    "max_row_group_size 400, data_page_row_count_limit 50, write_batch_size 50, bloom_filter_enabled true";
  const query = "SELECT value AS n, value % 400 * 2 AS even FROM range(12000)";
  const distant = await new DistantFiles().write(`COPY (${query}) TO 'far://t.parquet' OPTIONS (${options})`);
  let ctx = await distant.session("parquet", "t.parquet");
  assert.deepEqual(await run(ctx, "SELECT count(n) FROM t WHERE even = 101"), ["0"]);
  assert.ok(distant.reads <= 2, `${distant.reads} reads`);
  ctx = await distant.session("parquet", "t.parquet");
  assert.deepEqual(await run(ctx, "SELECT sum(n) FROM t WHERE even = 0"), ["174000"]);
  assert.ok(distant.reads <= 30 + 2, `${distant.reads} reads`);
});

test("a fetch that fails is reported only if its rows are needed, and leaves nothing open", async () => {
  const copies = Array.from({ length: 20 }, (_, i) => `COPY (SELECT ${i} AS n) TO 'far://t/${100 + i}.csv'`);
  const distant = await new DistantFiles().write(...copies);
  const ctx = await distant.session("csv", "t/");
  distant.failsFrom = 5;
  assert.deepEqual(await run(ctx, "SELECT n FROM t LIMIT 1 OFFSET 4"), ["4"]);
  distant.reads = 0;
  await assert.rejects(run(ctx, "SELECT sum(n) FROM t"), { kind: "io", file: "far://t/105.csv" });
  while (distant.openCount > 0) await new Promise((resolve) => setTimeout(resolve, 1));
});
