// Runs in the browser build, as the way from src/exec/mod.ts to the operators. They load with the first query or file.
import { onDemand } from "../../src/common/on_demand.ts";

const loadExecute = onDemand(() => import("../../src/exec/execute.ts"));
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
