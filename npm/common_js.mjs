// The package as CommonJS, for Jest and for a Node that cannot require an ES module. Where one can, package.json
// gives `require` the ES modules, so that a program has one copy of Quern.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundle, DIST } from "./bundle.mjs";
import { bundleDependencies, ROOT } from "./compile.mjs";

const ENTRIES = ["mod", "dialects", "remote"];

/**
 * Jest runs modules in a `vm` context. Its globals are slow to reach, may lack what jsdom lacks, and are of other
 * classes than what Node's own functions and a worker's messages give. So these are taken from outside it.
 */
const HOST_GLOBALS = [
  "ArrayBuffer, SharedArrayBuffer, DataView, Atomics, WebAssembly, Math, Number, BigInt, Symbol",
  "Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array",
  "BigInt64Array, BigUint64Array, TextEncoder, TextDecoder, structuredClone, crypto",
];

/** apache-arrow looks for the text codecs among the globals. */
const BANNER = `"use strict";
const { ${HOST_GLOBALS.join(", ")} } = require("node:vm").runInThisContext("globalThis");
globalThis.TextEncoder ??= TextEncoder;
globalThis.TextDecoder ??= TextDecoder;
const moduleUrl = require("node:url").pathToFileURL(__filename).href;`;

export async function bundleAsCommonJs() {
  // CommonJS has no shared chunks, so all entry points are in one file, and each starts when it is required.
  const contents = ENTRIES.map((name) => `exports.${name} = () => require("./${name}.ts");`).join("\n");
  await bundle([], {
    stdin: { contents, resolveDir: ROOT },
    outdir: undefined,
    outfile: join(DIST, "quern.cjs"),
    format: "cjs",
    splitting: false,
    banner: { js: BANNER },
    define: { "import.meta.url": "moduleUrl" },
    supported: { "dynamic-import": false },
    // Most dependencies are only ES modules. Arrow's classes must be the same as the user's.
    plugins: [bundleDependencies(["apache-arrow", "node-sql-parser"])],
  });
  for (const name of ENTRIES) {
    writeFileSync(join(DIST, `${name}.cjs`), `module.exports = require("./quern.cjs").${name}();\n`);
  }
}
