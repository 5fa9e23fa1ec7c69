// Queries' folders in the origin's private file system. A folder is in use for as long as a lock of its name is held,
// and the browser frees the locks of a tab that closes or crashes.

export interface SyncHandle {
  read(target: Uint8Array, options: { at: number }): number;
  write(bytes: Uint8Array, options: { at: number }): number;
  close(): void;
}

export interface Folder {
  keys(): AsyncIterable<string>;
  getDirectoryHandle(name: string, options: { create: boolean }): Promise<Folder>;
  getFileHandle(name: string, options: { create: boolean }): Promise<{ createSyncAccessHandle(): Promise<SyncHandle> }>;
  removeEntry(name: string, options: { recursive: boolean }): Promise<void>;
}

interface Browser {
  readonly storage: { getDirectory(): Promise<Folder> };
  readonly locks: {
    request(name: string, options: { ifAvailable?: boolean }, use: (lock: object | null) => unknown): Promise<unknown>;
  };
}

const SPILL_FOLDER = /^quern-spill-[\da-f]{16}$/;

function browser(): Browser {
  return navigator as unknown as Browser;
}

/** Whether the runtime has all that spilling to this file system takes. A private window may still deny it. */
export function mayHaveOriginFiles(): boolean {
  return typeof Worker === "function" && typeof browser().storage?.getDirectory === "function" && "locks" in browser();
}

/** The folder at a path from the root. */
export async function openFolder(path: string, create: boolean): Promise<Folder> {
  let folder = await browser().storage.getDirectory();
  for (const name of path.split("/")) {
    if (name !== "" && name !== ".") folder = await folder.getDirectoryHandle(name, { create });
  }
  return folder;
}

/** Marks a query's folder as in use, until the function that it gives is called. */
export function lockFolder(name: string): Promise<() => void> {
  return new Promise((resolve, reject) => {
    browser().locks.request(name, {}, () => new Promise<void>((release) => resolve(release))).catch(reject);
  });
}

/** Removes the queries' folders within `parent` that closed tabs left behind. What it cannot waits for the next time. */
export async function removeAbandoned(parent: string): Promise<void> {
  try {
    const folder = await openFolder(parent, false);
    const names: string[] = [];
    for await (const name of folder.keys()) if (SPILL_FOLDER.test(name)) names.push(name);
    const remove = (name: string): Promise<unknown> =>
      browser().locks.request(name, { ifAvailable: true }, (lock) => {
        return lock && folder.removeEntry(name, { recursive: true });
      });
    await Promise.allSettled(names.map(remove));
  } catch {
    // A parent that is not there holds nothing.
  }
}
