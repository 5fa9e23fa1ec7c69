import { onDemand } from "../../common/on_demand.ts";

/** The worker pool, which a small query does without. */
export const loadThreads: () => Promise<typeof import("./mod.ts")> = onDemand(async () => {
  const threads = await import("./mod.ts");
  await threads.prepareWorkerScript();
  return threads;
});
