// The worker that keeps a browser's spill files. It has the same code as the others, but runs no tasks.
import { refuseSpills } from "../../runtime/opfs/protocol.ts";
import type { Thread } from "../../runtime/threads.ts";
import { startWebWorker } from "../../runtime/web_workers.ts";
import type { ToWorker } from "./protocol.ts";
import { WEB_SCRIPTS } from "./web_scripts.ts";

let started: Promise<Thread> | undefined;

/** Hands a thread's port to the storage worker, which it starts if need be. */
export function connectToStorage(port: MessagePort): void {
  started ??= new Promise((resolve, reject) => {
    const thread = startWebWorker(WEB_SCRIPTS);
    thread.on("message", () => resolve(thread));
    thread.on("error", reject);
  });
  started.then(
    (thread) => thread.postMessage({ kind: "spills", port } satisfies ToWorker, [port]),
    (error) => refuseSpills(port, error),
  );
}
