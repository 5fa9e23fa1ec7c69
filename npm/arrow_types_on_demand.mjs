// Takes the place of src/deps/arrow_types.ts where a runtime can load an ES module synchronously; "imports" in
// package.json chooses. Arrow's types take about as long to load as all of Quern, and many programs never ask for them.
//
// Node cannot require a module while an import() of it is under way. Quern's own imports of Arrow come after
// `loadArrowTypes`, but the program may have one too. Until that ends, Arrow's CommonJS build stands in.

let types;
let importing;

function require(specifier) {
  return globalThis.process.getBuiltinModule("module").createRequire(import.meta.url)(specifier);
}

function startLoading() {
  if (types || importing) return;
  try {
    types = require("./arrow_types.js").arrowTypes();
  } catch {
    // A module that failed to be required cannot be imported under the same URL.
    importing = import("./arrow_types.js?again").then((module) => types = module.arrowTypes());
    // A failure is reported by whatever needs the types.
    importing.catch(() => {});
  }
}

export function arrowTypes() {
  startLoading();
  return types ??
    { ...require("apache-arrow/enum"), ...require("apache-arrow/schema"), ...require("apache-arrow/type") };
}

export async function loadArrowTypes() {
  startLoading();
  await importing;
}
