// A running query, as one thread sees it.
import { QuernError } from "../common/errors.ts";
import { aroundEachSlice, type Pausing } from "../common/pausing.ts";
import type { Environment } from "../functions/function.ts";
import type { FunctionRegistry } from "../functions/registry.ts";
import { withPauses, yieldToEventLoop } from "../runtime/event_loop.ts";
import { boundGarbage, boundV8Garbage } from "../runtime/garbage.ts";
import type { SpillFiles } from "../runtime/spill_files.ts";
import { Arena } from "../vector/arena.ts";
import { PRIVATE_PAGES, SHARED_PAGES } from "../vector/page_heap.ts";
import type { Vector } from "../vector/vector.ts";
import type { ExprContext } from "./expr/evaluator.ts";
import { type MemoryAccount, Reservation } from "./memory/pool.ts";
import type { Profile } from "./profile.ts";

/** Names an operator in metrics and errors. */
export interface Label {
  readonly id: number;
  readonly name: string;
}

/** The label for an operator's own passes over its rows, which must not count as rows that it gave. */
export function uncounted(label: Label): Label {
  return { ...label, id: 0 };
}

/** What all the threads of a query share. Plain data. */
export interface QueryHandle {
  readonly environment: Environment;
  /** The functions that each thread must `load` before it works. */
  readonly functionsToLoad: readonly string[];
  readonly memory: MemoryAccount;
  /** For each thread, the rows and then the bytes that it has scanned. */
  readonly scanned: Float64Array;
  /** Where the query's folder for spill files goes; undefined where there is no disk. */
  readonly tempDirectory: string | undefined;
  /** One random number that names that folder. It is 0 until some thread needs to spill. */
  readonly spillId: BigUint64Array;
  readonly timed: boolean;
}

/** The query's folder for spill files, if it has needed one. */
export function spillFolderOf({ tempDirectory, spillId }: QueryHandle): string | undefined {
  const id = Atomics.load(spillId, 0);
  return id === 0n ? undefined : `${tempDirectory}/quern-spill-${id.toString(16).padStart(16, "0")}`;
}

/** The parts of a `QueryThread` that differ between the calling thread and a worker. */
export interface ThreadSetup {
  readonly functions: FunctionRegistry;
  readonly signal: AbortSignal;
  /** 0 for the calling thread. */
  readonly workerIndex: number;
  readonly profile: Profile;
  readonly spillFiles: SpillFiles;
  /** Called between batches. */
  readonly onCheckpoint?: () => void;
}

/** No unit of work is larger than this, whatever the memory limit: it should fit the processor's cache. */
const MAX_WORK_BYTES = 64 * 2 ** 20;

/** Under such a limit, the size of the process matters more than the last of the speed. */
const TIGHT_LIMIT_BYTES = 2 ** 29;

/** The services that operators draw on: functions, memory, metrics and cancellation. */
export class QueryThread implements ExprContext {
  readonly handle: QueryHandle;
  readonly environment: Environment;
  readonly functions: FunctionRegistry;
  readonly signal: AbortSignal;
  readonly workerIndex: number;
  readonly profile: Profile;
  readonly spillFiles: SpillFiles;
  readonly batchSize: number;
  /** What one operator should take on one thread, so that several can be at work within the memory limit. */
  readonly fairBytes: number;
  /** How many bytes of rows a thread should work on at once. Tables and keys made from them take a few times that. */
  readonly workBytes: number;
  /** For each top-k running on this thread, by operator: finds the values of its first key that could still matter. */
  readonly cutoffs: Map<number, (key: Vector) => Int32Array> = new Map();
  readonly #onCheckpoint: (() => void) | undefined;

  constructor(handle: QueryHandle, setup: ThreadSetup) {
    const { settings } = handle.environment;
    this.handle = handle;
    this.environment = handle.environment;
    this.functions = setup.functions;
    this.signal = setup.signal;
    this.workerIndex = setup.workerIndex;
    this.profile = setup.profile;
    this.spillFiles = setup.spillFiles;
    this.#onCheckpoint = setup.onCheckpoint;
    this.batchSize = settings["execution.batch_size"];
    this.fairBytes = handle.memory.limit / (8 * settings["execution.target_partitions"]);
    this.workBytes = Math.min(MAX_WORK_BYTES, this.fairBytes / (this.#isLimitTight ? 2 : 1));
  }

  get #isLimitTight(): boolean {
    return this.handle.memory.limit <= TIGHT_LIMIT_BYTES;
  }

  reservation({ id, name }: Label): Reservation {
    const onResize = this.handle.timed
      ? (bytes: number) => this.profile.notePeak(id, this.workerIndex, bytes)
      : undefined;
    return new Reservation(this.handle.memory, { name, onResize });
  }

  /** Working memory for an operator, counted against the limit. The caller clears it. */
  arena(label: Label): Arena {
    // Each page heap keeps the most that it ever held, so two of them could add up to more than the limit.
    return new Arena(this.#isLimitTight ? SHARED_PAGES : PRIVATE_PAGES, this.reservation(label));
  }

  /** Throws if the query was stopped. Gives something to await when other work on this thread is due a turn. */
  checkpoint(): Promise<void> | undefined {
    this.#onCheckpoint?.();
    if (this.workerIndex === 0) boundGarbage(this.handle.memory.limit);
    boundV8Garbage(this.handle.memory.limit);
    return yieldToEventLoop(this.signal);
  }

  /** Counts scanned input toward the query's progress. */
  noteScanned(rows: number, bytes: number): void {
    this.handle.scanned[2 * this.workerIndex] += rows;
    this.handle.scanned[2 * this.workerIndex + 1] += bytes;
  }

  /** Runs work that belongs to no pipeline, and adds its time to the operator's. */
  timed<Result>({ id }: Label, work: () => Result): Result {
    if (!this.handle.timed) return work();
    const start = performance.now();
    try {
      return work();
    } finally {
      this.profile.of(id).milliseconds += performance.now() - start;
    }
  }

  /** As `timed`, for long work, which it lets pause. */
  timedWithPauses<Result>(label: Label, work: Pausing<Result>): Promise<Result> {
    return withPauses(aroundEachSlice(work, (slice) => this.timed(label, slice)), this.signal);
  }

  /** The folder to spill to, or a `resources` error. */
  spillFolder({ name }: Label): string {
    if (this.handle.tempDirectory === undefined) {
      throw new QuernError("resources", `${name} needs more memory than the limit, and there is no disk to spill to`, {
        option: "memoryLimit",
        hint: "Raise memoryLimit.",
      });
    }
    const [random] = crypto.getRandomValues(new BigUint64Array(1));
    Atomics.compareExchange(this.handle.spillId, 0, 0n, random | 1n);
    return spillFolderOf(this.handle)!;
  }
}
