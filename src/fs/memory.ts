// deno-lint-ignore-file require-await -- the interface is asynchronous, and a failure must be a rejection
import {
  checkArity,
  checkArityOfMethods,
  checkFlags,
  checkObject,
  checkSignal,
  checkText,
} from "../common/arguments.ts";
import { messageOf, QuernError } from "../common/errors.ts";
import { isInstance, ownBytes } from "../common/realms.ts";
import { hasLocalFiles } from "../runtime/host.ts";
import { bufferedFile } from "./buffered_file.ts";
import { checkRange, fileChanged, fileMissing } from "./errors.ts";
import type { FileInfo, FileSystem, FileSystemRecipe, ReadableFile, WritableFile } from "./file_system.ts";

/** What a file in memory can be made from. Text is stored as UTF-8. */
export type FileContents = Uint8Array | ArrayBuffer | Blob | string;

/** Plain data. */
export interface StoredFile {
  readonly contents: Uint8Array | Blob;
  readonly size: number;
  readonly version: string;
}

/** Shared by all instances, so that one put in another's place never seems to hold the same file. */
let lastVersion = 0;

/**
 * Files held as bytes or Blobs. The scheme is no part of a name: registered at `mem://`, the file `data/a.csv` is
 * `mem://data/a.csv`.
 *
 * @example Get the bytes that a query wrote
 * ```ts
 * import assert from "node:assert/strict";
 * import { MemoryFileSystem, SessionContext } from "quern";
 *
 * const [ctx, files] = [new SessionContext(), new MemoryFileSystem()];
 * ctx.registerFileSystem("mem://", files);
 * await ctx.sql("COPY (SELECT 25 AS kg) TO 'mem://sacks.csv'");
 * assert.equal(new TextDecoder().decode(await files.get("sacks.csv")), "kg\n25\n");
 * ```
 */
export class MemoryFileSystem implements FileSystem {
  readonly #files: Map<string, StoredFile> = new Map();
  /**
   * Only in a browser, where large files have no other place, do workers read these.
   *
   * @internal
   */
  readonly recipe?: FileSystemRecipe;

  /**
   * Makes a file system.
   *
   * @param files The contents of the files that it starts with, by their paths.
   */
  constructor(files: Readonly<Record<string, FileContents>> = {}) {
    checkArity("new MemoryFileSystem", arguments, 1);
    checkObject(files, "files");
    if (!hasLocalFiles() && new.target === MemoryFileSystem) this.recipe = { kind: "memory", options: this.#files };
    for (const [path, contents] of Object.entries(files)) this.set(path, contents);
  }

  /**
   * Adds or replaces a file. Bytes are not copied, and must not change afterwards.
   *
   * @param path The file's path.
   * @param source Its bytes, a `Blob`, or text to store as UTF-8.
   */
  set(path: string, source: FileContents): void {
    const contents = storable(source, path);
    const size = contents instanceof Uint8Array ? contents.length : contents.size;
    this.#files.set(nameOf(path), { contents, size, version: `memory-${++lastVersion}` });
  }

  /**
   * Reads a whole file, such as one that a query wrote.
   *
   * @param path The file's path.
   * @returns Its bytes, or undefined if there is none.
   */
  async get(path: string): Promise<Uint8Array | undefined> {
    const contents = this.#files.get(nameOf(path))?.contents;
    if (isInstance(contents, Blob)) return new Uint8Array(await contents.arrayBuffer());
    // A browser's workers may have had it moved to shared memory, which much of the platform refuses.
    return !this.recipe || contents?.buffer instanceof ArrayBuffer ? contents : contents?.slice();
  }

  /**
   * Looks up a file.
   *
   * @param path The file's path.
   * @param signal Stops the work.
   * @returns Its size and version, or undefined if there is none.
   */
  async stat(path: string, signal?: AbortSignal): Promise<FileInfo | undefined> {
    checkSignal(signal);
    return statStored(this.#files, path);
  }

  /**
   * Lists the files under a folder, at any depth.
   *
   * @param folder The folder's path.
   * @param signal Stops the work.
   * @param enter Tells whether a subfolder is wanted.
   * @param isSelective A hint that `enter` refuses much. Here it is always asked, since that costs no request.
   * @returns Each file, with a path that begins with `folder`.
   */
  async *list(
    folder: string,
    signal?: AbortSignal,
    enter?: (subfolder: string) => boolean,
    isSelective?: boolean,
  ): AsyncGenerator<FileInfo> {
    checkText(folder, "A path");
    checkSignal(signal);
    if (enter !== undefined && typeof enter !== "function") throw new QuernError("config", "enter must be a function");
    checkFlags({ isSelective }, "isSelective");
    const parent = folder.replace(/([^/])$/, "$1/");
    const prefix = nameOf(parent);
    for (const [name, { size, version }] of [...this.#files]) {
      if (!name.startsWith(prefix)) continue;
      const path = parent + name.slice(prefix.length);
      const slashes = [...path.matchAll(/\//g)].filter(({ index }) => index >= parent.length);
      if (slashes.every(({ index }) => enter?.(path.slice(0, index)) ?? true)) yield { path, size, version };
    }
  }

  /**
   * Opens a file, unless it has changed since it was listed.
   *
   * @param file What `stat` or `list` gave.
   * @param signal Stops the work.
   * @returns The open file.
   */
  async open(file: FileInfo, signal?: AbortSignal): Promise<ReadableFile> {
    checkSignal(signal);
    return openStored(this.#files, file, signal);
  }

  /**
   * Starts a file, which appears when it is committed.
   *
   * @param path The file's path.
   * @param signal Stops the work.
   * @returns The file to write to.
   */
  async create(path: string, signal?: AbortSignal): Promise<WritableFile> {
    checkText(path, "A path");
    checkSignal(signal);
    return bufferedFile((bytes) => this.set(path, bytes));
  }

  /**
   * Deletes a file, if there is one.
   *
   * @param path The file's path.
   */
  async remove(path: string): Promise<void> {
    this.#files.delete(nameOf(path));
  }
}

checkArityOfMethods(MemoryFileSystem.prototype, { stat: 2, list: 4, open: 2, create: 2 });

export function nameOf(path: string): string {
  checkText(path, "A path");
  return path.replace(/^([a-z][a-z\d+.-]*:\/\/)?\/*/i, "");
}

function storable(source: FileContents, file: string): Uint8Array | Blob {
  if (typeof source === "string") return ownBytes(new TextEncoder().encode(source));
  if (isInstance(source, ArrayBuffer)) return new Uint8Array(source);
  if (isInstance(source, Uint8Array)) return ownBytes(source);
  if (isInstance(source, Blob)) return source;
  throw new QuernError("config", "A file in memory must be a Uint8Array, an ArrayBuffer, a Blob or a string", { file });
}

export function statStored(files: ReadonlyMap<string, StoredFile>, path: string): FileInfo | undefined {
  const file = files.get(nameOf(path));
  return file && { path, size: file.size, version: file.version };
}

export function openStored(files: ReadonlyMap<string, StoredFile>, file: FileInfo, signal?: AbortSignal): ReadableFile {
  const stored = files.get(nameOf(file?.path));
  if (stored === undefined) throw fileMissing(file.path);
  if (stored.version !== file.version) throw fileChanged(file.path);
  const { contents } = stored;
  return { ...contents instanceof Uint8Array ? openBytes(file, contents) : openBlob(file, contents), signal };
}

function openBytes(file: FileInfo, bytes: Uint8Array): ReadableFile {
  const readSync = (offset: number, target: Uint8Array): void => {
    checkRange(file, offset, target.length);
    target.set(bytes.subarray(offset, offset + target.length));
  };
  return {
    ...file,
    readSync,
    async read(offset: number, length: number, target?: Uint8Array): Promise<Uint8Array> {
      checkRange(file, offset, length);
      target ??= new Uint8Array(length);
      readSync(offset, target);
      return target;
    },
    close: () => Promise.resolve(),
  };
}

/** Reads a Blob by slices. */
export function openBlob(file: FileInfo, blob: Blob): ReadableFile {
  return {
    ...file,
    mergeGap: 64 * 1024,
    async read(offset: number, length: number, target?: Uint8Array): Promise<Uint8Array> {
      checkRange(file, offset, length);
      const buffer = await blob.slice(offset, offset + length).arrayBuffer().catch((cause: unknown) => {
        throw new QuernError("io", `Cannot read the Blob: ${messageOf(cause)}`, { file: file.path, cause });
      });
      target?.set(new Uint8Array(buffer));
      return target ?? new Uint8Array(buffer);
    },
    close: () => Promise.resolve(),
  };
}
