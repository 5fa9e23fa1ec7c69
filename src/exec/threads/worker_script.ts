// Where Deno, Bun and Node get the worker's code.
import { onDemand } from "../../common/on_demand.ts";
import { hasLocalFiles } from "../../runtime/host.ts";
import { whyUnreadable, type WorkerScript } from "../../runtime/threads.ts";
import { workerFile } from "./worker_file.ts";

let embedded: string | undefined;

/** A bundler leaves the worker's file behind, but takes along the copy of its code that the package has in a string. */
export const prepareWorkerScript: () => Promise<void> = onDemand(async () => {
  if (!hasLocalFiles()) return;
  try {
    workerScript();
  } catch {
    embedded = (await import("./embedded_worker.ts")).WORKER_CODE;
  }
});

/** Throws if there is none. */
export function workerScript(): WorkerScript {
  if (embedded !== undefined) return { code: embedded };
  const file = workerFile();
  const obstacle = whyUnreadable(file);
  if (obstacle !== undefined) throw new Error(obstacle);
  return file;
}
