// Builds the Node package into npm/dist. It is bundled, because Node takes far longer to load hundreds of small
// modules than to run a small query; what the source loads on demand stays in chunks of its own.
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { compile, keepDependenciesOut, ROOT } from "./compile.mjs";

const DIST = join(ROOT, "npm/dist");
const WORKER = "src/exec/threads/quern_worker.ts";

/** What reading any file is likely to need. It makes one chunk, where it would make a dozen. */
const FILE_BASICS = ["src/catalog/listing/open_listing.ts", "src/fs/local.ts", "src/formats/csv/mod.ts"];
const WORKS_ON_FILES = /^(cli\.ts|src\/(catalog\/listing|fs|formats|cli)\/)/;

/**
 * esbuild makes a chunk for each set of entry points that share some code, which would cut the core into dozens. Here
 * each entry point, and whatever loads on demand, first imports all that `alongside` gives for its path. Those modules
 * then have one set of importers, and stay together.
 */
function keepTogether(alongside) {
  return {
    name: "keep-together",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        // The files of deps/ use none of the core, and `export *` would lose their default exports.
        if ((kind !== "dynamic-import" && kind !== "entry-point") || path.includes("/deps/")) return undefined;
        return { namespace: "entry", path: relative(ROOT, join(resolveDir, path)).replaceAll("\\", "/") };
      });
      bundler.onLoad({ namespace: "entry", filter: /./ }, ({ path }) => {
        const hashbang = /^#!.*/.exec(readFileSync(join(ROOT, path), "utf8"))?.[0] ?? "";
        const imports = alongside(path).map((other) => `import "./${other}";`);
        return { contents: [hashbang, ...imports, `export * from "./${path}";`].join("\n"), resolveDir: ROOT };
      });
    },
  };
}

/** Leaves it to "imports" in package.json how Arrow's types are loaded. */
const chooseArrowTypes = {
  name: "choose-arrow-types",
  setup(bundler) {
    bundler.onResolve({ filter: /\/deps\/arrow_types\.ts$/ }, () => ({ path: "#arrow_types", external: true }));
  },
};

function bundle(entryPoints, { plugins = [], ...options } = {}) {
  return build({
    absWorkingDir: ROOT,
    entryPoints: entryPoints.map((path) => `./${path}`),
    entryNames: "[name]",
    outdir: DIST,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Less text is quicker to parse. Names and short lines stay, for the sake of stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 120,
    plugins: [keepDependenciesOut, ...plugins],
    logLevel: "warning",
    ...options,
  });
}

rmSync(DIST, { recursive: true, force: true });
await bundle(["mod.ts", "dialects.ts", "cli.ts"], {
  plugins: [chooseArrowTypes, keepTogether((path) => ["mod.ts", ...WORKS_ON_FILES.test(path) ? FILE_BASICS : []])],
});
// The worker shares no state with the main thread, and apart from it needs fewer and smaller chunks.
await bundle([WORKER], {
  chunkNames: "worker-[name]-[hash]",
  plugins: [chooseArrowTypes, keepTogether(() => [WORKER])],
});
await bundle(["src/deps/arrow_types.ts"]);
copyFileSync(join(ROOT, "npm/arrow_types_on_demand.mjs"), join(DIST, "arrow_types_on_demand.js"));
compile(["mod.ts", "dialects.ts", "src"], join(DIST, "types"), ["--emitDeclarationOnly"]);
