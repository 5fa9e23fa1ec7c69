// Holds a user's own file system to the interface: whatever it throws is an `io` error, and it cannot outlast a signal.
import { messageOf, QuernError } from "../common/errors.ts";
import { isInstance, ownBytes } from "../common/realms.ts";
import { untilAborted } from "../common/until_aborted.ts";
import { checkRange } from "./errors.ts";
import type { FileInfo, FileSystem, ReadableFile, WritableFile } from "./file_system.ts";
import { displayLocation } from "./location.ts";

export function adoptFileSystem(foreign: FileSystem): FileSystem {
  async function* list(
    folder: string,
    signal?: AbortSignal,
    enter?: (path: string) => boolean,
    isSelective?: boolean,
  ): AsyncGenerator<FileInfo> {
    try {
      for await (const file of foreign.list!(folder, signal, enter, isSelective)) yield checkedInfo(file);
    } catch (error) {
      throw failure(error, folder, signal);
    }
  }
  const stat = async (path: string, signal?: AbortSignal): Promise<FileInfo | undefined> => {
    const file = await foreign.stat(path, signal);
    return file ? checkedInfo(file) : undefined;
  };
  const open = async (file: FileInfo, signal?: AbortSignal): Promise<ReadableFile> => {
    const opening = attempt(file.path, undefined, () => foreign.open(file, signal));
    return adoptReadable(file, await orDiscard(opening, signal, (late) => late.close()), signal);
  };
  const create = async (path: string, signal?: AbortSignal): Promise<WritableFile> => {
    const creating = attempt(path, undefined, () => foreign.create!(path, signal));
    return adoptWritable(path, await orDiscard(creating, signal, (late) => late.abort()), signal);
  };
  return {
    stat: (path, signal) => attempt(path, signal, () => stat(path, signal)),
    open,
    isRemote: foreign.isRemote,
    directAccess: foreign.directAccess,
    list: foreign.list && list,
    create: foreign.create && create,
    remove: foreign.remove && ((path) => attempt(path, undefined, () => foreign.remove!(path))),
  };
}

function adoptReadable(info: FileInfo, file: ReadableFile, signal: AbortSignal | undefined): ReadableFile {
  const read = async (offset: number, length: number, target?: Uint8Array): Promise<Uint8Array> => {
    checkRange(info, offset, length);
    // It is not shown the target: after a cancellation, that memory may be another query's.
    const bytes = await attempt(info.path, signal, () => file.read(offset, length));
    if (!isInstance(bytes, Uint8Array) || bytes.length !== length) {
      throw failure(`a read of ${length} bytes did not give a Uint8Array of that length`, info.path, undefined);
    }
    target?.set(bytes);
    return target ?? new Uint8Array(bytes);
  };
  return {
    ...info,
    mergeGap: file.mergeGap,
    signal,
    read,
    close: () => attempt(info.path, undefined, () => file.close()),
  };
}

function adoptWritable(path: string, file: WritableFile, signal: AbortSignal | undefined): WritableFile {
  return {
    // It gets a copy, in case it keeps the bytes: their memory is used again.
    write: (bytes) => attempt(path, signal, () => file.write(new Uint8Array(bytes))),
    seal: file.seal && (() => attempt(path, signal, () => file.seal!())),
    commit: () => attempt(path, undefined, () => file.commit()),
    abort: () => attempt(path, undefined, () => file.abort()),
  };
}

function checkedInfo({ path, size, version, contents }: FileInfo): FileInfo {
  if (typeof path === "string" && Number.isSafeInteger(size) && size >= 0 && typeof version === "string") {
    return { path, size, version, ...isInstance(contents, Uint8Array) && { contents: ownBytes(contents) } };
  }
  throw new Error("a file must be described by a path, a size and a version");
}

/** What arrives after the signal has fired is no longer wanted, but must be let go of. */
async function orDiscard<Handle>(
  coming: Promise<Handle>,
  signal: AbortSignal | undefined,
  discard: (late: Handle) => Promise<void>,
): Promise<Handle> {
  try {
    return await (signal ? untilAborted(coming, signal) : coming);
  } catch (error) {
    coming.then(discard).catch(() => {});
    signal?.throwIfAborted();
    throw error;
  }
}

async function attempt<Result>(
  path: string,
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await (signal ? untilAborted(Promise.resolve(work()), signal) : work());
  } catch (error) {
    throw failure(error, path, signal);
  }
}

function failure(cause: unknown, path: string, signal: AbortSignal | undefined): unknown {
  if (signal?.aborted) return signal.reason;
  if (cause instanceof QuernError) return cause;
  return new QuernError("io", `The file system failed: ${messageOf(cause)}`, { file: displayLocation(path), cause });
}
