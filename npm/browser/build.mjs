// The package's build for browsers, which bundlers choose by the "browser" condition of its exports.
import { bundle, chooseArrowTypes, keepTogether } from "../bundle.mjs";
import { slimCore } from "./plugin.mjs";

/** What this imports makes one chunk. The builders stay outside it, where a bundler can drop them. */
const CORE = "src/context/session_context.ts";

/** Writes browser-mod.js, browser-dialects.js and their chunks. */
export async function bundleForBrowsers() {
  return bundle(["mod.ts", "dialects.ts"], {
    entryNames: "browser-[name]",
    chunkNames: "browser-[name]-[hash]",
    // The user's bundler needs the comments that mark calls as pure.
    minifyWhitespace: false,
    plugins: [chooseArrowTypes, keepTogether(() => [CORE]), await slimCore()],
  });
}
