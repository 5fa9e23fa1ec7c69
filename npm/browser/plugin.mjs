// Makes the core small enough for a page: see "Loading" in docs/architecture.md.
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build, transform } from "esbuild";
import { ROOT } from "../compile.mjs";
import { withoutCode, withoutDocs, withPureConstants } from "./rewrite.mjs";

const OUTLINES = "npm/browser/outlines.mjs";
const EXECUTOR = "npm/browser/executor.mjs";
const BUILTINS = "src/functions/builtins.ts";
const SETTINGS = "src/common/settings.ts";
const READS_DOCS = "src/catalog/information_schema/mod.ts";
const IN_FAMILY = /^src\/functions\/\w+\//;

/** An esbuild plugin that puts off loading the operators, the code of functions, and documentation. */
export async function slimCore() {
  const [whole, docs] = await Promise.all([modulesBehind(OUTLINES), docsModule()]);
  return {
    name: "slim-core",
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\/(execute|query)\.ts$/ }, ({ importer }) => {
        return fromRoot(importer) === "src/exec/mod.ts" ? { path: join(ROOT, EXECUTOR) } : undefined;
      });
      bundler.onResolve({ filter: /^\./ }, ({ path, importer, namespace, resolveDir, kind }) => {
        const target = fromRoot(join(resolveDir, path));
        if (kind !== "import-statement" || !IN_FAMILY.test(target) || whole.has(target)) return undefined;
        if (namespace === "outline" || namespace === "family") return { namespace: "outline", path: target };
        return fromRoot(importer) === BUILTINS ? { namespace: "family", path: target } : undefined;
      });
      bundler.onResolve({ filter: /^docs:$/ }, () => ({ namespace: "docs", path: "docs" }));

      bundler.onLoad({ namespace: "docs", filter: /./ }, () => ({ contents: docs, resolveDir: ROOT }));
      bundler.onLoad({ namespace: "family", filter: /./ }, ({ path }) => ({
        contents: familyModule(path),
        resolveDir: ROOT,
      }));
      bundler.onLoad({ namespace: "outline", filter: /./ }, async ({ path }) => ({
        contents: withoutCode(await javaScriptOf(path)),
        resolveDir: join(ROOT, path, ".."),
      }));
      bundler.onLoad({ namespace: "file", filter: /\.ts$/ }, async ({ path }) => ({
        contents: await javaScriptOf(fromRoot(path)),
      }));
    },
  };
}

function fromRoot(path) {
  return relative(ROOT, path).replaceAll("\\", "/");
}

async function javaScriptOf(path) {
  const { code } = await transform(readFileSync(join(ROOT, path), "utf8"), { loader: "ts", sourcefile: path });
  if (path === READS_DOCS) return `import "docs:";\n${code}`;
  return withPureConstants(IN_FAMILY.test(path) || path === SETTINGS ? withoutDocs(code) : code);
}

/** Stands in for a family's module, and exports each of its lists as outlines. */
function familyModule(path) {
  const lists = readFileSync(join(ROOT, path), "utf8").match(/(?<=^export const )[A-Z_]+\b/gm);
  const exports = lists.map((list) =>
    `export const ${list} = loadingOnDemand(outlines.${list}, async () => (await import("./${path}")).${list});`
  );
  return `import { loadingOnDemand } from "./${OUTLINES}";
    import * as outlines from "./${path}";
    ${exports.join("\n")}`;
}

const IN_MEMORY = { absWorkingDir: ROOT, bundle: true, write: false, format: "esm", platform: "node" };

/** A module and all that it imports at once. */
async function modulesBehind(entry) {
  const { inputs } = (await build({ ...IN_MEMORY, entryPoints: [entry], metafile: true })).metafile;
  const found = new Set([entry]);
  for (const file of found) {
    for (const { kind, path } of inputs[file]?.imports ?? []) if (kind !== "dynamic-import") found.add(path);
  }
  return found;
}

/** A module that puts the documentation back. Some is computed, so it is taken from the definitions as they run. */
async function docsModule() {
  const imports = `import { FUNCTION_FAMILIES } from "./${BUILTINS}";
    import { SETTINGS } from "./${SETTINGS}";
    const documented = [...Object.values(FUNCTION_FAMILIES).flat(), ...Object.values(SETTINGS)];`;
  const contents = `${imports} export default documented.map(({ doc }) => doc);`;
  const [{ text }] = (await build({ ...IN_MEMORY, stdin: { contents, resolveDir: ROOT } })).outputFiles;
  const { default: docs } = await import(`data:text/javascript;base64,${Buffer.from(text).toString("base64")}`);
  return `${imports} ${JSON.stringify(docs)}.forEach((doc, i) => documented[i].doc = doc);`;
}
