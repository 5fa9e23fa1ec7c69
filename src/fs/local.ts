import { isGranted } from "../runtime/host.ts";
import { explainFileError, isMissing, type LocalFiles, localFiles, type LocalStats } from "../runtime/local_files.ts";
import { bufferedFile } from "./buffered_file.ts";
import { checkRange, fileChanged } from "./errors.ts";
import type { FileInfo, FileSystem, FileSystemRecipe, ReadableFile, WritableFile } from "./file_system.ts";
import { lookAt, realPath } from "./real_path.ts";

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

  async pipe(path: string): Promise<((signal: AbortSignal) => AsyncIterable<Uint8Array>) | undefined> {
    const { readPipe, STANDARD_INPUT } = await import("../runtime/pipes.ts");
    const stats = path === STANDARD_INPUT ? undefined : statIfPresent(await this.#files(), path);
    const isPipe = path === STANDARD_INPUT || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
    return isPipe ? (signal) => readPipe(path, signal) : undefined;
  }

  async create(path: string): Promise<WritableFile> {
    const files = await this.#files();
    return explained("write", path, () => {
      const older = isGranted({ name: "read", path }) ? statIfPresent(files, path) : undefined;
      const isDevice = older !== undefined && !older.isFile() && !older.isDirectory();
      const target = isDevice ? undefined : renameTarget(files, path);
      if (target !== undefined) return new LocalWriter(files, path, target, older);
      // The old data lasts until the commit.
      return bufferedFile((bytes) => explained("write", path, () => overwrite(files, path, bytes)));
    });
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
  /** As the user gave it, for messages. */
  readonly #path: string;
  readonly #target: string;
  #descriptor: number | undefined;

  constructor(files: LocalFiles, path: string, target: string, older: LocalStats | undefined) {
    this.#files = files;
    this.#temporary = temporaryBeside(target);
    this.#path = path;
    this.#target = target;
    // A private file is not open to others even for a moment.
    this.#descriptor = openInFolder(files, this.#temporary, "wx", older?.isFile() ? older.mode & 0o700 : undefined);
    if (older?.isFile()) copyAccess(files, older, this.#temporary);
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
      this.#files.renameSync(this.#temporary, this.#target);
    } catch (error) {
      await this.abort();
      throw explainFileError(error, "write", this.#path);
    }
  }

  abort(): Promise<void> {
    // The failure that led here is the one to report.
    attemptEach(() => this.#close(), () => this.#files.unlinkSync(this.#temporary));
    return Promise.resolve();
  }

  #close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) this.#files.closeSync(descriptor);
  }
}

/**
 * The name that a finished file takes: that of the file behind any links, so that they stay. Undefined if it must be
 * written in place, as when Deno has granted this one file and no other may be made beside it.
 */
function renameTarget(files: LocalFiles, path: string): string | undefined {
  const mayRenameTo = (target: string): boolean =>
    (["read", "write"] as const).every((name) => isGranted({ name, path: temporaryBeside(target) }));
  const real = realPath(files, path);
  if (real && mayRenameTo(real)) return real;
  if (lookAt(files, path)?.isSymbolicLink()) return undefined;
  // With no grant at all, the attempt fails at once and names the flag.
  return mayRenameTo(path) || !isGranted({ name: "write", path }) ? path : undefined;
}

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

function temporaryBeside(path: string): string {
  return `${folderOf(path)}.quern-${crypto.randomUUID()}.tmp`;
}

/** As `chown` is told to leave the owner alone. */
const SAME_OWNER = -1;

/** Gives a new file the group, owner and mode of an older one, each where the system allows it. */
function copyAccess(files: LocalFiles, { uid, gid, mode }: LocalStats, path: string): void {
  attemptEach(
    () => files.chownSync(path, SAME_OWNER, gid),
    () => files.chmodSync(path, mode & 0o777),
    () => files.chownSync(path, uid, gid),
  );
}

function attemptEach(...steps: (() => void)[]): void {
  for (const step of steps) {
    try {
      step();
    } catch {
      // The later steps are still worth taking.
    }
  }
}

/** Makes the folder only if it proves missing, since Deno would ask for a permission to look. */
function openInFolder(files: LocalFiles, path: string, flags: string, mode?: number): number {
  const folder = folderOf(path);
  try {
    return files.openSync(path, flags, mode);
  } catch (error) {
    if (!isMissing(error) || folder === "") throw error;
    files.mkdirSync(folder, { recursive: true });
    return files.openSync(path, flags, mode);
  }
}

function overwrite(files: LocalFiles, path: string, bytes: Uint8Array): void {
  const descriptor = openInFolder(files, path, "w");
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
