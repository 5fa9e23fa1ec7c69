// The package's build for browsers, which bundlers choose by the "browser" condition of its exports.
import { bundle, chooseArrowTypes, keepTogether } from "../bundle.mjs";
import { slimCore } from "./plugin.mjs";
import { bundleWebWorker, embedWorker } from "./worker.mjs";

/** What this imports makes one chunk. The builders stay outside it, where a bundler can drop them. */
const CORE = "src/context/session_context.ts";

/** The operators make a second chunk. Opening files fetches it too, so that the query which follows need not wait. */
const OPERATORS = "src/exec/execute.ts";
const NEEDS_OPERATORS = /^src\/(exec|catalog\/listing)\//;

/** Writes browser-mod.js, browser-dialects.js, browser-remote.js their chunks, and quern_web_worker.js. */
export async function bundleForBrowsers(workerEntry) {
  const worker = await bundleWebWorker(workerEntry);
  return bundle(["mod.ts", "dialects.ts", "remote.ts"], {
    entryNames: "browser-[name]",
    chunkNames: "browser-[name]-[hash]",
    // The user's bundler needs the comments that mark calls as pure.
    minifyWhitespace: false,
    plugins: [chooseArrowTypes, embedWorker(worker), keepTogether(alongside), await slimCore()],
  });
}

function alongside(path) {
  return NEEDS_OPERATORS.test(path) ? [CORE, OPERATORS] : [CORE];
}
