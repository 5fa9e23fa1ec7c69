// The machine's own files. Calls are synchronous: on a warm cache a thread pool costs more than the read itself.
import { messageOf, QuernError } from "../common/errors.ts";
import { builtinModule } from "./builtin_module.ts";
import { type DenoFileApi, denoFiles } from "./deno_files.ts";
import { hasLocalFiles } from "./host.ts";

/** What the system records of a file or folder. */
export interface LocalStats {
  readonly size: number;
  readonly mtimeMs: number;
  readonly ino: number;
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

/** The part of `node:fs` that Quern uses. */
export interface LocalFiles {
  statSync(path: string): LocalStats;
  lstatSync(path: string): LocalStats;
  fstatSync(descriptor: number): LocalStats;
  readlinkSync(path: string): string;
  readdirSync(path: string): string[];
  mkdirSync(path: string, options: { recursive: boolean }): unknown;
  openSync(path: string, flags: string, mode?: number): number;
  readSync(descriptor: number, target: Uint8Array, at: number, length: number, position: number): number;
  writeSync(descriptor: number, bytes: Uint8Array, at: number, length: number): number;
  closeSync(descriptor: number): void;
  chmodSync(path: string, mode: number): void;
  chownSync(path: string, uid: number, gid: number): void;
  renameSync(from: string, to: string): void;
  unlinkSync(path: string): void;
}

/** Not a literal, so that a bundler for browsers does not follow it. */
const MODULE = ["node", "fs"].join(":");

let loading: Promise<LocalFiles> | undefined;

/** The runtime's file functions, loaded on first use. */
export function localFiles(): Promise<LocalFiles> {
  const { Deno } = globalThis as unknown as { Deno?: DenoFileApi };
  if (Deno !== undefined) return loading ??= Promise.resolve(denoFiles(Deno));
  // Importing it would also load all that it exports lazily, such as streams.
  const builtin = builtinModule<LocalFiles>("fs");
  if (builtin) return loading ??= Promise.resolve(builtin);
  if (hasLocalFiles()) return loading ??= import(/* @vite-ignore */ /* webpackIgnore: true */ MODULE);
  const hint = "Give a URL, or put the data in a MemoryFileSystem.";
  return Promise.reject(new QuernError("io", "This runtime has no local files", { hint }));
}

const EXPLANATIONS: ReadonlyMap<unknown, string> = new Map([
  ["ENOENT", "no such file or folder"],
  ["ENOTDIR", "a part of the path is a file, not a folder"],
  ["EEXIST", "a file is in the way"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "the system denies access"],
  ["EPERM", "the system denies access"],
  ["ENOSPC", "the disk is full"],
  ["EROFS", "the disk is read-only"],
  ["EMFILE", "too many files are open"],
  ["ELOOP", "its symbolic links form a loop"],
]);

function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null)?.code;
}

/** Whether an error says only that nothing is at the path. */
export function isMissing(error: unknown): boolean {
  return codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";
}

/** Explains why a file could not be read or written. */
export function explainFileError(error: unknown, action: "read" | "write", file: string): QuernError {
  if (error instanceof QuernError) return error;
  const lacking = /Requires (read|write) access/.exec(messageOf(error))?.[1];
  if (lacking !== undefined) {
    const hint = `Run Deno with --allow-${lacking}=${file}, or with a folder above it.`;
    return new QuernError("permission", `Deno has not granted ${lacking} access`, { file, hint, cause: error });
  }
  const explanation = EXPLANATIONS.get(codeOf(error)) ?? messageOf(error);
  return new QuernError("io", `Cannot ${action} the file: ${explanation}`, { file, cause: error });
}
