// Builds the Node package into npm/dist. It is bundled, because Node takes far longer to load hundreds of small
// modules than to run a small query; what the source loads on demand stays in chunks of its own.
import { bundleAsCommonJs } from "./common_js.mjs";
import { embedWorker } from "./embedded_worker.mjs";
import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundleForBrowsers } from "./browser/build.mjs";
import { bundle, chooseArrowTypes, DIST, keepTogether } from "./bundle.mjs";
import { compile, ROOT } from "./compile.mjs";

const WORKER = "src/exec/threads/quern_worker.ts";

/** What reading any file is likely to need. It makes one chunk, where it would make a dozen. */
const FILE_BASICS = ["src/catalog/listing/open_listing.ts", "src/fs/local.ts", "src/formats/csv/mod.ts"];
const WORKS_ON_FILES = /^(cli\.ts|src\/(catalog\/listing|fs|formats|cli)\/)/;

rmSync(DIST, { recursive: true, force: true });
const withEmbeddedWorker = await embedWorker(WORKER);
await bundle(["mod.ts", "dialects.ts", "remote.ts", "cli.ts"], {
  plugins: [
    withEmbeddedWorker,
    chooseArrowTypes,
    keepTogether((path) => ["mod.ts", ...WORKS_ON_FILES.test(path) ? FILE_BASICS : []]),
  ],
});
// The worker shares no state with the main thread, and apart from it needs fewer and smaller chunks.
await bundle([WORKER], {
  chunkNames: "worker-[name]-[hash]",
  plugins: [chooseArrowTypes, keepTogether(() => [WORKER])],
});
await bundleAsCommonJs();
await bundleForBrowsers(WORKER);
await bundle(["src/deps/arrow_types.ts"]);
copyFileSync(join(ROOT, "npm/arrow_types_on_demand.mjs"), join(DIST, "arrow_types_on_demand.js"));
compile(["mod.ts", "dialects.ts", "remote.ts", "src"], join(DIST, "types"), ["--emitDeclarationOnly"]);
