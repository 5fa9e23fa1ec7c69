// The worker's whole code as a string in the package, which a bundler takes along where it would leave a file behind.
import { bundle } from "./bundle.mjs";
import { bundleDependencies } from "./compile.mjs";

/** For esbuild: fills in src/exec/threads/embedded_worker.ts. */
export async function embedWorker(entry) {
  const { outputFiles } = await bundle([entry], {
    write: false,
    splitting: false,
    // It awaits at its top level, which only a module may.
    banner: { js: '(async () => {"use strict";' },
    footer: { js: "})();" },
    minifyIdentifiers: true,
    define: { "import.meta.url": "undefined" },
    plugins: [bundleDependencies([])],
  });
  const contents = `export const WORKER_CODE = ${JSON.stringify(outputFiles[0].text)};`;
  return {
    name: "embed-worker",
    setup: (bundler) => bundler.onLoad({ filter: /embedded_worker\.ts$/ }, () => ({ contents })),
  };
}
