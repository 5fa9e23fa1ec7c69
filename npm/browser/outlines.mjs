// Runs in the browser build. An outline is a function without its code: enough to plan a call, but not to run it.
import { avg } from "../../src/functions/aggregate/avg.ts";
import { count } from "../../src/functions/aggregate/count.ts";
import { max, min } from "../../src/functions/aggregate/min_max.ts";
import { sum } from "../../src/functions/aggregate/sum.ts";
import { deferred } from "../../src/functions/deferred.ts";
import { OPERATORS } from "../../src/functions/operators/mod.ts";

/** The functions that most queries call. No outline is made of a module that this one imports. */
const IN_CORE = new Set([...OPERATORS, count, sum, avg, min, max]);

/** A family whose functions complete themselves on `load`, from the same list as `fetchWhole` gives it. */
export function loadingOnDemand(outlines, fetchWhole) {
  return outlines.map((outline, position) => {
    if (IN_CORE.has(outline) || outline.kind === "table") return outline;
    const { load, get } = deferred(`${outline.name}()`, async () => {
      const whole = (await fetchWhole())[position];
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
