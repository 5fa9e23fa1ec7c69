import { isGranted } from "../runtime/host.ts";
import { explainFileError, isMissing, type LocalFiles, localFiles, type LocalStats } from "../runtime/local_files.ts";
import { bufferedFile } from "./buffered_file.ts";
import { checkRange, fileChanged } from "./errors.ts";
import type { FileInfo, FileSystem, FileSystemRecipe, ReadableFile, WritableFile } from "./file_system.ts";

/** The most that one system call is asked to move. */
const MAX_TRANSFER = 2 ** 30;

/** The machine's own files. */
export class LocalFileSystem implements FileSystem {
  readonly recipe: FileSystemRecipe = { kind: "local" };
  readonly #files: () => Promise<LocalFiles>;

  constructor(files: () => Promise<LocalFiles> = localFiles) {
    this.#files = files;
  }

  async stat(path: string): Promise<FileInfo | undefined> {
    const stats = statIfPresent(await this.#files(), path);
    return stats?.isFile() ? describe(path, stats) : undefined;
  }

  async *list(folder: string, signal?: AbortSignal, enter?: (subfolder: string) => boolean): AsyncGenerator<FileInfo> {
    const files = await this.#files();
    const root = statIfPresent(files, folder || ".");
    if (!root?.isDirectory()) return;
    const pending = [{ prefix: folder.replace(/([^/])$/, "$1/"), ancestors: [root.ino] }];
    for (let next; (next = pending.pop());) {
      signal?.throwIfAborted();
      const { prefix, ancestors } = next;
      for (const name of explained("read", prefix, () => files.readdirSync(prefix || "."))) {
        const path = prefix + name;
        const stats = statIfPresent(files, path);
        if (stats?.isFile()) yield describe(path, stats);
        // A link to a folder above would lead round for ever.
        else if (stats?.isDirectory() && !(stats.ino && ancestors.includes(stats.ino)) && (enter?.(path) ?? true)) {
          pending.push({ prefix: `${path}/`, ancestors: [...ancestors, stats.ino] });
        }
      }
    }
  }

  async open(file: FileInfo, signal?: AbortSignal): Promise<ReadableFile> {
    const files = await this.#files();
    return explained("read", file.path, () => new LocalReader(files, file, signal));
  }

  async create(path: string): Promise<WritableFile> {
    const files = await this.#files();
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    const temporary = `${folder}.quern-${crypto.randomUUID()}.tmp`;
    const mayRename = isGranted({ name: "write", path: temporary }) && isGranted({ name: "read", path: temporary });
    if (!mayRename && isGranted({ name: "write", path })) {
      // Deno has granted this one file, so no other may be made beside it. The old data lasts until the commit.
      return bufferedFile((bytes) => explained("write", path, () => overwrite(files, folder, path, bytes)));
    }
    return explained("write", path, () => new LocalWriter(files, folder, temporary, path));
  }

  async remove(path: string): Promise<void> {
    const files = await this.#files();
    try {
      files.unlinkSync(path);
    } catch (error) {
      if (!isMissing(error)) throw explainFileError(error, "write", path);
    }
  }
}

class LocalReader implements ReadableFile {
  readonly path: string;
  readonly size: number;
  readonly version: string;
  readonly signal: AbortSignal | undefined;
  readonly #files: LocalFiles;
  #descriptor: number | undefined;

  constructor(files: LocalFiles, { path, size, version }: FileInfo, signal: AbortSignal | undefined) {
    this.path = path;
    this.size = size;
    this.version = version;
    this.signal = signal;
    this.#files = files;
    this.#descriptor = files.openSync(path, "r");
    try {
      if (versionOf(files.fstatSync(this.#descriptor)) !== version) throw fileChanged(path);
    } catch (error) {
      files.closeSync(this.#descriptor);
      throw error;
    }
  }

  // deno-lint-ignore require-await -- a failure must be a rejection
  async read(offset: number, length: number, target?: Uint8Array): Promise<Uint8Array> {
    checkRange(this, offset, length);
    target ??= new Uint8Array(length);
    this.readSync(offset, target);
    return target;
  }

  readSync(offset: number, target: Uint8Array): void {
    checkRange(this, offset, target.length);
    explained("read", this.path, () => {
      if (this.#descriptor === undefined) throw new Error("it has been closed");
      for (let done = 0; done < target.length;) {
        const wanted = Math.min(target.length - done, MAX_TRANSFER);
        const count = this.#files.readSync(this.#descriptor, target, done, wanted, offset + done);
        if (count === 0) throw fileChanged(this.path);
        done += count;
      }
    });
  }

  // deno-lint-ignore require-await -- a failure must be a rejection
  async close(): Promise<void> {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) explained("read", this.path, () => this.#files.closeSync(descriptor));
  }
}

/** Writes under a hidden name, which listings skip, and renames on commit. */
class LocalWriter implements WritableFile {
  readonly #files: LocalFiles;
  readonly #temporary: string;
  readonly #path: string;
  #descriptor: number | undefined;

  constructor(files: LocalFiles, folder: string, temporary: string, path: string) {
    this.#files = files;
    this.#temporary = temporary;
    this.#path = path;
    // A private file stays private when it is replaced.
    const older = isGranted({ name: "read", path }) ? statIfPresent(files, path) : undefined;
    this.#descriptor = openInFolder(files, folder, temporary, "wx", older?.isFile() ? older.mode & 0o777 : undefined);
  }

  // deno-lint-ignore require-await -- a failure must be a rejection
  async write(bytes: Uint8Array): Promise<void> {
    explained("write", this.#path, () => {
      if (this.#descriptor === undefined) throw new Error("it has been closed");
      writeAll(this.#files, this.#descriptor, bytes);
    });
  }

  // deno-lint-ignore require-await -- a failure must be a rejection
  async seal(): Promise<void> {
    explained("write", this.#path, () => this.#close());
  }

  async commit(): Promise<void> {
    try {
      this.#close();
      this.#files.renameSync(this.#temporary, this.#path);
    } catch (error) {
      await this.abort();
      throw explainFileError(error, "write", this.#path);
    }
  }

  abort(): Promise<void> {
    for (const step of [() => this.#close(), () => this.#files.unlinkSync(this.#temporary)]) {
      try {
        step();
      } catch {
        // The failure that led here is the one to report.
      }
    }
    return Promise.resolve();
  }

  #close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) this.#files.closeSync(descriptor);
  }
}

/** Makes the folder only if it proves missing, since Deno would ask for a permission to look. */
function openInFolder(files: LocalFiles, folder: string, path: string, flags: string, mode?: number): number {
  try {
    return files.openSync(path, flags, mode);
  } catch (error) {
    if (!isMissing(error) || folder === "") throw error;
    files.mkdirSync(folder, { recursive: true });
    return files.openSync(path, flags, mode);
  }
}

function overwrite(files: LocalFiles, folder: string, path: string, bytes: Uint8Array): void {
  const descriptor = openInFolder(files, folder, path, "w");
  try {
    writeAll(files, descriptor, bytes);
  } finally {
    files.closeSync(descriptor);
  }
}

function writeAll(files: LocalFiles, descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    done += files.writeSync(descriptor, bytes, done, Math.min(bytes.length - done, MAX_TRANSFER));
  }
}

function statIfPresent(files: LocalFiles, path: string): LocalStats | undefined {
  try {
    return files.statSync(path);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw explainFileError(error, "read", path);
  }
}

function describe(path: string, stats: LocalStats): FileInfo {
  return { path, size: stats.size, version: versionOf(stats) };
}

function versionOf({ ino, size, mtimeMs }: LocalStats): string {
  return `${ino}-${size}-${mtimeMs}`;
}

function explained<Result>(action: "read" | "write", path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw explainFileError(error, action, path);
  }
}
