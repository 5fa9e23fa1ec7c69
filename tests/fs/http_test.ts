import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { FileSystems, httpFileSystem } from "../../src/fs/mod.ts";
import { type Handler, serving, textAt } from "./support.ts";

const TEXT = "0123456789abcdef";
const QUICK = { retryDelayMs: 1 };

function file(text: string, { etag = '"1"', most = Infinity } = {}): Handler {
  return (request, response) => {
    const [, from, to] = /bytes=(\d+)-(\d+)/.exec(request.headers.range ?? "")?.map(Number) ?? [];
    if (from === undefined) return void response.writeHead(200, { etag, "content-length": text.length }).end(text);
    const part = text.slice(from, Math.min(to + 1, from + most));
    response.writeHead(206, { etag, "content-range": `bytes ${from}-${from + part.length - 1}/${text.length}` }).end(
      part,
    );
  };
}

test("a range is read whatever the server makes of HEAD and Range", async () => {
  const servers: Handler[] = [
    file(TEXT),
    file(TEXT, { most: 2 }),
    (request, response) => request.method === "HEAD" ? response.writeHead(405).end() : file(TEXT)(request, response),
    (_, response) => response.writeHead(200, { "transfer-encoding": "chunked" }).end(TEXT),
  ];
  for (const handler of servers) {
    await serving(
      handler,
      async (origin) => assert.equal(await textAt(await httpFileSystem(), `${origin}/a`, 9, 5), "9abcd"),
    );
  }
});

test("busy servers, dropped connections and silence are tried again", async () => {
  let count = 0;
  const faults: Handler[] = [
    (_, response) => response.writeHead(503).end(),
    (request) => request.socket.destroy(),
    () => {},
  ];
  const handler: Handler = (request, response) =>
    ((request.method === "GET" && faults[count++]) || file(TEXT))(request, response);
  await serving(handler, async (origin) => {
    assert.equal(await textAt(await httpFileSystem({ ...QUICK, timeoutMs: 300 }), `${origin}/a`), TEXT);
  });
});

test("a file that changes between reads is noticed", async () => {
  let current = file(TEXT);
  await serving((request, response) => current(request, response), async (origin) => {
    const fileSystem = await httpFileSystem();
    const opened = await fileSystem.open((await fileSystem.stat(`${origin}/a`))!);
    for (current of [file(TEXT, { etag: '"2"' }), file(`${TEXT}!`)]) await assert.rejects(opened.read(0, 4), /changed/);
  });
});

test("failures are explained without the URL's secrets", () =>
  serving((request, response) => response.writeHead(Number(request.url!.slice(1, 4))).end(), async (origin) => {
    const fileSystem = await httpFileSystem({ ...QUICK, maxRetries: 2 });
    const stat = (status: number) => fileSystem.stat(`${origin.replace("//", "//me:secret@")}/${status}?token=secret`);
    assert.equal(await stat(404), undefined);
    await assert.rejects(stat(403), { kind: "permission", file: `${origin}/403` });
    await assert.rejects(
      stat(500),
      (error) => /3 tries.*500/.test(String(error)) && !inspect(error).includes("secret"),
    );
  }));

test("a signal ends a request with its own reason", async () => {
  const controller = new AbortController();
  const reason = new Error("stop");
  await serving(() => controller.abort(reason), async (origin) => {
    await assert.rejects((await httpFileSystem()).stat(`${origin}/a`, controller.signal), (error) => error === reason);
  });
});

test("redirects keep headers from other origins, and stay within grants", async () => {
  const seen: unknown[] = [];
  const elsewhere: Handler = (request, response) => {
    seen.push(request.headers["x-key"]);
    file(TEXT)(request, response);
  };
  await serving(elsewhere, async (other) => {
    const redirects = new Map([["/open/away", `${other}/a`], ["/open/near", "/open/a"], ["/open/loop", "/open/loop"]]);
    const handler: Handler = (request, response) => {
      if (request.headers["x-key"] !== "k") response.writeHead(401).end();
      else if (redirects.has(request.url!)) response.writeHead(302, { location: redirects.get(request.url!) }).end();
      else file(TEXT)(request, response);
    };
    await serving(handler, async (origin) => {
      const fileSystems = new FileSystems();
      fileSystems.register(origin, await httpFileSystem({ headers: { "X-Key": "k" } }));
      const { fileSystem: confined } = await fileSystems.resolve(origin, { read: [`${origin}/open`], write: [] });
      assert.equal(await textAt(confined, `${origin}/open/near`), TEXT);
      for (const path of ["open/away", "open2/a", "open/../a", "open/%2e%2e/a", "open/..%2fa"]) {
        await assert.rejects(confined.stat(`${origin}/${path}`), { kind: "permission" }, path);
      }
      assert.deepEqual(seen, []);
      await assert.rejects(confined.stat(`${origin}/open/loop`), /redirected more than/);
      assert.equal(await textAt((await fileSystems.resolve(origin)).fileSystem, `${origin}/open/away`), TEXT);
      assert.deepEqual(seen, [undefined, undefined, undefined]);
    });
  });
});
