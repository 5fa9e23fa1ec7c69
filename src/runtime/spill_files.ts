// Private temporary files, written and read synchronously by whichever thread needs them.
import { messageOf, QuernError } from "../common/errors.ts";
import type { Pausing } from "../common/pausing.ts";
import { builtinModule } from "./builtin_module.ts";

/** A thread's way to the spill files, which all threads share. */
export interface SpillFiles {
  /** At position 0 it makes the file, and its folder. The caller may reuse the bytes at once. */
  write(path: string, position: number, bytes: Uint8Array): void;
  /** Starts to fill `target`. The work must be run with its pauses, since it may wait in them. */
  read(path: string, position: number, target: Uint8Array): Pausing<void>;
  /** Removes a file or a folder. It never throws. */
  remove(path: string): void;
  /** Something to await before other threads can see what this one has done. It never rejects. */
  flush(): Promise<unknown> | undefined;
}

export const LOCAL_SPILL_FILES: SpillFiles = {
  write: (path, position, bytes) => writeSpill(path, position, [bytes]),
  // deno-lint-ignore require-yield -- the read is synchronous
  *read(path, position, target) {
    readSpill(path, position, target);
  },
  remove: removeSpill,
  flush: () => undefined,
};

/** The part of `node:fs` that spilling uses. */
interface Files {
  mkdirSync(path: string, options: { recursive: true; mode: number }): unknown;
  openSync(path: string, flags: string, mode?: number): number;
  writeSync(descriptor: number, bytes: Uint8Array, offset: number, length: number, position: number): number;
  readSync(descriptor: number, bytes: Uint8Array, offset: number, length: number, position: number): number;
  closeSync(descriptor: number): void;
  rmSync(path: string, options: { recursive: true; force: true }): void;
}

const OWNER_ONLY_FOLDER = 0o700;
const OWNER_ONLY_FILE = 0o600;

function files(): Files {
  return builtinModule<Files>("fs")!;
}

/** Opens a file only for as long as `work` takes, so that no failure can leak a handle. */
function withFile(path: string, flags: string, work: (descriptor: number) => void): void {
  try {
    if (flags === "wx") {
      files().mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true, mode: OWNER_ONLY_FOLDER });
    }
    const descriptor = files().openSync(path, flags, OWNER_ONLY_FILE);
    try {
      work(descriptor);
    } finally {
      files().closeSync(descriptor);
    }
  } catch (cause) {
    const { code } = cause as { code?: string };
    const kind = code === "ENOSPC" || code === "EDQUOT" ? "resources" : "io";
    throw new QuernError(kind, `Cannot ${flags === "r" ? "read" : "write"} a spill file: ${messageOf(cause)}`, {
      file: path,
      option: "tempDirectory",
      hint: "Set tempDirectory to a writable folder with room, or raise memoryLimit.",
      cause,
    });
  }
}

/** Writes pieces one after another from `position`. At position 0 it makes the file, and its folder. */
export function writeSpill(path: string, position: number, pieces: Iterable<Uint8Array>): void {
  withFile(path, position === 0 ? "wx" : "r+", (descriptor) => {
    for (const piece of pieces) {
      for (let done = 0; done < piece.length;) {
        done += files().writeSync(descriptor, piece, done, piece.length - done, position + done);
      }
      position += piece.length;
    }
  });
}

/** Fills `target` from `position`. */
function readSpill(path: string, position: number, target: Uint8Array): void {
  withFile(path, "r", (descriptor) => {
    for (let done = 0; done < target.length;) {
      const count = files().readSync(descriptor, target, done, target.length - done, position + done);
      if (count === 0) throw new Error("it is shorter than what was written");
      done += count;
    }
  });
}

/** Removes a spill file or folder. It never throws, since it runs while other errors are on their way. */
export function removeSpill(path: string): void {
  try {
    files().rmSync(path, { recursive: true, force: true });
  } catch {
    // What could not be made, or was denied, cannot be removed either.
  }
}
