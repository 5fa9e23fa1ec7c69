// Long work must offer to pause as it goes, and give the same answer.
import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../mod.ts";
import { type Pausing, ROWS_PER_SLICE } from "../../src/common/pausing.ts";
import { DEFAULT_SETTINGS } from "../../src/common/settings.ts";
import { Bzip2Encoder } from "../../src/compression/bzip2/encoder.ts";
import { compress, decompress, decompressStream } from "../../src/compression/mod.ts";
import { ordered } from "../../src/exec/aggregate/modifiers.ts";
import { runStarts, sortRows } from "../../src/exec/sort/sort_rows.ts";
import { stringAgg } from "../../src/functions/aggregate/collect.ts";
import { Int32, LargeUtf8, listType, Utf8 } from "../../src/types/data_type.ts";
import { compareValues } from "../../src/types/value.ts";
import { Arena } from "../../src/vector/arena.ts";
import { PRIVATE_PAGES } from "../../src/vector/page_heap.ts";
import { splitBatch } from "../../src/vector/take.ts";
import { valueAt, vectorOf } from "../../src/vector/values.ts";
import { constantVector } from "../../src/vector/vector.ts";
import { run } from "../support/session_fixtures.ts";
import { SLOW, terms } from "./support.ts";

const SLICES = 3;
const ROWS = SLICES * ROWS_PER_SLICE + 1;
const KEYS = Array.from({ length: ROWS }, (_, row) => row * 7919 % 5003);
const ASCENDING = { descending: false, nullsFirst: false };

function finished<Result>(work: Pausing<Result>, leastPauses: number): Result {
  for (let pauses = 0;; pauses++) {
    const next = work.next();
    if (!next.done) continue;
    assert.ok(pauses >= leastPauses, `It paused only ${pauses} times`);
    return next.value;
  }
}

function stableOrder(values) {
  return [...values.keys()].sort((a, b) => compareValues(values[a], values[b]));
}

for (const [type, valueOf] of [[Int32, Number], [Utf8, String], [listType(Int32), Array.of]] as const) {
  test(`sorting many values of the kind ${type.kind} pauses in every pass`, SLOW, () => {
    const values = KEYS.map((key) => (valueOf as (key: number) => never)(key));
    const rows = { length: ROWS, columns: [vectorOf(type, values)] };
    const order = finished(sortRows(rows, [{ position: 0, ...ASCENDING }]), 2 * SLICES);
    assert.deepEqual([...order], stableOrder(values));
  });
}

test("runs of equal rows are found across pauses", () => {
  const groups = KEYS.map((_, row) => Math.floor(row / 3) + Math.floor(row / (2 * ROWS_PER_SLICE)));
  const starts = finished(runStarts({ length: ROWS, columns: [vectorOf(Int32, groups)] }), SLICES - 1);
  assert.deepEqual([...starts], [...[...groups.keys()].filter((row) => groups[row] !== groups[row - 1]), ROWS]);
});

test("an ordered aggregate of one large group pauses as it sorts and joins", SLOW, () => {
  const args = [{ type: Utf8, nullable: false }, { type: Utf8, nullable: false }];
  const site = { args, returns: LargeUtf8, settings: DEFAULT_SETTINGS, now: 0n, ignoreNulls: false, descending: false };
  const arena = new Arena(PRIVATE_PAGES);
  const accumulator = ordered(stringAgg.accumulator(site), { args, orderBy: [ASCENDING] } as never, arena);
  accumulator.resize(1);
  const columns = [
    vectorOf(Utf8, [...KEYS.keys()].map(String)),
    constantVector(Utf8, ",", ROWS),
    vectorOf(Int32, KEYS),
  ];
  for (const batch of splitBatch({ length: ROWS, columns }, 8192)) {
    accumulator.update(batch.columns, new Int32Array(batch.length));
  }
  finished(accumulator.prepare!(), 10 * SLICES);
  assert.equal(valueAt(accumulator.finish(0, 1), 0), stableOrder(KEYS).join());
  arena.clear();
});

test("windows over one partition of many slices give the right values", SLOW, async () => {
  const query = `SELECT count(*) FROM (
    SELECT v, sum(v) OVER (ORDER BY v) AS total, min(v) OVER (ORDER BY v ROWS 40000 PRECEDING) AS least,
      rank() OVER (ORDER BY v / 10) AS place, lag(v::TEXT) OVER (ORDER BY v) AS before,
      sum(v * 1000000000) OVER (ORDER BY v) AS wide
    FROM range(${ROWS}) t(v))
    WHERE wide = total * 1000000000 AND total = v * (v + 1) / 2 AND least = greatest(0, v - 40000) AND place = v - v % 10 + 1
      AND coalesce(before, '-1') = (v - 1)::TEXT`;
  assert.deepEqual(await run(new SessionContext({ targetPartitions: 1 }), query), [String(ROWS)]);
});

const TEXT = new TextEncoder().encode(KEYS.join());

test("bzip2 pauses within a block", SLOW, async () => {
  const block = TEXT.subarray(0, 70_000);
  assert.deepEqual(await decompress("bzip2", finished(new Bzip2Encoder(1).encode(block, true), 10)), block);
});

for (const codec of ["gzip", "zstd", "bzip2", "xz"] as const) {
  test(`a signal stops ${codec} in the middle of its input`, SLOW, async () => {
    const controller = new AbortController();
    const stored = await compress(codec, TEXT.subarray(0, 1000));
    const chunks = decompressStream(codec, [stored, stored, stored], controller.signal);
    await chunks.next();
    controller.abort(new Error("enough"));
    await assert.rejects(chunks.next(), (error) => error === controller.signal.reason);
    await assert.rejects(compress(codec, TEXT, undefined, controller.signal), /enough/);
  });
}

for (const [format, line] of [["csv", "1,2\n"], ["json", '{"a":1}\n']]) {
  test(`a signal stops the inference of a ${format} file's types`, SLOW, async () => {
    const controller = new AbortController();
    const files = new MemoryFileSystem();
    files.set("a", line.repeat(2 ** 23 / line.length));
    const open = files.open.bind(files);
    let lateReads = 0;
    files.open = async (info, signal) => {
      const file = await open(info, signal);
      function read(offset, length, target) {
        if (controller.signal.aborted) lateReads++;
        if (offset > 0) controller.abort(new Error("enough"));
        return file.read(offset, length, target);
      }
      return { ...file, read };
    };
    const ctx = new SessionContext();
    ctx.registerFileSystem("mem://", files);
    const create =
      `CREATE EXTERNAL TABLE t STORED AS ${format} LOCATION 'mem://a' OPTIONS (schema_infer_max_rec 9999999)`;
    await assert.rejects(ctx.sql(create, { signal: controller.signal }), /enough/);
    assert.equal(lateReads, 0);
  });
}

/** A rule that does something once, and then holds the thread for longer than a time slice. */
function slowRule(action: () => unknown) {
  let isFirst = true;
  function rewrite(plan) {
    if (!isFirst) return plan;
    isFirst = false;
    action();
    for (const end = performance.now() + 20; performance.now() < end;);
    return plan;
  }
  return { name: "slow", order: "root", rewrite } as const;
}

test("a timer's signal stops the optimizer between two rules", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  const controller = new AbortController();
  ctx.addOptimizerRule(slowRule(() => setTimeout(() => controller.abort(new Error("enough")))));
  let laterBlocks = 0;
  ctx.addOptimizerRule({ name: "later", order: "root", rewrite: (plan) => (laterBlocks++, plan) });
  await assert.rejects(ctx.query("SELECT 1", { signal: controller.signal }), /enough/);
  assert.equal(laterBlocks, 0);
});

test("a query does not see what is written while it pauses in the optimizer", async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  await run(ctx, "CREATE TABLE t AS VALUES (1), (2)");
  let deleting;
  ctx.addOptimizerRule(slowRule(() => deleting = run(ctx, "DELETE FROM t")));
  for (let i = 0; i < 2; i++) ctx.addOptimizerRule({ ...slowRule(() => {}), name: `slow ${i}` });
  assert.deepEqual(await run(ctx, "SELECT (SELECT count(*) FROM t)"), ["2"]);
  assert.deepEqual(await deleting, ["2"]);
});

test("the text of a long result is whole, though it is made in pieces", async () => {
  const frame = await new SessionContext().sql("SELECT value AS v FROM range(2500)");
  assert.equal(await frame.toJson(), `[${terms(2500, (v) => `{"v":${v}}`, ",")}]`);
  assert.equal((await frame.toHtml()).match(/<td /g)!.length, 2500);
  assert.equal(await frame.limit(0).toJson(), "[]");
});
