// A running query on the calling thread: it runs pipelines, with workers where they pay.
import type { Settings } from "../common/settings.ts";
import type { Expr } from "../plan/expr.ts";
import type { ScanRequest, TableSource } from "../plan/table_source.ts";
import { someExpr } from "../plan/walk_expr.ts";
import type { Batch } from "../vector/vector.ts";
import { createSink } from "./pipeline/create.ts";
import { Driver } from "./pipeline/driver.ts";
import type { Sink } from "./pipeline/operator.ts";
import { COPIES, type Packed, type Packing } from "./pipeline/packer.ts";
import { type Pipeline, type Pipelines, type SinkSpec, streamPipeline } from "./pipeline/pipeline.ts";
import { type Label, QueryThread, spillFolderOf, uncounted } from "./query_thread.ts";
import { Store } from "./store/store.ts";
import { allowedWorkers } from "./threads/allowed_workers.ts";
import { feedSink, finishSink } from "./threads/participant.ts";
import { loadThreads } from "./threads/load.ts";
import type { PooledWorker } from "./threads/worker_pool.ts";

type Input = Pipelines | Iterable<Pipeline>;

/** A sink before it is given a store. */
export type SinkKind<Spec = SinkSpec> = Spec extends unknown ? Omit<Spec, "target"> : never;

export class Query {
  readonly thread: QueryThread;
  /** Rows that scans skipped without reading. They count toward progress. */
  prunedRows: number = 0;
  /** Runs another plan for one of its tables. */
  readonly executeInner: ScanRequest["execute"];
  readonly #snapshots: ReadonlyMap<TableSource, TableSource>;

  constructor(
    thread: QueryThread,
    snapshots: ReadonlyMap<TableSource, TableSource>,
    executeInner: ScanRequest["execute"],
  ) {
    this.thread = thread;
    this.executeInner = executeInner;
    this.#snapshots = snapshots;
  }

  /** The most threads that may share a pipeline. */
  get threadCount(): number {
    return 1 + allowedWorkers(this.thread.environment.settings, this.thread.handle.memory.limit);
  }

  /** The same query, for work that `signal` stops, in place of the query's own. */
  until(signal: AbortSignal): Query {
    const { handle, functions, workerIndex, profile, spillFiles } = this.thread;
    const setup = { functions, workerIndex, profile, spillFiles, signal };
    return new Query(new QueryThread(handle, setup), this.#snapshots, this.executeInner);
  }

  /** A table as it was when the query began. */
  snapshotOf(source: TableSource): TableSource {
    return this.#snapshots.get(source) ?? source;
  }

  /** Whether any of the expressions calls a user's function, which only the calling thread has. */
  callsUserCode(exprs: readonly Expr[]): boolean {
    const { functions } = this.thread;
    if (!functions.hasUserDefined) return false;
    const isUserCall = (part: Expr): boolean => {
      if (part.kind === "window") return functions.isUserDefined(part.of, part.name);
      if (part.kind === "aggregate") return functions.isUserDefined("aggregate", part.name);
      return part.kind === "call" && functions.isUserDefined("scalar", part.name);
    };
    return exprs.some((expr) => someExpr(expr, isUserCall));
  }

  /** The batches of some pipelines, in order. They are the caller's to keep. */
  stream(input: Input): AsyncGenerator<Batch> {
    return this.streamPacked(input, COPIES);
  }

  /** The rows of some pipelines, in order, in the form that `packing` gives them. */
  async *streamPacked<Output extends Packed>(input: Input, packing: Packing<Output>): AsyncGenerator<Output> {
    for await (const pipeline of input) {
      // Batches on their way from workers are outside the pool, which a query that has spilled cannot afford.
      const isShortOfMemory = spillFolderOf(this.thread.handle) !== undefined;
      const workers = isShortOfMemory ? [] : await workersFor(this.thread, pipeline);
      if (workers.length > 0) {
        const { orderedStream } = await loadThreads();
        const spec = await packing.shared(pipeline, workers.length + 1);
        yield* orderedStream(this.thread, pipeline, spec, workers) as AsyncGenerator<Output>;
        continue;
      }
      const driver = new Driver(this.thread, pipeline);
      for (const morsel of driver.schedule(Array(pipeline.morselCount).keys())) {
        for await (const batch of driver.read(morsel)) yield* packing.alone(batch, driver);
      }
    }
  }

  /** The same rows, in order, as a pipeline that only the calling thread runs. Workers still help to make them. */
  onCallingThread(label: Label, input: Input): Pipeline[] {
    return [streamPipeline(uncounted(label), this.stream(input))];
  }

  /** Runs pipelines into a new store, which the caller must free. */
  collect(input: Input, label: Label, kind: SinkKind): Promise<Store> {
    const store = new Store(this.thread, label);
    const spec = { target: store.target, ...kind };
    return this.fill(store, input, spec, createSink(this.thread, spec));
  }

  /** Runs pipelines into a store, with `sink` as the calling thread's, and finishes it. On failure it is freed. */
  async fill(store: Store, input: Input, spec: SinkSpec, sink: Sink): Promise<Store> {
    let isFilled = false;
    try {
      await this.drain(input, spec, sink, store);
      for (const written of await finishSink(this.thread, sink, store.target.label)) store.add(written);
      isFilled = true;
      return store;
    } finally {
      sink.close();
      if (!isFilled) store.free();
    }
  }

  /** Runs pipelines. Each worker finishes a sink of its own into `store`; the calling thread's `sink` is left open. */
  async drain(input: Input, spec: SinkSpec, sink: Sink, store: Store): Promise<void> {
    const { thread } = this;
    let firstMorsel = 0;
    for await (const pipeline of input) {
      const into = { sink, label: spec.target.label, firstMorsel };
      const workers = await workersFor(thread, pipeline);
      firstMorsel += pipeline.morselCount;
      if (workers.length === 0) {
        await feedSink(thread, pipeline, { morsels: Array(pipeline.morselCount).keys() }, into);
        continue;
      }
      const { WorkerGroup } = await loadThreads();
      for (const worker of workers) {
        store.onFree(worker, () => worker.send({ kind: "free", store: store.target.store }));
      }
      const work = { pipeline, end: { sink: spec }, firstMorsel: into.firstMorsel };
      const group = new WorkerGroup(thread, workers, work, { onWritten: (written) => store.add(written) });
      const { taskState } = group;
      await group.begin();
      const morsels = taskState.claimMorsels(pipeline.morselCount);
      await feedSink(thread, pipeline, { morsels, taskState }, into).catch((error) => group.fail(error));
      await group.join();
      if (group.failure) throw group.failure.error;
    }
  }
}

/** The workers that would repay their cost on a pipeline. With a threshold of 0 rows, as many as are allowed. */
async function workersFor(thread: QueryThread, pipeline: Pipeline): Promise<readonly PooledWorker[]> {
  const { environment, handle, spillFiles } = thread;
  const { settings } = environment;
  const threshold = settings["execution.parallel_min_rows"];
  if (pipeline.isLocal || pipeline.rowCount < threshold) return [];
  const useful = threshold === 0 ? pipeline.morselCount : pipeline.morselCount - 1;
  const count = Math.min(allowedWorkers(settings, handle.memory.limit), useful);
  if (count <= 0) return [];
  // They may read what this thread has spilled.
  if (spillFolderOf(handle) !== undefined) await spillFiles.flush();
  return (await loadThreads()).takeWorkers(count);
}

/** A worker takes about as long to start as one thread takes to read this many rows. */
const WORKER_START_ROWS = 1_000_000;

/** Starts a worker for a large table that has just been opened, so that it is ready by the first query. */
export async function expectWork(rowCount: number, settings: Settings, memoryLimit: number): Promise<void> {
  if (rowCount < Math.max(WORKER_START_ROWS, settings["execution.parallel_min_rows"])) return;
  if (allowedWorkers(settings, memoryLimit) > 0) (await loadThreads()).takeWorkers(1);
}
