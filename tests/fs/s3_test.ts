import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { SessionContext } from "../../mod.ts";
import { s3FileSystem } from "../../src/fs/mod.ts";
import { signingHeaders } from "../../src/fs/remote/signature.ts";
import { type Handler, inFolder, pathsIn, put, serving, textAt } from "./support.ts";

const S3RVER = fileURLToPath(new URL("../../scripts/node_modules/s3rver", import.meta.url));
const NEEDS_S3RVER = { skip: !existsSync(S3RVER), timeout: 60_000 };
const KEYS = { accessKeyId: "S3RVER", secretAccessKey: "S3RVER" };

const START_SERVER = `
  const [, module, directory] = process.argv;
  const options = { address: "127.0.0.1", port: 0, silent: true, directory, configureBuckets: [{ name: "data" }] };
  new (require(module))(options).run().then(({ port }) => console.log(String(port)));`;

function withServer(work: (endpoint: string) => Promise<void>): Promise<void> {
  return inFolder(async (folder) => {
    // It makes its continuation tokens with DES.
    const args = ["--openssl-legacy-provider", "-e", START_SERVER, S3RVER, folder];
    const server = spawn("node", args, { stdio: ["ignore", "pipe", "ignore"] });
    const closed = once(server, "close");
    try {
      const [port] = await once(server.stdout, "data");
      await work(`http://127.0.0.1:${Number(String(port))}`);
    } finally {
      server.kill();
      await closed;
    }
  });
}

test(
  "objects are written, listed, read and queried on an S3 server",
  NEEDS_S3RVER,
  () =>
    withServer(async (endpoint) => {
      const fileSystem = await s3FileSystem({ endpoint, ...KEYS, partBytes: 1000 });
      const odd = "s3://data/dir/a b+c&d=é'(1).txt";
      const long = "0123456789".repeat(250);
      await put(fileSystem, odd, "hello");
      await put(fileSystem, "s3://data/dir/long", long);
      await put(fileSystem, "s3://data/dir2/empty", "");
      assert.equal(await textAt(fileSystem, odd, 1, 3), "ell");
      assert.equal(await textAt(fileSystem, "s3://data/dir/long"), long);
      assert.equal((await fileSystem.stat("s3://data/dir2/empty"))?.size, 0);
      assert.equal(await fileSystem.stat("s3://data/none"), undefined);

      const unfinished = await fileSystem.create!("s3://data/dir/unfinished");
      await unfinished.write(new Uint8Array(1500));
      assert.deepEqual(await pathsIn(fileSystem, "s3://data/dir"), [odd, "s3://data/dir/long"]);
      await unfinished.abort();

      const opened = await fileSystem.open((await fileSystem.stat(odd))!);
      await put(fileSystem, odd, "HELLO");
      await assert.rejects(opened.read(0, 2), /changed/);
      await fileSystem.remove!(odd);
      assert.deepEqual(await pathsIn(fileSystem, "s3://data/dir/"), ["s3://data/dir/long"]);

      const ctx = new SessionContext({ targetPartitions: 1 });
      ctx.registerFileSystem("s3://data", fileSystem);
      const rows = "SELECT value AS n, value % 2 AS odd FROM generate_series(1, 1000)";
      await ctx.sql(`COPY (${rows}) TO 's3://data/t/' STORED AS PARQUET PARTITIONED BY (odd)`);
      await ctx.registerParquet("t", "s3://data/t/");
      assert.deepEqual(await (await ctx.sql("SELECT sum(n) FROM t WHERE odd = '1'")).toStrings(), [["250000"]]);

      const stranger = await s3FileSystem({ endpoint, accessKeyId: "WHO", secretAccessKey: "HUSH" });
      await assert.rejects(pathsIn(stranger, "s3://data"), (error) => {
        assert.match(String(error), /403 InvalidAccessKeyId/);
        return !/WHO|HUSH/.test(inspect([error, stranger], { depth: 9 }));
      });
    }),
);

test("a listing follows continuation tokens", async () => {
  const handler: Handler = (request, response) => {
    const isFirst = !request.url!.includes("continuation-token=a%2B%26");
    const more = "<IsTruncated>true</IsTruncated><NextContinuationToken>a+&amp;</NextContinuationToken>";
    const keys = isFirst ? ["d/", "d/1"] : ["d/&#x32;"];
    const contents = keys.map((key) => `<Contents><Key>${key}</Key><Size>1</Size></Contents>`).join("");
    response.end(`<ListBucketResult>${isFirst ? more : ""}${contents}</ListBucketResult>`);
  };
  await serving(handler, async (endpoint) => {
    assert.deepEqual(await pathsIn(await s3FileSystem({ endpoint, anonymous: true }), "s3://b/d"), [
      "s3://b/d/1",
      "s3://b/d/2",
    ]);
  });
});

test("the signature is that of the worked example in Amazon's documentation", async () => {
  const url = new URL("https://examplebucket.s3.amazonaws.com/test.txt");
  const keys = { accessKeyId: "EXAMPLE", secretAccessKey: "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY" };
  const request = { method: "GET", url, headers: { range: "bytes=0-9" } };
  const { authorization } = await signingHeaders(request, keys, "us-east-1", new Date("2013-05-24T00:00:00Z"));
  assert.match(authorization, /Signature=f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41$/);
});

test("bad options and keys are refused before any request", () =>
  serving(() => assert.fail("a request was made"), async (endpoint) => {
    await assert.rejects(s3FileSystem({ endpoint, accessKeyId: "only" }), { kind: "config" });
    await assert.rejects(s3FileSystem({ endpont: endpoint } as never), /Did you mean "endpoint"/);
    const fileSystem = await s3FileSystem({ endpoint, anonymous: true });
    await assert.rejects(fileSystem.stat("s3://data/a/../b"), /"\.\."/);
    await assert.rejects(fileSystem.remove!("s3://data"), /folder/);
  }));
