// What inspecting a table's files found, kept for as long as each file stays as it was.
import { QuernError } from "../../common/errors.ts";
import type { Agreement, FileFormat, FileSummary } from "../../formats/format.ts";
import { decodedFileOf } from "../../fs/errors.ts";
import type { FileInfo, FileSystem } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import { openFile } from "../../fs/open_file.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import type { Field } from "../../types/data_type.ts";

/** The most files that one table has open at once while it inspects them or cuts them into parts. */
export const MAX_OPEN_FILES = 16;

/** Summaries by path, all made with the same format and options. */
export type SummaryCache = Map<string, Inspection>;

interface Inspection {
  /** As the file was listed. */
  readonly size: number;
  readonly version: string;
  readonly summary: FileSummary;
  /** The file as it must be opened, if that is not as it was listed. */
  readonly decoded?: FileInfo;
  /** Whether all of the file was its sample. */
  readonly isResampled?: boolean;
}

/** Inspects the files of one table. */
export class Summaries {
  /** Grows whenever a file is inspected. */
  inspectionCount: number = 0;
  readonly #known: SummaryCache;
  readonly #format: FileFormat;
  readonly #options: unknown;
  readonly #declared: readonly Field[] | undefined;
  #agreement: Agreement | undefined;
  readonly #conformed: WeakMap<FileSummary, FileSummary> = new WeakMap();

  constructor(format: FileFormat, options: unknown, declared?: readonly Field[], known: SummaryCache = new Map()) {
    this.#known = known;
    this.#format = format;
    this.#options = options;
    this.#declared = declared;
  }

  /** The summary of this version of the file, if it has been inspected. */
  peek({ path, version, size }: FileInfo): FileSummary | undefined {
    const known = this.#known.get(path);
    return known?.version === version && known.size === size ? this.#inTable(known.summary) : undefined;
  }

  async get(fileSystem: FileSystem, info: FileInfo, signal?: AbortSignal): Promise<FileSummary> {
    const known = this.peek(info);
    if (known) return known;
    // Local files are read without waiting, so nothing else here lets timers fire.
    await yieldToEventLoop(signal);
    let decoded: FileInfo | undefined;
    const summary = await this.#inspect(fileSystem, info, signal).catch((error: unknown) => {
      decoded = decodedFileOf(error);
      if (decoded === undefined) throw error;
      return this.#inspect(fileSystem, decoded, signal);
    });
    this.#known.set(info.path, { size: info.size, version: info.version, summary, decoded });
    this.inspectionCount++;
    return this.#inTable(summary);
  }

  /** From now on, what a file leaves open is settled by those of `files` that have been inspected. */
  agree(files: readonly FileInfo[]): void {
    if (files.length > 1) {
      this.#agreement = this.#format.agree?.(files.flatMap((info) => this.peek(info) ?? []), this.#options);
    }
  }

  #inTable(summary: FileSummary): FileSummary {
    if (this.#agreement === undefined) return summary;
    if (!this.#conformed.has(summary)) this.#conformed.set(summary, this.#agreement.conform(summary));
    return this.#conformed.get(summary)!;
  }

  /** Inspects a file again with all of it as the sample. False where the options or the format rule that out. */
  async resample(fileSystem: FileSystem, info: FileInfo, signal: AbortSignal): Promise<boolean> {
    const options = this.#format.withWholeSample?.(this.#options);
    const known = this.#known.get(info.path);
    if (options === undefined || known === undefined) return false;
    if (known.isResampled) return true;
    const summary = await this.#inspect(fileSystem, this.fileToOpen(info), signal, options);
    this.#known.set(info.path, { ...known, summary, isResampled: true });
    return true;
  }

  /** What to open to read a listed file that has been inspected. */
  fileToOpen(info: FileInfo): FileInfo {
    return (this.peek(info) && this.#known.get(info.path)!.decoded) ?? info;
  }

  async #inspect(
    fileSystem: FileSystem,
    info: FileInfo,
    signal: AbortSignal | undefined,
    options: unknown = this.#options,
  ): Promise<FileSummary> {
    const file = await openFile(fileSystem, info, signal);
    try {
      return await this.#format.inspect(file, options, this.#declared);
    } catch (error) {
      throw error instanceof QuernError && error !== signal?.reason
        ? error.with({ file: displayLocation(info.path) })
        : error;
    } finally {
      await file.close();
    }
  }

  /** Forgets the files that are gone. */
  keepOnly(files: readonly FileInfo[]): void {
    if (this.#known.size <= files.length) return;
    const paths = new Set(files.map(({ path }) => path));
    for (const path of this.#known.keys()) if (!paths.has(path)) this.#known.delete(path);
  }
}
