// Builds the Node package into npm/dist. It is bundled, because Node takes far longer to load hundreds of small
// modules than to run a small query; what the source loads on demand stays in chunks of its own.
import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { compile, keepDependenciesOut, ROOT } from "./compile.mjs";

const DIST = join(ROOT, "npm/dist");

/**
 * esbuild makes a chunk for each set of importers, which would cut the core into dozens. Here whatever loads on demand
 * also imports all of `core`, which is loaded by then, so the core has one set of importers and stays whole.
 */
function keepWhole(core) {
  return {
    name: "keep-core-whole",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        // The files of deps/ use none of the core, and `export *` would lose their default exports.
        if (kind !== "dynamic-import" || path.includes("/deps/")) return undefined;
        return { namespace: "lazy", path: relative(ROOT, join(resolveDir, path)) };
      });
      bundler.onLoad({ namespace: "lazy", filter: /./ }, ({ path }) => ({
        contents: `import "./${core}"; export * from ${JSON.stringify(`./${path}`)};`,
        resolveDir: ROOT,
      }));
    },
  };
}

/** The first entry point is the core. */
function bundle(entryPoints, chunkNames) {
  return build({
    absWorkingDir: ROOT,
    entryPoints,
    chunkNames,
    outdir: DIST,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Less text is quicker to parse. Names and short lines stay, for the sake of stack traces.
    minifyWhitespace: true,
    lineLimit: 120,
    plugins: [keepDependenciesOut, keepWhole(entryPoints[0])],
    logLevel: "warning",
  });
}

rmSync(DIST, { recursive: true, force: true });
await bundle(["mod.ts", "dialects.ts", "cli.ts"], "[name]-[hash]");
// The worker shares no state with the main thread, and apart from it needs fewer and smaller chunks.
await bundle(["src/exec/threads/quern_worker.ts"], "worker-[name]-[hash]");
compile(["mod.ts", "dialects.ts", "src"], join(DIST, "types"), ["--emitDeclarationOnly"]);
