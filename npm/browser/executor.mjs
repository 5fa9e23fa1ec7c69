// Runs in the browser build, as the way from src/exec/mod.ts to the operators. They load with the first query or file.
import { onDemand } from "../../src/common/on_demand.ts";
import { BUILTIN_FUNCTIONS } from "../../src/functions/builtins.ts";
import { COMMON_AGGREGATES } from "./outlines.mjs";

const loadExecute = onDemand(async () => {
  // Planning may add calls of these.
  const [operators] = await Promise.all([
    import("../../src/exec/execute.ts"),
    BUILTIN_FUNCTIONS.load(COMMON_AGGREGATES),
  ]);
  return operators;
});
const loadQuery = onDemand(() => import("../../src/exec/query.ts"));

export async function* execute(plan, context) {
  yield* (await loadExecute()).execute(plan, context);
}

export async function* executePacked(...args) {
  yield* (await loadExecute()).executePacked(...args);
}

export async function expectWork(...args) {
  await (await loadQuery()).expectWork(...args);
}
