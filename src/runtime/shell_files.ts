// The shell's own files: scripts, history and named pipes. The library never imports this file.
import * as fs from "node:fs";
import { explainFileError } from "./local_files.ts";

const OWNER_ONLY = 0o600;

/** What is at a path. A `stream`, such as a named pipe, can be read only once. Undefined if that cannot be known. */
export function kindOfPath(path: string): "file" | "folder" | "stream" | undefined {
  try {
    const stats = fs.statSync(path);
    if (stats.isDirectory()) return "folder";
    return stats.isFile() ? "file" : "stream";
  } catch {
    return undefined;
  }
}

/** The names in a folder, each subfolder's with a `/` after it; none if it cannot be read. */
export function namesInFolder(path: string): string[] {
  try {
    return fs.readdirSync(path, { withFileTypes: true }).map((entry) => entry.name + (entry.isDirectory() ? "/" : ""));
  } catch {
    return [];
  }
}

/** The bytes of a file or stream, from first to last. */
export async function* readChunks(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* fs.createReadStream(path);
  } catch (error) {
    throw explainFileError(error, "read", path);
  }
}

export function readText(path: string): string {
  return fs.readFileSync(path, "utf8");
}

/** Adds to a file, making it if need be so that only its owner can read it. */
export function appendPrivately(path: string, text: string): void {
  fs.appendFileSync(path, text, { mode: OWNER_ONLY });
}

/** Replaces the text of a file, making it if need be so that only its owner can read it. */
export function writePrivately(path: string, text: string): void {
  fs.writeFileSync(path, text, { mode: OWNER_ONLY });
}
