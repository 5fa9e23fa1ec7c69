// The process's workers. They start on first need, serve every session, and never keep the process alive by themselves.
import { messageOf, QuernError } from "../../common/errors.ts";
import { startThread, type Thread } from "../../runtime/threads.ts";
import type { Delivery, FromWorker, Outcome, ToWorker } from "./protocol.ts";

/** Who hears of a task's progress on one worker. */
export interface TaskListener {
  onDelivery(delivery: Delivery): void;
  onOutcome(outcome: Outcome): void;
  onDeath(error: QuernError): void;
}

const workers: PooledWorker[] = [];

/** Set once a worker has failed to start. Queries then run on the calling thread. */
let isUnavailable = false;

/** Up to `count` workers, some of which may still be starting. */
export function takeWorkers(count: number): readonly PooledWorker[] {
  while (workers.length < count && !isUnavailable) {
    const script = workerScript();
    const thread = script && startThread(script);
    if (thread) workers.push(new PooledWorker(thread));
    else isUnavailable = true;
  }
  return workers.slice(0, count);
}

/** The worker's code lies beside this code, in the source and in the package, unless a bundler left it behind. */
function workerScript(): URL | undefined {
  // A CommonJS bundle has no URL.
  const here: string | undefined = import.meta.url;
  if (here === undefined) return undefined;
  const name = here.endsWith(".ts") ? "quern_worker.ts" : "quern_worker.js";
  return new URL(name, here);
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

  send(message: ToWorker): void {
    if (this.#state !== "dead") this.#thread.postMessage(message);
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
    else if (message.kind === "delivery") this.#listeners.get(message.id)?.onDelivery(message.delivery);
    else this.#listeners.get(message.id)?.onOutcome(message.outcome);
  }

  #die(cause: unknown): void {
    if (this.#state === "dead") return;
    isUnavailable ||= this.#state === "starting";
    this.#state = "dead";
    workers.splice(workers.indexOf(this), 1);
    const why = typeof cause === "number" ? `exit code ${cause}` : messageOf(cause);
    const error = new QuernError("resources", `A worker thread died (${why})`, { cause });
    for (const listener of this.#listeners.values()) listener.onDeath(error);
  }
}
