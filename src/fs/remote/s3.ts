import { QuernError } from "../../common/errors.ts";
import type { FileInfo, FileSystem, FileSystemRecipe, ReadableFile, WritableFile } from "../file_system.ts";
import type { S3Options } from "./options.ts";
import { type FileRequests, openRemote, statRemote, tagVersion } from "./ranges.ts";
import { parseLocation, S3Client, s3Refusal } from "./s3_client.ts";
import { S3Upload } from "./s3_upload.ts";
import { elements, textOf } from "./xml.ts";

/** The objects of S3 or a server like it, at `s3://bucket/key`. */
export class S3FileSystem implements FileSystem {
  readonly #client: S3Client;

  constructor(options: S3Options = {}) {
    this.#client = new S3Client(options);
  }

  get recipe(): FileSystemRecipe {
    return { kind: "s3", options: this.#client.options };
  }

  async stat(path: string, signal?: AbortSignal): Promise<FileInfo | undefined> {
    return isFolder(parseLocation(path).key) ? undefined : await statRemote(path, this.#requests(path, signal));
  }

  async *list(folder: string, signal?: AbortSignal): AsyncGenerator<FileInfo> {
    const { root, key } = parseLocation(folder);
    const prefix = isFolder(key) ? key : `${key}/`;
    for (let token: string | undefined, isDone = false; !isDone;) {
      const query = { "list-type": "2", prefix, "continuation-token": token };
      const { xml } = await this.#client.call({ method: "GET", location: root, query, signal });
      if (!xml.includes("ListBucketResult")) throw badListing(folder);
      for (const entry of elements(xml, "Contents")) {
        const name = textOf(entry, "Key");
        const size = Number(textOf(entry, "Size"));
        if (!name?.startsWith(prefix) || !Number.isSafeInteger(size)) throw badListing(folder);
        const version = tagVersion(textOf(entry, "ETag")) ?? `listed ${textOf(entry, "LastModified")}`;
        if (!isFolder(name)) yield { path: `${root}/${name}`, size, version };
      }
      isDone = textOf(xml, "IsTruncated") !== "true";
      const next = textOf(xml, "NextContinuationToken");
      if (!isDone && (next === undefined || next === token)) throw badListing(folder);
      token = next;
    }
  }

  open(file: FileInfo, signal?: AbortSignal): Promise<ReadableFile> {
    return Promise.resolve(openRemote(file, this.#requests(file.path, signal), signal));
  }

  // deno-lint-ignore require-await -- a failure must be a rejection
  async create(path: string, signal?: AbortSignal): Promise<WritableFile> {
    return new S3Upload(this.#client, objectLocation(path), signal);
  }

  async remove(path: string): Promise<void> {
    await this.#client.call({ method: "DELETE", location: objectLocation(path) });
  }

  #requests(location: string, signal: AbortSignal | undefined): FileRequests {
    return {
      send: (method, headers, handle) => this.#client.send({ method, location, headers, signal }, handle),
      refusal: s3Refusal,
    };
  }
}

function isFolder(key: string): boolean {
  return key === "" || key.endsWith("/");
}

/** With no key, the same request would make or delete the bucket. */
function objectLocation(file: string): string {
  if (isFolder(parseLocation(file).key)) throw new QuernError("io", "Cannot write the file: it is a folder", { file });
  return file;
}

function badListing(file: string): QuernError {
  return new QuernError("io", "The server's listing of the folder is not valid", { file });
}
