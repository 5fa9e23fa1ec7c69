// Deno's own file functions in the shape of node:fs, which Deno takes many milliseconds to load on each thread.
import type { LocalFiles, LocalStats } from "./local_files.ts";

interface DenoStats {
  readonly size: number;
  readonly mtime: Date | null;
  readonly ino: number | null;
  readonly mode: number | null;
  readonly uid: number | null;
  readonly gid: number | null;
  readonly isFile: boolean;
  readonly isDirectory: boolean;
  readonly isSymlink: boolean;
}

interface DenoFile {
  statSync(): DenoStats;
  seekSync(offset: number, whence: number): number;
  readSync(target: Uint8Array): number | null;
  writeSync(bytes: Uint8Array): number;
  close(): void;
}

/** The part of the `Deno` namespace that is used here. */
export interface DenoFileApi {
  statSync(path: string): DenoStats;
  lstatSync(path: string): DenoStats;
  readLinkSync(path: string): string;
  readDirSync(path: string): Iterable<{ readonly name: string }>;
  mkdirSync(path: string, options: { recursive: boolean }): void;
  openSync(path: string, options: object): DenoFile;
  chmodSync(path: string, mode: number): void;
  chownSync(path: string, uid: number | null, gid: number): void;
  renameSync(from: string, to: string): void;
  removeSync(path: string): void;
}

const SEEK_FROM_START = 0;

export function denoFiles(deno: DenoFileApi): LocalFiles {
  const opened = new Map<number, DenoFile>();
  let lastDescriptor = 0;
  return {
    statSync: (path) => statsOf(deno.statSync(path)),
    lstatSync: (path) => statsOf(deno.lstatSync(path)),
    fstatSync: (descriptor) => statsOf(opened.get(descriptor)!.statSync()),
    readlinkSync: (path) => deno.readLinkSync(path),
    readdirSync: (path) => Array.from(deno.readDirSync(path), ({ name }) => name),
    mkdirSync: (path, options) => deno.mkdirSync(path, options),
    openSync(path: string, flags: string, mode?: number): number {
      const write = flags.includes("w");
      const read = !write || flags.includes("+");
      const file = deno.openSync(path, {
        read,
        write,
        create: write,
        truncate: write,
        createNew: flags.includes("x"),
        mode,
      });
      opened.set(++lastDescriptor, file);
      return lastDescriptor;
    },
    readSync(descriptor: number, target: Uint8Array, at: number, length: number, position: number): number {
      const file = opened.get(descriptor)!;
      file.seekSync(position, SEEK_FROM_START);
      return file.readSync(target.subarray(at, at + length)) ?? 0;
    },
    writeSync: (descriptor, bytes, at, length) => opened.get(descriptor)!.writeSync(bytes.subarray(at, at + length)),
    closeSync(descriptor: number): void {
      const file = opened.get(descriptor)!;
      opened.delete(descriptor);
      file.close();
    },
    chmodSync: (path, mode) => deno.chmodSync(path, mode),
    chownSync: (path, uid, gid) => deno.chownSync(path, uid < 0 ? null : uid, gid),
    renameSync: (from, to) => deno.renameSync(from, to),
    unlinkSync: (path) => deno.removeSync(path),
  };
}

function statsOf({ size, mtime, ino, mode, uid, gid, isFile, isDirectory, isSymlink }: DenoStats): LocalStats {
  return {
    size,
    mtimeMs: mtime?.getTime() ?? 0,
    ino: ino ?? 0,
    mode: mode ?? 0o666,
    uid: uid ?? 0,
    gid: gid ?? 0,
    isFile: () => isFile,
    isDirectory: () => isDirectory,
    isSymbolicLink: () => isSymlink,
  };
}
