// A user's page, built from the package in each of the ways that people build one. A site is its files, by path.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { buildPackage, ROOT } from "../scripts/tools.mjs";
import { emptyFolder } from "./workspace.mjs";

const requireBundler = createRequire(join(ROOT, "scripts/bundlers/"));

const PAGE = '<!doctype html><script type="module" src="/page.js"></script>';

const app = emptyFolder("page");
const installed = join(app, "node_modules/quern");
buildPackage();
mkdirSync(installed, { recursive: true });
for (const path of ["package.json", "npm/dist"]) cpSync(join(ROOT, path), join(installed, path), { recursive: true });
symlinkSync(join(ROOT, "node_modules"), join(installed, "node_modules"));
cpSync(join(ROOT, ".ci/consumer/page.mjs"), join(app, "page.js"));
writeFileSync(join(app, "index.html"), PAGE);

function filesIn(folder, prefix = "") {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map(({ parentPath, name }) => join(parentPath, name));
  return paths.map((path) => [`${prefix}/${relative(folder, path)}`, readFileSync(path)]);
}

function siteOf(files) {
  const orders = readFileSync(join(ROOT, "examples/data/orders.csv"));
  return new Map([["/index.html", PAGE], ["/orders.csv", orders], ...files]);
}

export async function byEsbuild(options = {}) {
  const { outputFiles } = await build({
    absWorkingDir: app,
    entryPoints: ["page.js"],
    outdir: "/",
    write: false,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    ...options,
  });
  return siteOf(outputFiles.map(({ path, contents }) => [path, contents]));
}

export async function byVite() {
  const vite = await import(pathToFileURL(requireBundler.resolve("vite")));
  await vite.build({ root: app, logLevel: "error", build: { outDir: "by_vite", reportCompressedSize: false } });
  return siteOf(filesIn(join(app, "by_vite")));
}

export async function byWebpack() {
  const stats = await promisify(requireBundler("webpack"))({
    context: app,
    entry: "./page.js",
    mode: "production",
    // Minifying would take longer than all the rest.
    optimization: { minimize: false },
    output: { path: join(app, "by_webpack"), filename: "page.js", chunkFilename: "[id].js", publicPath: "/" },
    performance: false,
  });
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString("errors-warnings"));
  return siteOf(filesIn(join(app, "by_webpack")));
}

/** The package's own files, with an import map for what its core imports. */
export function unbundled() {
  const arrowModules = ["enum", "schema", "type"].map((name) => [`apache-arrow/${name}`, `/arrow/${name}.mjs`]);
  const imports = {
    "quern": "/quern/browser-mod.js",
    "#arrow_types": "/quern/arrow_types.js",
    "flatbuffers": "/flatbuffers/flatbuffers.js",
    ...Object.fromEntries(arrowModules),
  };
  return siteOf([
    ["/index.html", PAGE.replace("<script", `<script type="importmap">${JSON.stringify({ imports })}</script>$&`)],
    ["/page.js", readFileSync(join(app, "page.js"))],
    ...filesIn(join(installed, "npm/dist"), "/quern"),
    ...filesIn(join(ROOT, "node_modules/apache-arrow"), "/arrow"),
    ...filesIn(join(ROOT, "node_modules/flatbuffers/mjs"), "/flatbuffers"),
  ]);
}
