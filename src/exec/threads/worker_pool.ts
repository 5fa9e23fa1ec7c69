// The process's workers. They start on first need, serve every session, and never keep the process alive by themselves.
import { messageOf, QuernError } from "../../common/errors.ts";
import { hasLocalFiles } from "../../runtime/host.ts";
import { startThread, type Thread, whyNoThreads } from "../../runtime/threads.ts";
import { startWebWorker, whyNoWebThreads } from "../../runtime/web_workers.ts";
import type { Delivery, FromWorker, Outcome, ToWorker } from "./protocol.ts";
import { connectToStorage } from "./storage_worker.ts";
import { WEB_SCRIPTS } from "./web_scripts.ts";
import { workerScript } from "./worker_script.ts";

/** Who hears of a task's progress on one worker. */
export interface TaskListener {
  onDelivery(delivery: Delivery): void;
  onOutcome(outcome: Outcome): void;
  onDeath(error: QuernError): void;
}

const workers: PooledWorker[] = [];

/** Why no more workers are started. Queries then make do with the threads that there are. */
let obstacle: string | undefined;

/** Up to `count` workers, some of which may still be starting. */
export function takeWorkers(count: number): readonly PooledWorker[] {
  while (workers.length < count && (obstacle ??= foreseenObstacle()) === undefined) {
    try {
      workers.push(new PooledWorker(hasLocalFiles() ? startThread(workerScript()) : startWebWorker(WEB_SCRIPTS)));
    } catch (error) {
      obstacle = failedToStart(error);
    }
  }
  return workers.slice(0, count);
}

/** Waits for the workers that are starting, and tells how many run and why no more can. It starts none. */
export async function settledWorkers(): Promise<{ running: number; obstacle: string | undefined }> {
  await Promise.all(workers.map((worker) => worker.waitFor(worker.started)));
  return { running: workers.length, obstacle: obstacle ?? foreseenObstacle() };
}

function foreseenObstacle(): string | undefined {
  if (!hasLocalFiles()) return whyNoWebThreads();
  try {
    workerScript();
    return whyNoThreads();
  } catch (error) {
    return messageOf(error);
  }
}

function failedToStart(cause: unknown): string {
  return `a worker did not start: ${describeEnd(cause)}`;
}

function describeEnd(cause: unknown): string {
  return typeof cause === "number" ? `exit code ${cause}` : messageOf(cause);
}

export class PooledWorker {
  /** Resolves once it is ready or dead. */
  readonly started: Promise<void>;
  readonly #thread: Thread;
  readonly #listeners: Map<number, TaskListener> = new Map();
  #state: "starting" | "ready" | "dead" = "starting";
  #waiterCount: number = 0;

  constructor(thread: Thread) {
    this.#thread = thread;
    this.started = new Promise((resolve) => {
      thread.on("message", (message: FromWorker) => {
        if (message.kind === "ready") resolve();
        this.#receive(message);
      });
      for (const event of ["error", "exit"] as const) {
        thread.on(event, (cause) => {
          resolve();
          this.#die(cause);
        });
      }
    });
    thread.unref();
  }

  send(message: ToWorker, transfer?: readonly ArrayBuffer[]): void {
    if (this.#state !== "dead") this.#thread.postMessage(message, transfer);
  }

  listen(id: number, listener: TaskListener): void {
    this.#listeners.set(id, listener);
  }

  forget(id: number): void {
    this.#listeners.delete(id);
  }

  /** Awaits something that only this worker can bring about, keeping the process alive meanwhile. */
  async waitFor<Result>(promise: Promise<Result>): Promise<Result> {
    if (this.#waiterCount++ === 0) this.#thread.ref();
    try {
      return await promise;
    } finally {
      if (--this.#waiterCount === 0) this.#thread.unref();
    }
  }

  /** Ends the thread at once. Its tasks fail, and the next query starts another. */
  terminate(): void {
    this.#thread.terminate();
  }

  #receive(message: FromWorker): void {
    if (message.kind === "ready") this.#state = "ready";
    else if (message.kind === "spills") connectToStorage(message.port);
    else if (message.kind === "delivery") this.#listeners.get(message.id)?.onDelivery(message.delivery);
    else this.#listeners.get(message.id)?.onOutcome(message.outcome);
  }

  #die(cause: unknown): void {
    if (this.#state === "dead") return;
    if (this.#state === "starting") obstacle ??= failedToStart(cause);
    this.#state = "dead";
    workers.splice(workers.indexOf(this), 1);
    const error = new QuernError("resources", `A worker thread died (${describeEnd(cause)})`, { cause });
    for (const listener of this.#listeners.values()) listener.onDeath(error);
  }
}
