// Writing rows to one file or to a folder of partitions. All files stay unseen until the last is complete.
import { messageOf, QuernError } from "../../common/errors.ts";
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
import { nameFiles, type RemainingFile, removeFiles } from "./remove_files.ts";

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
  /** The paths of the files that the new ones take the place of. */
  readonly replaces?: readonly string[];
}

/** Writes all of the batches or, if anything throws, none. Returns the number of rows. */
export async function writeFiles(
  target: WriteTarget,
  batches: AsyncIterable<Batch>,
  signal: AbortSignal,
): Promise<number> {
  const { fields, partitionBy, replaces = [] } = target;
  const stored = [...fields.keys()].filter((i) => target.keepPartitionColumns || !partitionBy.includes(i));
  for (const i of partitionBy) checkPartitionType(fields[i]);
  if (stored.length === 0) throw new QuernError("plan", "A file needs a column that is not a partition column");

  const files = new StagedFiles(target, stored.map((i) => fields[i]), signal);
  let rowCount = 0;
  let remaining: RemainingFile[];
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
    // The old files go last, and one goes first: while that is surely there, the new ones can still be taken back.
    remaining = await removeFiles(target.fileSystem, replaces.slice(0, 1));
    if (remaining[0]?.isConfirmed) throw remaining[0].error;
  } catch (error) {
    const left = await files.discard();
    if (left.length === 0 || !(error instanceof QuernError) || error === signal.reason) throw error;
    const hint = `Remove the new files that could not be taken back, if they exist: ${nameFiles(left)}.`;
    throw new QuernError(error.kind, error.reason, { ...error.details, hint });
  }
  remaining = remaining.concat(await removeFiles(target.fileSystem, replaces.slice(1)));
  if (remaining.length > 0) throw oldFilesRemain(remaining);
  return rowCount;
}

function oldFilesRemain(left: readonly RemainingFile[]): QuernError {
  const [{ error: cause }] = left;
  const why = cause instanceof QuernError ? cause.reason : messageOf(cause);
  return new QuernError("io", `The new rows are written, but some old files could not be removed: ${why}`, {
    cause,
    hint: `The table has their rows too. Run the statement again, or remove ${nameFiles(left)}.`,
  });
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
  #isCommitting: boolean = false;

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
      this.#isCommitting = true;
      await file.commit();
      this.#isCommitting = false;
      this.#committed++;
      await yieldToEventLoop();
    }
  }

  /** Takes back all that it can, and tells what it could not. */
  async discard(): Promise<RemainingFile[]> {
    const { fileSystem, singleFile } = this.#target;
    for (const { file } of this.#files.slice(this.#committed)) await file.abort().catch(() => {});
    // A file whose commit failed may be there, with only the reply lost. But a single file's name may be an older one's.
    const count = this.#committed + Number(this.#isCommitting && !singleFile);
    return removeFiles(fileSystem, this.#files.slice(0, count).map(({ path }) => path));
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
