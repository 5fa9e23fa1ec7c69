// The package's build for browsers, which bundlers choose by the "browser" condition of its exports.
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { bundle, chooseArrowTypes, DIST, keepTogether } from "../bundle.mjs";
import { slimCore } from "./plugin.mjs";
import { cutIntoTiers } from "./tiers.mjs";
import { bundleWebWorker, embedWorker } from "./worker.mjs";

/** What this imports makes one chunk. */
const CORE = "src/context/session_context.ts";

/** The operators make a second chunk. Opening files fetches it too, so that the query which follows need not wait. */
const OPERATORS = "src/exec/execute.ts";
const NEEDS_OPERATORS = /^src\/(exec|catalog\/listing)\//;

const READS_CSV = /^src\/(catalog\/listing\/open_listing|fs\/remote\/http|formats\/csv\/mod)\.ts$/;

/** What pages fetch, from what all of them do to what few do. */
const TIERS = [
  { name: "core", sources: /^mod\.ts$/, isWhole: true },
  { name: "query", sources: /^src\/exec\/(execute|query)\.ts$|\/common_aggregates\.mjs$/, isWhole: true },
  { name: "shared", sources: READS_CSV, modules: /^src\/(?!catalog\/listing|fs\/remote|formats\/(text|csv))/ },
  { name: "listing", sources: READS_CSV, modules: /^src\/catalog\/listing\//, isWhole: true },
  { name: "http", sources: READS_CSV, modules: /^src\/fs\/remote\//, isWhole: true },
  { name: "text", sources: READS_CSV, modules: /^src\/formats\/text\//, isWhole: true },
  { name: "csv", sources: READS_CSV, isWhole: true },
  { name: "rest", sources: /./ },
];

/** Writes browser-mod.js, browser-dialects.js, browser-remote.js, their chunks, and quern_web_worker.js. */
export async function bundleForBrowsers(workerEntry) {
  const worker = await bundleWebWorker(workerEntry);
  const { outputFiles, metafile } = await bundle(["mod.ts", "dialects.ts", "remote.ts"], {
    entryNames: "browser-[name]",
    chunkNames: "browser-[name]-[hash]",
    // The user's bundler needs the comments that mark calls as pure.
    minifyWhitespace: false,
    write: false,
    metafile: true,
    plugins: [chooseArrowTypes, embedWorker(worker), keepTogether(alongside), await slimCore()],
  });
  const chunks = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  const tiers = TIERS.map((tier) => ({ ...tier, entries: entriesFrom(tier.sources, metafile) }));
  for (const [file, code] of cutIntoTiers(chunks, tiers)) writeFileSync(join(DIST, file), code);
}

function alongside(path) {
  return NEEDS_OPERATORS.test(path) ? [CORE, OPERATORS] : [CORE];
}

/** The files that were made of the entry points whose paths match. */
function entriesFrom(sources, { outputs }) {
  return Object.entries(outputs)
    .filter(([, { entryPoint }]) => entryPoint !== undefined && sources.test(entryPoint.replace(/^entry:/, "")))
    .map(([path]) => basename(path));
}
