// The form in which a pipeline's batches reach their reader. The thread that computed them puts them in that form.
import type { FileEncoding, FileRows } from "../../formats/file_rows.ts";
import type { ChunkSize } from "../../plan/catalog.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Driver } from "./driver.ts";
import type { Pipeline } from "./pipeline.ts";

/** Whatever a packer gives. */
export type Packed = Batch | FileRows;

/** Packs the batches of one thread. */
export interface Packer<Output> {
  /** The batch is valid only until all that this gives has been taken. */
  add(batch: Batch): Iterable<Output> | AsyncIterable<Output>;
  /** Gives what it still holds, since the next rows may be another thread's. */
  endRun?(): Iterable<Output> | AsyncIterable<Output>;
  /** Frees its working memory, whether or not it finished. */
  close?(): void;
}

/** A packer as plain data. Threads claim `runLength` consecutive morsels, a run, at a time. */
export type PackingSpec =
  & { readonly runLength: number }
  & (
    | { readonly kind: "copies" }
    | { readonly kind: "chunks"; readonly size: ChunkSize }
    | { readonly kind: "files"; readonly encoding: FileEncoding; readonly leastRows: number }
  );

/** How a reader wants its rows. */
export interface Packing<Output extends Packed> {
  /** For a pipeline that the calling thread runs alone. */
  alone(batch: Batch, driver: Driver): Iterable<Output>;
  /** For a pipeline that threads share. */
  shared(pipeline: Pipeline, threadCount: number): PackingSpec | Promise<PackingSpec>;
}

/** With fewer runs than this for each thread, some would be left idle at the end. */
const RUNS_PER_THREAD = 2;

/** How many morsels have about `rows` rows between them, if the pipeline has enough for runs so long. */
export function runLengthFor(rows: number, { rowCount, morselCount }: Pipeline, threadCount: number): number {
  const wanted = rows / Math.max(1, rowCount / morselCount);
  return Math.max(1, Math.floor(Math.min(wanted, morselCount / (RUNS_PER_THREAD * threadCount))));
}

/** Batches that are the reader's to keep. */
export const COPIES: Packing<Batch> = {
  alone: (batch, driver) => [driver.keep(batch)],
  shared: () => ({ kind: "copies", runLength: 1 }),
};
