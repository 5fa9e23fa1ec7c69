import { onDemand } from "../common/on_demand.ts";

/** Commands, `EXPLAIN` and the rest of what a plain query does without. */
export const loadExtras: () => Promise<typeof import("./extras.ts")> = onDemand(() => import("./extras.ts"));
