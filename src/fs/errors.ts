// Failures that every file system reports alike.
import { QuernError } from "../common/errors.ts";
import type { FileInfo } from "./file_system.ts";

export function fileChanged(file: string): QuernError {
  return new QuernError("io", "The file changed while it was being read", { file, hint: "Run the query again." });
}

export function fileMissing(file: string): QuernError {
  return new QuernError("io", "Cannot read the file: no such file or folder", { file });
}

/** Refuses a range that is not all within the file. Only damaged contents lead a reader to ask for one. */
export function checkRange(file: FileInfo, offset: number, length: number): void {
  if (offset >= 0 && length >= 0 && offset + length <= file.size) return;
  const reason = `The file is truncated or damaged: it has ${file.size} bytes, not ${length} at offset ${offset}`;
  throw new QuernError("data", reason, { file: file.path });
}
