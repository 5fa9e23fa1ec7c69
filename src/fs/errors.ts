// Failures that every file system reports alike.
import { QuernError } from "../common/errors.ts";
import type { FileInfo } from "./file_system.ts";

export function fileChanged(file: string): QuernError {
  return new QuernError("io", "The file changed while it was being read", { file, hint: "Run the query again." });
}

export function fileMissing(file: string): QuernError {
  return new QuernError("io", "Cannot read the file: no such file or folder", { file });
}

/** Says what a listed file really is. */
class EncodedFile extends Error {
  readonly decoded: FileInfo;

  constructor(decoded: FileInfo) {
    super("The file is stored with a Content-Encoding");
    this.decoded = decoded;
  }
}

/** A listing gives the stored size of a file that has a Content-Encoding. Only reading it shows that, and the real one. */
export function fileEncoded(file: string, decoded: FileInfo): QuernError {
  return new QuernError("io", "The file is not of the size that was listed", { file, cause: new EncodedFile(decoded) });
}

/** The file to open instead, if the error is a `fileEncoded`. */
export function decodedFileOf(error: unknown): FileInfo | undefined {
  return error instanceof QuernError && error.cause instanceof EncodedFile ? error.cause.decoded : undefined;
}

/** Refuses a range that is not all within the file. Only damaged contents lead a reader to ask for one. */
export function checkRange(file: FileInfo, offset: number, length: number): void {
  if (offset >= 0 && length >= 0 && offset + length <= file.size) return;
  const reason = `The file is truncated or damaged: it has ${file.size} bytes, not ${length} at offset ${offset}`;
  throw new QuernError("data", reason, { file: file.path });
}
