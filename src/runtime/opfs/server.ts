// Runs in the storage worker. Only a worker can have a synchronous handle on a file, and only one may at a time, so
// this one holds the spill files of all threads.
import { messageOf } from "../../common/errors.ts";
import { type Folder, lockFolder, openFolder, removeAbandoned, type SyncHandle } from "./folders.ts";
import type { SpillReply, SpillRequest } from "./protocol.ts";

interface QueryFolder {
  readonly parent: Folder;
  readonly folder: Folder;
  readonly files: Map<string, SyncHandle>;
  readonly unlock: () => void;
}

/** By path. */
const folders = new Map<string, QueryFolder>();

/** The folders in which a write has failed, so that what they hold cannot be trusted. */
const failures = new Map<string, unknown>();

let queue: Promise<void> = Promise.resolve();

export function serveSpills(port: MessagePort): void {
  port.onmessage = ({ data }: MessageEvent<SpillRequest>) => {
    queue = queue.then(async () => {
      const reply: SpillReply = await perform(data).then((bytes) => ({ bytes }), (error) => ({
        failure: error?.name === "QuotaExceededError" ? "the origin's storage is full" : messageOf(error),
      }));
      port.postMessage(reply, reply.bytes ? [reply.bytes.buffer as ArrayBuffer] : []);
    });
  };
}

async function perform(request: SpillRequest): Promise<Uint8Array | undefined> {
  const [parent, name] = splitPath(request.path);
  if (request.kind === "remove") {
    failures.delete(request.path);
    await (folders.has(request.path) ? removeFolder(request.path) : removeFile(parent, name));
    return undefined;
  }
  if (failures.has(parent)) throw failures.get(parent);
  try {
    if (request.kind === "read") return read(parent, name, request.position, request.length);
    await write(parent, name, request.position, request.bytes);
    return undefined;
  } catch (error) {
    failures.set(parent, error);
    throw error;
  }
}

function read(parent: string, name: string, at: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  const count = folders.get(parent)?.files.get(name)?.read(bytes, { at });
  if (count !== length) throw new Error("a file is shorter than what was written");
  return bytes;
}

async function write(parent: string, name: string, at: number, bytes: Uint8Array): Promise<void> {
  const { folder, files } = folders.get(parent) ?? await createFolder(parent);
  if (!files.has(name)) {
    files.set(name, await (await folder.getFileHandle(name, { create: true })).createSyncAccessHandle());
  }
  if (files.get(name)!.write(bytes, { at }) !== bytes.length) throw new Error("the origin's storage is full");
}

async function createFolder(path: string): Promise<QueryFolder> {
  const [parentPath, name] = splitPath(path);
  await removeAbandoned(parentPath);
  const parent = await openFolder(parentPath, true);
  const unlock = await lockFolder(name);
  try {
    const folder = await parent.getDirectoryHandle(name, { create: true });
    return folders.set(path, { parent, folder, files: new Map(), unlock }).get(path)!;
  } catch (error) {
    unlock();
    throw error;
  }
}

async function removeFolder(path: string): Promise<void> {
  const { parent, files, unlock } = folders.get(path)!;
  folders.delete(path);
  for (const file of files.values()) file.close();
  await parent.removeEntry(splitPath(path)[1], { recursive: true }).finally(unlock);
}

/** A worker may free its file after the query's folder has gone. */
async function removeFile(parent: string, name: string): Promise<void> {
  const query = folders.get(parent);
  if (!query?.files.has(name)) return;
  query.files.get(name)!.close();
  query.files.delete(name);
  await query.folder.removeEntry(name, { recursive: false });
}

function splitPath(path: string): [parent: string, name: string] {
  const slash = path.lastIndexOf("/");
  return [path.slice(0, slash), path.slice(slash + 1)];
}
