// Arrow's types and schemas, behind functions so that the package can put off loading them until they are first asked
// for: see npm/arrow_types_on_demand.mjs.
import * as types from "./arrow_schema.ts";

export function arrowTypes(): typeof types {
  return types;
}

/** To be awaited before any more of Arrow is imported. */
export function loadArrowTypes(): Promise<void> {
  return Promise.resolve();
}
