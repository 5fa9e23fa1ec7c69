// Reading stored rows back.
import type { Pausing } from "../../common/pausing.ts";
import type { Arena } from "../../vector/arena.ts";
import { concatManyBatches, totalLength } from "../../vector/concat.ts";
import { splitBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Source } from "../pipeline/operator.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { pausingWithTemporaries } from "./block_writer.ts";
import { isSpilled, readRun, type Run } from "./row_block.ts";

/** How many batches' worth of rows in memory make one morsel. */
export const BATCHES_PER_MORSEL = 8;

/** Neighbouring runs, joined into morsels. */
export function morselsOfRuns(runs: readonly Run[], batchSize: number): Run[][] {
  const morsels: Run[][] = [];
  let rows = Infinity;
  for (const run of runs) {
    if (rows >= BATCHES_PER_MORSEL * batchSize) {
      morsels.push([]);
      rows = 0;
    }
    morsels[morsels.length - 1].push(run);
    rows += run.length;
  }
  return morsels;
}

/** A pipeline that gives the rows of some runs in order; with `projection`, only those columns. */
export function runsPipeline(
  thread: QueryThread,
  label: Label,
  runs: readonly Run[],
  projection?: readonly number[],
): Pipeline {
  const morsels = morselsOfRuns(runs, thread.batchSize);
  const source = { kind: "runs", label, morsels, projection } as const;
  return { source, steps: [], morselCount: morsels.length, rowCount: totalLength(runs), isLocal: false };
}

export function runsSource(
  thread: QueryThread,
  label: Label,
  morsels: readonly (readonly Run[])[],
  projection?: readonly number[],
): Source {
  return {
    *read(morsel) {
      for (const { length, columns } of batchesOfRuns(thread, label, morsels[morsel])) {
        yield { length, columns: projection?.map((position) => columns[position]) ?? columns };
      }
    },
  };
}

/** The rows of some runs, in batches that are each valid until the next. */
export function* batchesOfRuns(thread: QueryThread, label: Label, runs: readonly Run[]): Generator<Batch> {
  const arena = thread.arena(label);
  try {
    for (const run of runs) {
      for (const batch of readRun(run, arena)) yield* splitBatch(batch, thread.batchSize);
      arena.clear();
    }
  } finally {
    arena.clear();
  }
}

/** The rows of some runs, of which there is at least one, as one batch in `arena` or in the runs' own memory. */
export function* gatherRuns(thread: QueryThread, label: Label, runs: readonly Run[], arena: Arena): Pausing<Batch> {
  if (runs.length === 1 && !isSpilled(runs[0])) return runs[0].rows as Batch;
  const fromDisk = thread.arena(label);
  try {
    const batches: Batch[] = [];
    for (const run of runs) {
      batches.push(...readRun(run, fromDisk));
      yield;
    }
    return yield* pausingWithTemporaries(concatManyBatches(batches, arena));
  } finally {
    fromDisk.clear();
  }
}
