// Bundles the playground and serves it on loopback. The page is static: any host could serve the same files.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, extname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const DATA = new URL("../data/", import.meta.url);

/** A bundle of the source finds its worker beside it. The package needs no such entry. */
const WORKER = { in: "../../src/exec/threads/quern_worker.ts", out: "quern_worker" };

/** The headers that make a page cross-origin isolated, which gives its queries threads. */
export const ISOLATED = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };

const CONTENT_TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".css", "text/css"],
  [".js", "text/javascript"],
  [".mjs", "text/javascript"],
  [".svg", "image/svg+xml"],
  [".wasm", "application/wasm"],
]);

/** The files of the site, by path. */
export async function buildPlayground() {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
    entryPoints: ["index.html", "icon.svg", "style.css", "main.ts", WORKER],
    loader: { ".html": "copy", ".svg": "copy" },
    entryNames: "[name]",
    outdir: "site",
    write: false,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    platform: "browser",
  });
  return new Map([
    ...outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]),
    ...readdirSync(DATA, { withFileTypes: true }).filter((entry) => entry.isFile())
      .map(({ name }) => [`/data/${name}`, readFileSync(new URL(name, DATA))]),
  ]);
}

/** Serves these files and no others. Port 0 takes any that is free. */
export async function serveFiles(files, { port = 0, headers = {} } = {}) {
  const server = createServer((request, response) => {
    const path = request.url.split("?")[0].replace(/\/$/, "/index.html");
    const contents = files.get(path);
    if (contents === undefined) return response.writeHead(404).end();
    const type = CONTENT_TYPES.get(extname(path)) ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, "content-length": contents.length, ...headers }).end(contents);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close().closeAllConnections() };
}
