// Writing rows to one file or to a folder of partitions. All files stay unseen until the last is complete.
import { QuernError } from "../../common/errors.ts";
import type { BatchWriter, FileFormat } from "../../formats/format.ts";
import type { FileSystem, WritableFile } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import type { Field } from "../../types/data_type.ts";
import { compareValues } from "../../types/value.ts";
import { modestPieces } from "../../vector/expanded_size.ts";
import { sliceBatch } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { checkPartitionType, partitionFolder } from "./partitions.ts";

/** Where and how rows are written. */
export interface WriteTarget {
  readonly fileSystem: FileSystem;
  /** The file itself, or else the folder that new files go in. */
  readonly path: string;
  readonly singleFile: boolean;
  readonly format: FileFormat;
  readonly options: unknown;
  /** What the names of new files end with, if not the format's own ending. */
  readonly extension?: string;
  readonly fields: readonly Field[];
  /** Positions in `fields`. The rows must come sorted by these, so that only one file is open at a time. */
  readonly partitionBy: readonly number[];
  readonly keepPartitionColumns: boolean;
  /** Whether no rows make a file with no rows, instead of none. Partitions never do. */
  readonly writesEmptyFile: boolean;
}

/** Writes all of the batches or, if anything throws, none. Returns the number of rows. */
export async function writeFiles(
  target: WriteTarget,
  batches: AsyncIterable<Batch>,
  signal: AbortSignal,
): Promise<number> {
  const { fields, partitionBy } = target;
  const stored = [...fields.keys()].filter((i) => target.keepPartitionColumns || !partitionBy.includes(i));
  for (const i of partitionBy) checkPartitionType(fields[i]);
  if (stored.length === 0) throw new QuernError("plan", "A file needs a column that is not a partition column");

  const files = new StagedFiles(target, stored.map((i) => fields[i]), signal);
  let rowCount = 0;
  try {
    if (target.writesEmptyFile && partitionBy.length === 0) await files.writerFor("");
    for await (const { length, columns } of inModestPieces(batches)) {
      const keys = partitionBy.map((i) => columns[i]);
      const data = { length, columns: stored.map((i) => columns[i]) };
      for (let start = 0, end = 0; start < length; start = end) {
        await yieldToEventLoop(signal);
        end = endOfRun(keys, start, length);
        const folders = keys.map((key, k) => `${partitionFolder(fields[partitionBy[k]], valueAt(key, start))}/`);
        await (await files.writerFor(folders.join(""))).write(sliceBatch(data, start, end));
      }
      rowCount += length;
    }
    await files.commit();
    return rowCount;
  } catch (error) {
    await files.discard();
    throw error;
  }
}

/** A writer encodes each batch in one go. */
async function* inModestPieces(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) for (const piece of modestPieces(batch)) yield piece.batch;
}

/** Where the sorted keys first differ from those at `start`. */
function endOfRun(keys: readonly Vector[], start: number, length: number): number {
  const first = keys.map((key) => valueAt(key, start));
  let [low, high] = [start + 1, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keys.every((key, k) => compareValues(valueAt(key, middle), first[k]) === 0)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The files of one statement, of which only the last is open. */
class StagedFiles {
  readonly #target: WriteTarget;
  readonly #fields: readonly Field[];
  readonly #signal: AbortSignal;
  readonly #files: { readonly path: string; readonly file: WritableFile }[] = [];
  #open: { readonly folder: string; readonly writer: BatchWriter } | undefined;
  #committed: number = 0;

  constructor(target: WriteTarget, fields: readonly Field[], signal: AbortSignal) {
    this.#target = target;
    this.#fields = fields;
    this.#signal = signal;
  }

  /** The writer of a subfolder, which is empty or ends with a slash. */
  async writerFor(folder: string): Promise<BatchWriter> {
    if (this.#open?.folder === folder) return this.#open.writer;
    await this.#finishOpen();
    const { fileSystem, format, options } = this.#target;
    const path = this.#pathIn(folder);
    if (!fileSystem.create) {
      throw new QuernError("io", "This file system is read-only", { file: displayLocation(path) });
    }
    const file = await fileSystem.create(path, this.#signal);
    this.#files.push({ path, file });
    this.#open = {
      folder,
      writer: await format.writer((bytes) => file.write(bytes), this.#fields, options, this.#signal),
    };
    return this.#open.writer;
  }

  async commit(): Promise<void> {
    await this.#finishOpen();
    this.#signal.throwIfAborted();
    for (const { file } of this.#files) {
      await file.commit();
      this.#committed++;
      await yieldToEventLoop();
    }
  }

  /** Takes back all that it can. The failure that led here is the one to report, so others are skipped. */
  async discard(): Promise<void> {
    for (const [i, { path, file }] of this.#files.entries()) {
      await (i < this.#committed ? this.#target.fileSystem.remove?.(path) : file.abort())?.catch(() => {});
    }
  }

  async #finishOpen(): Promise<void> {
    if (this.#open === undefined) return;
    await this.#open.writer.finish();
    await this.#files.at(-1)!.file.seal?.();
    this.#open = undefined;
  }

  #pathIn(folder: string): string {
    const { path, singleFile, format, options, extension = format.extension(options) } = this.#target;
    return singleFile ? path : `${path.replace(/\/?$/, "/")}${folder}${newFileName()}${extension}`;
  }
}

let lastStamp = 0;

/** Names sort by when they were made, so that a table gives its rows in the order they were inserted. */
function newFileName(): string {
  lastStamp = Math.max(lastStamp + 1, Date.now() * 1000);
  const random = Math.floor(Math.random() * 36 ** 8).toString(36).padStart(8, "0");
  return `part-${lastStamp.toString(36).padStart(11, "0")}-${random}`;
}
