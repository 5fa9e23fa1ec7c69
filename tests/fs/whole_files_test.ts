// Files that cannot be read by ranges: encoded and generated ones.
import assert from "node:assert/strict";
import { test } from "node:test";
import { brotliCompressSync, deflateSync, gunzipSync, gzipSync } from "node:zlib";
import { httpFileSystem, SessionContext } from "../../mod.ts";
import { run } from "../support/session_fixtures.ts";
import { KEYS, type ObjectStore, withStore } from "./object_store.ts";

const FORMATS = ["csv", "json", "parquet", "arrow"];

/** Stores a file of each format, whose rows add up to 4950, in a folder named for the format. */
async function storeEncoded(
  store: ObjectStore,
  coding: string,
  encode: (bytes: Uint8Array) => Uint8Array,
): Promise<void> {
  store.intercept = (_, perform) => perform();
  const ctx = await store.session();
  for (const format of FORMATS) {
    const key = `${format}/a.${format}`;
    await run(ctx, `COPY (SELECT value AS n FROM range(100)) TO 's3://b/${key}'`);
    store.set(key, encode(store.objects.get(key)!.bytes));
  }
  store.intercept = ({ operation }, perform) => {
    const answer = perform();
    const isObject = operation !== "list" && answer.status < 300;
    return isObject ? { ...answer, headers: { ...answer.headers, "content-encoding": coding } } : answer;
  };
}

async function checkSums(store: ObjectStore, locationsOf: (format: string) => string[]): Promise<void> {
  const ctx = await store.session({ ...KEYS, maxRetries: 1 });
  for (const location of FORMATS.flatMap(locationsOf)) {
    assert.deepEqual(await run(ctx, `SELECT sum(n) FROM '${location}'`), ["4950"], location);
  }
}

/** Stands for gzip. No runtime knows it, so `acrossOrigins` can decode it alike in all. */
const BROWSER_GZIP = "browser-gzip";

/** Makes `fetch` act as a browser's does for another origin: it decodes every reply, and hides most headers. */
async function acrossOrigins(exposed: readonly string[], work: () => Promise<void>): Promise<void> {
  const { fetch } = globalThis;
  globalThis.fetch = async (url, init = {}) => {
    const response = await fetch(url, init);
    const { status, headers } = response;
    const bytes = new Uint8Array(await response.arrayBuffer());
    const isEncoded = headers.get("content-encoding") === BROWSER_GZIP && bytes.length > 0;
    const body = new ReadableStream({
      pull(controller) {
        controller.enqueue(isEncoded ? gunzipSync(bytes) : bytes);
        controller.close();
      },
    });
    const shown = new Headers([...headers].filter(([name]) => ["content-length", ...exposed].includes(name)));
    return { type: "cors", body, status, headers: shown } as Response;
  };
  await work().finally(() => globalThis.fetch = fetch);
}

test("files with a Content-Encoding are read as their decoded bytes, named or listed", () =>
  withStore(async (store) => {
    const codings = {
      "gzip": gzipSync,
      "deflate": deflateSync,
      "br": brotliCompressSync,
      "utf-8": (bytes: Uint8Array) => bytes,
    };
    for (const [coding, encode] of Object.entries(codings)) {
      await storeEncoded(store, coding, encode);
      await checkSums(store, (format) => [`${store.endpoint}/b/${format}/a.${format}`, `s3://b/${format}/`]);
    }
  }));

test("a .gz file that is labelled as gzip is decompressed once", () =>
  withStore(async (store) => {
    await storeEncoded(store, "gzip", gzipSync);
    store.set("gz/a.csv.gz", store.objects.get("csv/a.csv")!.bytes);
    for (const location of ["s3://b/gz/", "s3://b/gz/a.csv.gz"]) {
      assert.deepEqual(await run(await store.session(), `SELECT sum(n) FROM '${location}'`), ["4950"]);
    }
  }));

test("files are read where a browser hides Content-Encoding or Content-Range", () =>
  withStore(async (store) => {
    const read = () => checkSums(store, (format) => [`${store.endpoint}/b/${format}/a.${format}`, `s3://b/${format}/`]);
    for (const exposed of [[], ["etag", "content-range", "accept-ranges"]]) {
      await storeEncoded(store, BROWSER_GZIP, gzipSync);
      await acrossOrigins(exposed, read);
      await storeEncoded(store, "identity", (bytes) => bytes);
      await acrossOrigins(exposed, read);
    }
  }));

test("a query reads one reply of a file that is generated anew each time, on workers too", () =>
  withStore(async (store) => {
    let replies = 0;
    store.intercept = () => ({ status: 200, headers: { etag: `"${++replies}"` }, body: `n\n${"1\n".repeat(replies)}` });
    const ctx = new SessionContext({ targetPartitions: 2, settings: { "execution.parallel_min_rows": 0 } });
    try {
      await ctx.registerCsv("t", `${store.endpoint}/b/report/`);
      for (let i = 0; i < 2; i++) assert.deepEqual(await run(ctx, "SELECT sum(n) FROM t"), [String(replies)]);
    } finally {
      await ctx.close();
    }
  }));

test("Retry-After is waited for, as seconds or as a date by the server's clock", () =>
  withStore(async (store) => {
    store.set("a.csv", "n\n1\n");
    const fileSystem = await httpFileSystem({ retryDelayMs: 0 });
    const date = "Sat, 01 Jan 2000 00:00:00 GMT";
    for (const wait of ["30", date.replace("00 GMT", "30 GMT")]) {
      store.calls = [];
      store.intercept = () => ({ status: 429, headers: { date, "retry-after": wait } });
      await assert.rejects(fileSystem.stat(`${store.endpoint}/b/a.csv`, AbortSignal.timeout(100)), {
        name: "TimeoutError",
      });
      assert.ok(store.calls.length <= 1, wait);
    }
  }));
