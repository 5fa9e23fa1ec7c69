// Takes the place of src/deps/arrow_types.ts where a runtime can load an ES module synchronously; "imports" in
// package.json chooses. Arrow's types take about as long to load as all of Quern, and many programs never ask for them.
// There, "node-addons" picks out an older Node, and the default is for tools that trace which files to deploy.
//
// Node cannot require a module while an import() of it is under way. Quern's own imports of Arrow come after
// `loadArrowTypes`, but the program may have one too. Until that ends, Arrow's CommonJS build stands in.

let types;
let importing;

function requireNow(specifier) {
  return globalThis.process.getBuiltinModule("module").createRequire(import.meta.url)(specifier);
}

function startLoading() {
  if (types || importing) return;
  // A bundler that has taken this file in has also taken what a plain `require` names, and nothing else.
  const isBundled = !import.meta.url?.endsWith("/arrow_types_on_demand.js");
  try {
    types = (isBundled ? require("./arrow_types.js") : requireNow("./arrow_types.js")).arrowTypes();
  } catch {
    // A module that failed to be required cannot be imported under the same URL.
    const loading = isBundled ? import("./arrow_types.js") : import("./arrow_types.js?again");
    importing = loading.then((module) => types = module.arrowTypes());
    // A failure is reported by whatever needs the types.
    importing.catch(() => {});
  }
}

export function arrowTypes() {
  startLoading();
  return types ??
    { ...requireNow("apache-arrow/enum"), ...requireNow("apache-arrow/schema"), ...requireNow("apache-arrow/type") };
}

export async function loadArrowTypes() {
  startLoading();
  await importing;
}
