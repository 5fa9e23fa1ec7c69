import assert from "node:assert/strict";
import { test } from "node:test";
import { s3FileSystem } from "../../mod.ts";
import { run } from "../support/session_fixtures.ts";
import { type Call, KEYS, type ObjectStore, refused, withStore } from "./object_store.ts";

const COPY = "COPY (SELECT 1 AS n) TO 's3://b/a.csv'";
const HOUR = 3_600_000;

function countOf({ calls }: ObjectStore, operation: string): number {
  return calls.splice(0).filter((call) => call.operation === operation).length;
}

function signedAt({ headers }: Call): number {
  return Date.parse(String(headers["x-amz-date"]).replace(/(....)(..)(..T..)(..)/, "$1-$2-$3:$4:"));
}

test("timeouts and throttling are tried again whatever their status, and other refusals are not", () =>
  withStore(async (store) => {
    const ctx = await store.session({ ...KEYS, maxRetries: 2 });
    const triesByCode = { RequestTimeout: 3, Throttling: 3, SlowDown: 3, InvalidArgument: 1, ExpiredToken: 1 };
    for (const [code, tries] of Object.entries(triesByCode)) {
      store.intercept = () => refused(400, code);
      await assert.rejects(run(ctx, COPY), new RegExp(`400 ${code}`));
      assert.equal(countOf(store, "put"), tries, code);
    }
  }));

test("after a refusal, requests are signed by the server's clock", () =>
  withStore(async (store) => {
    const ctx = await store.session();
    store.set("a.csv", "n\n5\n");
    store.intercept = (call, perform) => {
      const now = Date.now() + HOUR;
      const isSkewed = Math.abs(signedAt(call) - now) > 60_000;
      return isSkewed ? refused(403, "RequestTimeTooSkewed", { date: new Date(now).toUTCString() }) : perform();
    };
    assert.deepEqual(await run(ctx, "SELECT * FROM 's3://b/a.csv'"), ["5"]);
    await run(ctx, COPY);
    assert.equal(countOf(store, "put"), 1);
  }));

test("credentials are asked for once, and again when they expire or are refused as expired", () =>
  withStore(async (store) => {
    let asked = 0;
    let oldestValid = 1;
    const credentials = () => {
      const expiration = new Date(Date.now() + (++asked === 1 ? 0 : HOUR));
      return Promise.resolve({ ...KEYS, sessionToken: String(asked), expiration });
    };
    store.intercept = ({ headers }, perform) =>
      Number(headers["x-amz-security-token"]) < oldestValid ? refused(400, "ExpiredToken") : perform();
    for (let i = 0; i < 20; i++) store.set(`t/${i}.csv`, "n\n1\n");
    const ctx = await store.session({ credentials });
    await ctx.registerCsv("t", "s3://b/t/");
    assert.equal(asked, 2);
    oldestValid = 3;
    assert.deepEqual(await run(ctx, "SELECT sum(n) FROM t"), ["20"]);
    assert.equal(asked, 3);
  }));

test("a credentials function that fails or gives no keys is reported", () =>
  withStore(async (store) => {
    const copyWith = async (credentials: () => Promise<unknown>) =>
      run(await store.session({ credentials } as never), COPY);
    await assert.rejects(copyWith(() => Promise.reject(new Error("log in"))), /credentials function failed: log in/);
    await assert.rejects(copyWith(() => Promise.resolve({})), { kind: "config", option: "credentials" });
    await assert.rejects(s3FileSystem({ ...KEYS, credentials: () => Promise.resolve(KEYS) }), /not both/);
    assert.deepEqual(store.calls, []);
  }));

test("the markers of folders are no files", () =>
  withStore(async (store) => {
    const ctx = await store.session();
    for (const marker of ["t", "t/", "t_$folder$", "t/p=1", "t/p=1/", "t/p=1_$folder$"]) store.set(marker, "");
    store.set("t/p=1/a.parquet_$folder$", "-");
    await run(ctx, "COPY (SELECT 3 AS n) TO 's3://b/t/p=1/a.parquet'");
    assert.deepEqual(await run(ctx, "SELECT * FROM 's3://b/t'"), ["3 1"]);
    await ctx.registerParquet("t", "s3://b/t");
    await run(ctx, "INSERT OVERWRITE t SELECT * FROM t WHERE n = 0");
    assert.deepEqual(await run(ctx, "SELECT * FROM t"), []);
  }));

test("a glob lists only the folders in which it can match", () =>
  withStore(async (store) => {
    const ctx = await store.session();
    const keys = [
      "a1.csv",
      "a2.csv/x.csv",
      "old/a2.csv",
      "y=1/a3.csv",
      "y=1/m=1/a4.csv",
      "y=1/m=2/a5.csv",
      "y=1/tmp/a6.csv",
    ];
    for (const [i, key] of keys.entries()) store.set(key, `n\n${i}\n`);
    for (let day = 0; day < 40; day++) store.set(`days/d=${day}/a.csv`, "n\n1\n");
    async function check(pattern: string, sum: number, prefixes: string[]): Promise<void> {
      store.calls = [];
      await run(ctx, `CREATE OR REPLACE EXTERNAL TABLE t (n INT) STORED AS CSV LOCATION 's3://b/${pattern}'`);
      const listed = store.calls.flatMap(({ query }) => query.get("prefix") ?? []).filter((key) => !key.includes("*"));
      assert.deepEqual([...new Set(listed)].sort(), prefixes, pattern);
      assert.deepEqual(await run(ctx, "SELECT sum(n) FROM t"), [String(sum)], pattern);
    }
    await check("a*.csv", 12, ["", "y=1/", "y=1/m=1/", "y=1/m=2/"]);
    await check("y=*/m=2/*.csv", 5, ["", "y=1/", "y=1/m=2/"]);
    await check("days/*.csv", 40, ["days/"]);
    await check("**/a2.csv", 2, [""]);
  }));
