// Runs in the browser build. An outline is a function without its code: enough to plan a call, but not to run it.
import { deferred } from "../../src/common/deferred.ts";
import { OPERATORS } from "../../src/functions/operators/mod.ts";

/** These stay whole. No outline is made of a module that this one imports at once. */
const IN_CORE = new Set(OPERATORS);

/** What common_aggregates.mjs exports. */
export const COMMON_AGGREGATES = ["avg", "count", "max", "min", "sum"];

/** A family whose functions complete themselves on `load`, from the same list as `fetchWhole` gives it. */
export function loadingOnDemand(outlines, fetchWhole) {
  return outlines.map((outline, position) => {
    if (IN_CORE.has(outline) || outline.kind === "table") return outline;
    const { load, get } = deferred(`${outline.name}()`, async () => {
      const whole = outline.kind === "aggregate" && COMMON_AGGREGATES.includes(outline.name)
        ? (await import("./common_aggregates.mjs"))[outline.name]
        : (await fetchWhole())[position];
      await whole.load?.();
      const { doc } = definition;
      for (const member of Object.keys(definition)) delete definition[member];
      return Object.assign(definition, whole, { doc, load });
    });
    // Until they are replaced, these throw the error of code that is not loaded.
    const definition = { ...outline, load, kernel: get, accumulator: get, evaluate: get, numeric: undefined };
    return definition;
  });
}
