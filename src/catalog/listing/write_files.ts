// Writing rows to one file or to a folder of partitions. All files stay unseen until the last is complete.
import { messageOf, QuernError } from "../../common/errors.ts";
import { type FileEncoding, type FileRows, storedOf } from "../../formats/file_rows.ts";
import type { BatchWriter, FileFormat } from "../../formats/format.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { FileSystem, WritableFile } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import { boundGarbage } from "../../runtime/garbage.ts";
import { checkPartitionType, partitionFolder } from "./partitions.ts";
import { nameFiles, type RemainingFile, removeFiles } from "./remove_files.ts";

/** Every byte of a file is garbage once written, so a large write is held to this much whatever the memory limit. */
const WRITING_BYTES = 2 ** 27;
const MANY_ROWS = 100_000;

/** Where and how rows are written. */
export interface WriteTarget {
  readonly fileSystem: FileSystem;
  /** The file itself, or else the folder that new files go in. */
  readonly path: string;
  readonly singleFile: boolean;
  readonly encoding: FileEncoding;
  /** What the names of new files end with, if not the format's own ending. */
  readonly extension?: string;
  /** Whether no rows make a file with no rows, instead of none. Partitions never do. */
  readonly writesEmptyFile: boolean;
  /** The paths of the files that the new ones take the place of. */
  readonly replaces?: readonly string[];
  /** Whether those of them stay whose folders get no new file. */
  readonly keepsOtherPartitions?: boolean;
}

/** Writes all of the rows or, if anything throws, none. Returns the number of rows. */
export async function writeFiles(
  target: WriteTarget,
  input: AsyncIterable<FileRows>,
  signal: AbortSignal,
): Promise<number> {
  const { encoding } = target;
  let { replaces = [] } = target;
  const keys = encoding.partitionBy.map((i) => encoding.fields[i]);
  for (const key of keys) checkPartitionType(key);
  if (storedOf(encoding.fields, encoding).length === 0) {
    throw new QuernError("plan", "A file needs a column that is not a partition column");
  }

  const files = new StagedFiles(target, await loadFormat(encoding.format), signal);
  let rowCount = 0;
  let remaining: RemainingFile[];
  try {
    if (target.writesEmptyFile && keys.length === 0) await files.writerFor("");
    for await (const { partition, rows } of input) {
      await yieldToEventLoop(signal);
      const writer = await files.writerFor(keys.map((key, k) => `${partitionFolder(key, partition[k])}/`).join(""));
      await ("columns" in rows ? writer.write(rows) : writer.append!(rows));
      rowCount += rows.length;
      if (rowCount >= MANY_ROWS) boundGarbage(WRITING_BYTES);
    }
    await files.commit();
    if (target.keepsOtherPartitions) replaces = files.neighboursAmong(replaces);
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

/** The files of one statement, of which only the last is open. */
class StagedFiles {
  readonly #target: WriteTarget;
  readonly #format: FileFormat;
  readonly #signal: AbortSignal;
  readonly #files: { readonly path: string; readonly file: WritableFile }[] = [];
  #open: { readonly folder: string; readonly writer: BatchWriter } | undefined;
  #committed: number = 0;
  #isCommitting: boolean = false;

  constructor(target: WriteTarget, format: FileFormat, signal: AbortSignal) {
    this.#target = target;
    this.#format = format;
    this.#signal = signal;
  }

  /** The writer of a subfolder, which is empty or ends with a slash. */
  async writerFor(folder: string): Promise<BatchWriter> {
    if (this.#open?.folder === folder) return this.#open.writer;
    await this.#finishOpen();
    const { fileSystem, encoding } = this.#target;
    const path = this.#pathIn(folder);
    if (!fileSystem.create) {
      throw new QuernError("io", "This file system is read-only", { file: displayLocation(path) });
    }
    const file = await fileSystem.create(path, this.#signal);
    this.#files.push({ path, file });
    const fields = storedOf(encoding.fields, encoding);
    const writer = await this.#format.writer((bytes) => file.write(bytes), fields, encoding.options, this.#signal);
    this.#open = { folder, writer };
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

  /** The paths that are in the same folder as a new file. */
  neighboursAmong(paths: readonly string[]): string[] {
    const folderOf = (path: string): string => path.slice(0, path.lastIndexOf("/"));
    const folders = new Set(this.#files.map(({ path }) => folderOf(path)));
    return paths.filter((path) => folders.has(folderOf(path)));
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
    const { path, singleFile, encoding, extension = this.#format.extension(encoding.options) } = this.#target;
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
