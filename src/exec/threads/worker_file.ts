/** The worker's code lies beside this code, in the source and in the package, unless a bundler left it behind. */
export function workerFile(): URL {
  // A CommonJS or IIFE bundle has no URL.
  const here: string | undefined = import.meta.url;
  if (here === undefined) throw new Error("the worker file cannot be found from a bundle that is not an ES module");
  const name = here.endsWith(".ts") ? "quern_worker.ts" : "quern_worker.js";
  return new URL(name, here);
}
