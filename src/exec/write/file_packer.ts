// Encodes rows on the thread that computed them, so that the calling thread has only to place the bytes.
import { type FileEncoding, type FileRows, isSamePartition, splitByFile, storedOf } from "../../formats/file_rows.ts";
import type { Segment, SegmentEncoder } from "../../formats/format.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { Value } from "../../types/value.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { modestBatches } from "../../vector/expanded_size.ts";
import { checkNotNull } from "../../vector/not_null.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Driver } from "../pipeline/driver.ts";
import { type Packer, type Packing, type PackingSpec, runLengthFor } from "../pipeline/packer.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { QueryThread } from "../query_thread.ts";

/** A run is too short for segments of its own with less than this share of a whole segment's rows. */
const SHORT_RUN_SHARE = 1 / 3;

/** How many times longer a run is where rows may be filtered out of it. */
const FILTERED_RUN_FACTOR = 4;

/** Rows for files. They last only until the next are asked for. */
export async function filePacking(encoding: FileEncoding): Promise<Packing<FileRows>> {
  const { encoder } = await loadFormat(encoding.format);
  return {
    alone: (batch, driver) => encoder ? fileRowsOf(batch, encoding) : copiedRowsOf(batch, encoding, driver),
    shared: (pipeline, threadCount) => planRuns(encoding, pipeline, threadCount),
  };
}

/** Threads share a pipeline in runs of morsels that fill about one segment. */
async function planRuns(encoding: FileEncoding, pipeline: Pipeline, threadCount: number): Promise<PackingSpec> {
  const segmentRows = (await loadFormat(encoding.format)).segmentRows?.(encoding.options) ?? 0;
  const isPredictable = keepsEveryRow(pipeline) && encoding.partitionBy.length === 0;
  const morselRows = Math.max(1, pipeline.rowCount / pipeline.morselCount);
  const runLength = runLengthFor(segmentRows * (isPredictable ? 1 : FILTERED_RUN_FACTOR), pipeline, threadCount);
  const leastRows = segmentRows * SHORT_RUN_SHARE;
  const isLongEnough = isPredictable && runLength * morselRows >= leastRows;
  return { kind: "files", encoding, runLength, leastRows: isLongEnough ? 0 : leastRows };
}

function keepsEveryRow({ source, steps }: Pipeline): boolean {
  const isFiltered = source.kind === "table" && source.filters.conditions.length > 0;
  return !isFiltered && source.kind !== "groups" && steps.every(({ kind }) => kind === "project");
}

function fileRowsOf(batch: Batch, encoding: FileEncoding): Iterable<FileRows<Batch>> {
  if (encoding.table !== undefined) checkNotNull(batch, encoding.fields, encoding.table);
  return splitByFile(batch, encoding);
}

/** For a format that has no encoder, whose writer takes each batch in one go. */
function* copiedRowsOf(batch: Batch, encoding: FileEncoding, driver: Driver): Generator<FileRows> {
  for (const { partition, rows } of fileRowsOf(batch, encoding)) {
    for (const piece of modestBatches(rows, driver.batchSize)) yield { partition, rows: driver.keep(piece) };
  }
}

/** One thread's packer. */
export async function filePacker(
  thread: QueryThread,
  driver: Driver,
  { encoding, leastRows }: PackingSpec & { kind: "files" },
): Promise<Packer<FileRows>> {
  const format = await loadFormat(encoding.format);
  const encoder = await format.encoder?.(storedOf(encoding.fields, encoding), encoding.options, thread.signal);
  if (encoder !== undefined) return new FilePacker(driver, encoding, encoder, leastRows, thread.workBytes / 4);
  return { add: (batch) => copiedRowsOf(batch, encoding, driver) };
}

/**
 * Small segments compress badly. So a run's first rows are held until there prove to be enough of them. If there never
 * are, they go to the calling thread as they are, and it joins them to those of the runs around.
 */
class FilePacker implements Packer<FileRows> {
  readonly #driver: Driver;
  readonly #encoding: FileEncoding;
  readonly #encoder: SegmentEncoder;
  readonly #leastRows: number;
  readonly #mostHeldBytes: number;
  /** Undefined between runs. */
  #partition: readonly Value[] | undefined;
  /** Whether the partition began within this run. */
  #hasPartitionStart: boolean = false;
  readonly #held: Batch[] = [];
  #heldBytes: number = 0;
  /** Of this run, in the partition. */
  #rowCount: number = 0;

  constructor(driver: Driver, encoding: FileEncoding, encoder: SegmentEncoder, leastRows: number, mostBytes: number) {
    this.#driver = driver;
    this.#encoding = encoding;
    this.#encoder = encoder;
    this.#leastRows = leastRows;
    this.#mostHeldBytes = mostBytes;
  }

  async *add(batch: Batch): AsyncGenerator<FileRows> {
    for (const { partition, rows } of fileRowsOf(batch, this.#encoding)) {
      if (this.#partition !== undefined && !isSamePartition(partition, this.#partition)) {
        // A whole partition has no other rows to be joined to.
        if (this.#hasPartitionStart) yield* this.#encodeHeld();
        yield* this.endRun();
        this.#hasPartitionStart = true;
      }
      this.#partition = partition;
      this.#rowCount += rows.length;
      if (this.#rowCount < this.#leastRows && this.#heldBytes < this.#mostHeldBytes) {
        this.#hold(rows);
      } else {
        yield* this.#encodeHeld();
        yield* this.#labelled(this.#encoder.add(rows));
      }
    }
  }

  async *endRun(): AsyncGenerator<FileRows> {
    yield* this.#labelled(this.#held.splice(0));
    yield* this.#labelled(this.#encoder.flush?.() ?? []);
    this.#partition = undefined;
    this.#hasPartitionStart = false;
    this.#rowCount = this.#heldBytes = 0;
  }

  #hold(rows: Batch): void {
    const copy = this.#driver.keep(rows);
    this.#held.push(copy);
    this.#heldBytes += byteSize(copy);
  }

  async *#encodeHeld(): AsyncGenerator<FileRows> {
    for (const rows of this.#held.splice(0)) yield* this.#labelled(this.#encoder.add(rows));
  }

  async *#labelled(pieces: AsyncIterable<Segment> | Iterable<Batch | Segment>): AsyncGenerator<FileRows> {
    for await (const rows of pieces) yield { partition: this.#partition!, rows };
  }
}
