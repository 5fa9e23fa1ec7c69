import { onDemand } from "../common/on_demand.ts";

/** Writing, caching and describing a frame, which a plain query does without. */
export const loadActions: () => Promise<typeof import("./actions.ts")> = onDemand(() => import("./actions.ts"));
