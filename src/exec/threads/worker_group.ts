// The workers invited to help with one pipeline.
import { postableRecipe } from "../../fs/memory_recipe.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { QueryThread } from "../query_thread.ts";
import type { Written } from "../store/block_writer.ts";
import { type Delivery, fromPlainError, SharedTaskState, type Task } from "./protocol.ts";
import type { PooledWorker } from "./worker_pool.ts";

/** What the calling thread wants to hear from its workers. */
export interface WorkerEvents {
  readonly onDelivery?: (delivery: Delivery, workerIndex: number) => void;
  readonly onWritten?: (written: Written) => void;
  readonly onFailure?: () => void;
}

interface Member {
  readonly worker: PooledWorker;
  readonly workerIndex: number;
  readonly finished: Promise<void>;
}

let lastTask = 0;

export class WorkerGroup {
  readonly taskState: SharedTaskState;
  /** The first thing that went wrong on any thread. */
  failure: { readonly error: unknown } | undefined;
  readonly #id: number = ++lastTask;
  readonly #thread: QueryThread;
  readonly #events: WorkerEvents;
  readonly #members: readonly Member[];

  constructor(
    thread: QueryThread,
    workers: readonly PooledWorker[],
    work: Pick<Task, "pipeline" | "end" | "firstMorsel">,
    events: WorkerEvents,
  ) {
    this.taskState = SharedTaskState.forThreads(workers.length + 1);
    this.#thread = thread;
    this.#events = events;
    const task: Task = {
      ...work,
      pipeline: forWorkers(work.pipeline),
      query: thread.handle,
      taskState: this.taskState.cells,
    };
    this.#members = workers.map((worker, i) => this.#invite(worker, i + 1, task));
  }

  /** With a threshold of 0 rows the workers are meant to take part in even the shortest task, so they go first. */
  async begin(): Promise<void> {
    if (this.#thread.environment.settings["execution.parallel_min_rows"] > 0) return;
    for (const { worker } of this.#members) await worker.waitFor(worker.started);
    await new Promise((resolve) => setTimeout(resolve, 1));
  }

  /** Records a failure, and stops every thread. */
  fail(error: unknown): void {
    this.failure ??= { error };
    this.stop();
    this.#events.onFailure?.();
  }

  stop(): void {
    if (this.taskState.isStopped) return;
    this.taskState.stop();
    for (const { worker } of this.#members) worker.send({ kind: "stop", id: this.#id });
  }

  /** Tells a worker that the reader has made room. */
  resume(workerIndex: number): void {
    this.#members[workerIndex - 1].worker.send({ kind: "resume", id: this.#id });
  }

  /** Awaits something that the workers will bring about. An abort meanwhile stops them. */
  async waitFor<Result>(promise: Promise<Result>): Promise<Result> {
    const { signal } = this.#thread;
    const onAbort = (): void => this.fail(signal.reason);
    if (signal.aborted) onAbort();
    signal.addEventListener("abort", onAbort);
    try {
      return await this.#members.reduce((waiting, { worker }) => worker.waitFor(waiting), promise);
    } finally {
      signal.removeEventListener("abort", onAbort);
    }
  }

  /** Waits until no worker is using the pipeline, so that its memory may be freed. It never throws. */
  async join(): Promise<void> {
    const joined = this.#members.filter(({ workerIndex }) => !this.taskState.exclude(workerIndex));
    if (joined.length > 0) await this.waitFor(Promise.all(joined.map(({ finished }) => finished)));
    for (const { worker } of this.#members) worker.forget(this.#id);
  }

  #invite(worker: PooledWorker, workerIndex: number, task: Task): Member {
    const finished = new Promise<void>((resolve) => {
      worker.listen(this.#id, {
        onDelivery: (delivery) => this.#events.onDelivery?.(delivery, workerIndex),
        onOutcome: ({ written, metrics, error }) => {
          for (const part of written) this.#events.onWritten?.(part);
          this.#thread.profile.add(metrics, workerIndex);
          if (error) this.fail(fromPlainError(error));
          worker.forget(this.#id);
          resolve();
        },
        onDeath: (error) => {
          if (!this.taskState.exclude(workerIndex)) this.fail(error);
          resolve();
        },
      });
    });
    worker.send({ kind: "run", id: this.#id, workerIndex, task });
    return { worker, workerIndex, finished };
  }
}

/** The pipeline with its file system replaced by the recipe for one. */
function forWorkers(pipeline: Pipeline): Pipeline {
  const { source } = pipeline;
  if (source.kind !== "table" || source.input.kind !== "files" || !("open" in source.input.fileSystem)) return pipeline;
  const { fileSystem, parts } = source.input;
  const recipe = postableRecipe(fileSystem.recipe!, parts.map(({ file }) => file));
  return { ...pipeline, source: { ...source, input: { ...source.input, fileSystem: recipe } } };
}
