// Turns an example into JavaScript that Node can run, and that imports the built package in place of the source.
import { join, parse } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { keepDependenciesOut, ROOT } from "./compile.mjs";

const usePackage = {
  name: "use-package",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/mod\.ts$/ }, () => ({ path: "quern", external: true }));
    bundler.onResolve({ filter: /^\.\.\/dialects\.ts$/ }, () => ({ path: "quern/dialects", external: true }));
  },
};

/** Builds one file of `examples`, and gives the path of the result. */
export async function buildExample(file) {
  const source = join(ROOT, "examples", file);
  const outfile = join(ROOT, "npm/examples", `${parse(file).name}.js`);
  await build({
    entryPoints: [source],
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20",
    // Examples find their data from where they stand.
    define: { "import.meta.url": JSON.stringify(pathToFileURL(source).href) },
    plugins: [usePackage, keepDependenciesOut],
  });
  return outfile;
}
