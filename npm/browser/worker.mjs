// The worker for browsers: one file that imports nothing, since neither import maps nor most bundlers reach into one.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { DIST } from "../bundle.mjs";
import { ROOT } from "../compile.mjs";

/** Writes the worker's file, and gives its text. */
export async function bundleWebWorker(entry) {
  const outfile = join(DIST, "quern_web_worker.js");
  await build({ absWorkingDir: ROOT, entryPoints: [entry], outfile, bundle: true, minify: true, format: "esm" });
  return readFileSync(outfile, "utf8");
}

/** An esbuild plugin that gives the build its own way to find the worker, and the worker's text as a chunk. */
export function embedWorker(text) {
  return {
    name: "embed-worker",
    setup(bundler) {
      bundler.onResolve({ filter: /\/web_scripts\.ts$/ }, () => ({ path: join(ROOT, "npm/browser/web_scripts.mjs") }));
      bundler.onResolve({ filter: /^quern:worker_text$/ }, () => ({ namespace: "worker", path: "worker_text" }));
      bundler.onLoad({ namespace: "worker", filter: /./ }, () => ({ contents: text, loader: "text" }));
    },
  };
}
