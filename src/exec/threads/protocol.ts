// What the calling thread and its workers say to each other, and the counters that they share.
import { asQuernError, type ErrorDetails, type ErrorKind, messageOf, QuernError } from "../../common/errors.ts";
import { shareableBuffer } from "../../vector/allocator.ts";
import type { Packed, PackingSpec } from "../pipeline/packer.ts";
import type { Pipeline, SinkSpec } from "../pipeline/pipeline.ts";
import type { Metrics } from "../profile.ts";
import type { QueryHandle } from "../query_thread.ts";
import type { Written } from "../store/block_writer.ts";

/** An invitation to help with one pipeline. */
export interface Task {
  readonly query: QueryHandle;
  readonly pipeline: Pipeline;
  /** Where the batches are kept, or else how they are sent back. */
  readonly end: { readonly sink: SinkSpec } | { readonly packing: PackingSpec };
  /** Added to the morsels' numbers, so that those of several pipelines into one sink stay in order. */
  readonly firstMorsel: number;
  readonly taskState: Int32Array;
}

export type ToWorker =
  | { readonly kind: "run"; readonly id: number; readonly workerIndex: number; readonly task: Task }
  | { readonly kind: "stop" | "resume"; readonly id: number }
  | { readonly kind: "free"; readonly store: number }
  | { readonly kind: "recycle"; readonly buffers: readonly ArrayBuffer[] }
  /** Makes it the storage worker, for the thread at the other end of the port. */
  | { readonly kind: "spills"; readonly port: MessagePort };

/** Some rows of a morsel, or with null the morsel's end. */
export interface Delivery {
  readonly morsel: number;
  readonly output: Packed | null;
  readonly bytes: number;
}

/** How a worker's part of a task ended. */
export interface Outcome {
  readonly written: readonly Written[];
  readonly metrics: ReadonlyMap<number, Metrics>;
  readonly error?: PlainError;
}

export type FromWorker =
  | { readonly kind: "ready" }
  /** Asks for a port to be passed on to the storage worker. */
  | { readonly kind: "spills"; readonly port: MessagePort }
  | { readonly kind: "delivery"; readonly id: number; readonly delivery: Delivery }
  | { readonly kind: "outcome"; readonly id: number; readonly outcome: Outcome };

/** An error as data, since its class does not survive the trip. */
export interface PlainError {
  readonly kind: ErrorKind;
  readonly reason: string;
  readonly details: ErrorDetails;
}

export function toPlainError(error: unknown): PlainError {
  const { kind, reason, details: { cause, locate: _, ...details } } = asQuernError(error);
  const plainCause = cause instanceof Error
    ? Object.assign(new Error(messageOf(cause)), { stack: cause.stack })
    : undefined;
  return { kind, reason, details: { ...details, cause: plainCause } };
}

export function fromPlainError({ kind, reason, details }: PlainError): QuernError {
  return new QuernError(kind, reason, details);
}

const MAX_UNREAD_BYTES = 8 * 2 ** 20;

/**
 * A thread stops producing while the reader has not yet taken this many of its bytes. A file is read to its end, so
 * its threads may get as far ahead as a morsel of text needs.
 */
export function maxUnreadBytes({ kind }: PackingSpec, workBytes: number): number {
  return Math.max(MAX_UNREAD_BYTES, kind === "copies" ? 0 : workBytes / 2);
}

const NEXT_MORSEL = 0;
const STOPPED = 1;
const FIRST_WORKER = 2;
const INVITED = 0;
const ENTERED = 1;
const EXCLUDED = 2;

/** The counters through which threads share out a task without waiting for each other's messages. */
export class SharedTaskState {
  readonly cells: Int32Array;

  constructor(cells: Int32Array) {
    this.cells = cells;
  }

  static forThreads(count: number): SharedTaskState {
    return new SharedTaskState(new Int32Array(shareableBuffer(4 * (FIRST_WORKER + 2 * count))));
  }

  /** The morsels that this thread wins, of `count` in all, `runLength` at a time. */
  *claimMorsels(count: number, runLength: number = 1): Generator<number> {
    for (let morsel = 0; !this.isStopped; morsel++) {
      if (morsel % runLength === 0) morsel = Atomics.add(this.cells, NEXT_MORSEL, runLength);
      if (morsel >= count) return;
      yield morsel;
    }
  }

  get isStopped(): boolean {
    return Atomics.load(this.cells, STOPPED) !== 0;
  }

  stop(): void {
    Atomics.store(this.cells, STOPPED, 1);
  }

  /** A worker joins the task, unless it has come too late. */
  tryEnter(workerIndex: number): boolean {
    return Atomics.compareExchange(this.cells, FIRST_WORKER + 2 * workerIndex, INVITED, ENTERED) === INVITED;
  }

  /** Turns away a worker that has not joined yet. False if it has, and so must be waited for. */
  exclude(workerIndex: number): boolean {
    return Atomics.compareExchange(this.cells, FIRST_WORKER + 2 * workerIndex, INVITED, EXCLUDED) !== ENTERED;
  }

  /** Changes the count of a thread's bytes that wait for the reader, and returns the new count. */
  addUnread(workerIndex: number, bytes: number): number {
    return Atomics.add(this.cells, FIRST_WORKER + 2 * workerIndex + 1, bytes) + bytes;
  }
}
