// The package's build for browsers, which bundlers choose by the "browser" condition of its exports.
import { bundle, chooseArrowTypes, keepTogether } from "../bundle.mjs";
import { slimCore } from "./plugin.mjs";

const CORE = "src/context/session_context.ts";

/** Whatever reads a format has opened a table over files first. */
const LISTING = "src/catalog/listing/open_listing.ts";

/** Writes browser-mod.js, browser-dialects.js and their chunks. `options` are esbuild's. */
export async function bundleForBrowsers(options = {}) {
  return bundle(["mod.ts", "dialects.ts"], {
    entryNames: "browser-[name]",
    chunkNames: "browser-[name]-[hash]",
    // The user's bundler needs the comments that mark calls as pure.
    minifyWhitespace: false,
    plugins: [chooseArrowTypes, keepTogether(alongside), await slimCore()],
    ...options,
  });
}

function alongside(path) {
  return path.startsWith("src/formats/") ? [CORE, LISTING] : [CORE];
}
