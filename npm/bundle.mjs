// Bundles the package's entry points into npm/dist. What the source loads on demand stays in chunks of its own.
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { keepDependenciesOut, ROOT } from "./compile.mjs";

export const DIST = join(ROOT, "npm/dist");

/**
 * esbuild makes a chunk for each set of entry points that share some code, which would cut the core into dozens. Here
 * each entry point, and whatever loads on demand, first imports all that `alongside` gives for its path. Those modules
 * then have one set of importers, and stay together.
 */
export function keepTogether(alongside) {
  return {
    name: "keep-together",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        // These use none of the core, and `export *` would lose the default exports of deps/.
        if ((kind !== "dynamic-import" && kind !== "entry-point") || /\/(deps\/|embedded_worker)/.test(path)) {
          return undefined;
        }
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
export const chooseArrowTypes = {
  name: "choose-arrow-types",
  setup(bundler) {
    bundler.onResolve({ filter: /\/deps\/arrow_types\.ts$/ }, () => ({ path: "#arrow_types", external: true }));
  },
};

export function bundle(entryPoints, { plugins = [], ...options } = {}) {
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
    plugins: [...plugins, keepDependenciesOut],
    logLevel: "warning",
    ...options,
  });
}
