// The workers invited to help with one pipeline.
import type { Pipeline, SinkSpec } from "../pipeline/pipeline.ts";
import type { QueryThread } from "../query_thread.ts";
import type { Written } from "../store/block_writer.ts";
import { Board, type Delivery, fromPlainError, type Task } from "./protocol.ts";
import type { PooledWorker } from "./worker_pool.ts";

/** What the calling thread wants to hear from its workers. */
export interface CrewEvents {
  readonly onDelivery?: (delivery: Delivery, seat: number) => void;
  readonly onWritten?: (written: Written) => void;
  readonly onFailure?: () => void;
}

interface Member {
  readonly worker: PooledWorker;
  readonly seat: number;
  readonly finished: Promise<void>;
}

let lastTask = 0;

export class Crew {
  readonly board: Board;
  /** The first thing that went wrong on any thread. */
  failure: { readonly error: unknown } | undefined;
  readonly #id: number = ++lastTask;
  readonly #thread: QueryThread;
  readonly #events: CrewEvents;
  readonly #members: readonly Member[];

  constructor(
    thread: QueryThread,
    workers: readonly PooledWorker[],
    work: { readonly pipeline: Pipeline; readonly sink: SinkSpec | null; readonly firstMorsel: number },
    events: CrewEvents,
  ) {
    this.board = Board.forSeats(workers.length + 1);
    this.#thread = thread;
    this.#events = events;
    const task: Task = { ...work, pipeline: forWorkers(work.pipeline), query: thread.handle, board: this.board.cells };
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
    if (this.board.isStopped) return;
    this.board.stop();
    for (const { worker } of this.#members) worker.send({ kind: "stop", id: this.#id });
  }

  /** Tells a worker that the reader has made room. */
  resume(seat: number): void {
    this.#members[seat - 1].worker.send({ kind: "resume", id: this.#id });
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
  async disband(): Promise<void> {
    const joined = this.#members.filter(({ seat }) => !this.board.closeSeat(seat));
    if (joined.length > 0) await this.waitFor(Promise.all(joined.map(({ finished }) => finished)));
    for (const { worker } of this.#members) worker.forget(this.#id);
  }

  #invite(worker: PooledWorker, seat: number, task: Task): Member {
    const finished = new Promise<void>((resolve) => {
      worker.listen(this.#id, {
        onDelivery: (delivery) => this.#events.onDelivery?.(delivery, seat),
        onOutcome: ({ written, metrics, error }) => {
          for (const part of written) this.#events.onWritten?.(part);
          this.#thread.profile.add(metrics, seat);
          if (error) this.fail(fromPlainError(error));
          worker.forget(this.#id);
          resolve();
        },
        onDeath: (error) => {
          if (!this.board.closeSeat(seat)) this.fail(error);
          resolve();
        },
      });
    });
    worker.send({ kind: "run", id: this.#id, seat, task });
    return { worker, seat, finished };
  }
}

/** The pipeline with its file system replaced by the recipe for one. */
function forWorkers(pipeline: Pipeline): Pipeline {
  const { source } = pipeline;
  if (source.kind !== "table" || source.input.kind !== "files" || !("open" in source.input.fileSystem)) return pipeline;
  return {
    ...pipeline,
    source: { ...source, input: { ...source.input, fileSystem: source.input.fileSystem.recipe! } },
  };
}
