// `data:` and `blob:` URLs, whose bytes are already in the process.
import { QuernError } from "../common/errors.ts";
import type { FileInfo, FileSystem, ReadableFile } from "./file_system.ts";
import { displayLocation, schemeOf } from "./location.ts";
import { openBlob } from "./memory.ts";

/** It has no recipe, since a `blob:` URL may mean nothing on another thread. */
export class InlineFileSystem implements FileSystem {
  /** A URL is fetched once for each listing, and its bytes are let go with that. */
  readonly #blobs: WeakMap<FileInfo, Blob> = new WeakMap();

  async stat(path: string, signal?: AbortSignal): Promise<FileInfo> {
    const blob = await fetchBlob(path, signal);
    const file = { path, size: blob.size, version: "immutable" };
    this.#blobs.set(file, blob);
    return file;
  }

  async open(file: FileInfo, signal?: AbortSignal): Promise<ReadableFile> {
    const blob = this.#blobs.get(file) ?? await fetchBlob(file.path, signal);
    return { ...openBlob({ ...file, path: displayLocation(file.path) }, blob), signal };
  }
}

async function fetchBlob(url: string, signal: AbortSignal | undefined): Promise<Blob> {
  const isData = schemeOf(url) === "data";
  try {
    // A URL parser would drop these characters, or all that follows them, and so lose rows in silence.
    const response = await fetch(isData ? url.replace(/[\t\n\r#]| $/g, encodeURIComponent) : url, { signal });
    return await response.blob();
  } catch (cause) {
    signal?.throwIfAborted();
    const reason = isData ? "The data: URL is not valid" : "The blob: URL is unknown, or has been revoked";
    throw new QuernError("io", reason, { file: displayLocation(url), cause });
  }
}
