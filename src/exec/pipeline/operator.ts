// The three roles in a pipeline: a source gives batches, steps change them, a sink keeps what it needs of them.
import type { Pausing } from "../../common/pausing.ts";
import { isSliceOver } from "../../runtime/event_loop.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Written } from "../store/block_writer.ts";

/** A batch, or the work that makes some. The work runs with the pipeline's scratch memory, as a step does. */
export type Pending = Batch | (() => Batch | Iterable<Batch>);

/** Gives rows by morsels, the units that threads share out. An empty batch is a chance for other work to run. */
export interface Source {
  /** Each batch need last only until the next is asked for. */
  read(morsel: number): Iterable<Pending> | AsyncIterable<Pending>;
  /** Gives back the morsels that this thread is to read. It may claim some early, to fetch them meanwhile. */
  schedule?(morsels: Iterable<number>, mayStopEarly: boolean): Iterable<number>;
}

/**
 * Turns one batch into any number. Scratch memory taken by the call itself lasts until its last output; what is taken
 * while producing an output lasts only until the next. An empty batch is a chance for other work to run.
 */
export type Step = (batch: Batch) => Iterable<Batch> | Promise<Iterable<Batch>>;

/** Takes the rows of a pipeline on one thread. */
export interface Sink {
  /** The batch is valid only during the call. Long work that it led to may be left for the caller to run. */
  add(batch: Batch, morsel: number): Pausing<void> | void;
  /** The long part of finishing, which must be run just before `finish`. */
  prepare?(): Pausing<void>;
  /** Hands what it has over to its store. */
  finish(): Written[];
  /** Frees its working memory, whether or not it finished. */
  close(): void;
}

/** A batch with no rows, whatever the columns. */
export const NO_ROWS: Batch = { length: 0, columns: [] };

/** Long work within a source, which gives an empty batch whenever other work is due a turn. */
export function* pausingSource<Result>(work: Pausing<Result>): Generator<Batch, Result> {
  try {
    for (;;) {
      const next = work.next();
      if (next.done) return next.value;
      if (isSliceOver()) yield NO_ROWS;
    }
  } finally {
    work.return(undefined as never);
  }
}
