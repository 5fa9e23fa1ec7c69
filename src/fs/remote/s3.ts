import { QuernError } from "../../common/errors.ts";
import type {
  DirectAccess,
  FileInfo,
  FileSystem,
  FileSystemRecipe,
  ReadableFile,
  WritableFile,
} from "../file_system.ts";
import { openRemote } from "./open_remote.ts";
import type { S3Options } from "./options.ts";
import { isFolder, isSuccess, parseLocation, S3Client, s3Refusal } from "./s3_client.ts";
import { listByLevel, listDeep } from "./s3_listing.ts";
import { S3Upload } from "./s3_upload.ts";
import { statRemote } from "./stat_remote.ts";

/** The objects of S3 or a server like it, at `s3://bucket/key`. */
export class S3FileSystem implements FileSystem {
  readonly isRemote: boolean = true;
  readonly #client: S3Client;
  readonly #directAccess: DirectAccess;

  constructor(options: S3Options = {}) {
    this.#client = new S3Client(options);
    this.#directAccess = this.#client.directAccess();
  }

  /** It is no property of its own, so that a user's altered copy of this file system does not have it. */
  get directAccess(): DirectAccess {
    return this.#directAccess;
  }

  /** A function cannot be sent to a worker. */
  get recipe(): FileSystemRecipe | undefined {
    const { options } = this.#client;
    return options.credentials ? undefined : { kind: "s3", options };
  }

  async stat(path: string, signal?: AbortSignal): Promise<FileInfo | undefined> {
    if (isFolder(parseLocation(path).key)) return undefined;
    return await statRemote(path, this.#client.requestsFor(path, signal));
  }

  async *list(
    folder: string,
    signal?: AbortSignal,
    enter?: (subfolder: string) => boolean,
    isSelective?: boolean,
  ): AsyncGenerator<FileInfo> {
    const parent = folder.endsWith("/") ? folder : `${folder}/`;
    yield* enter && isSelective
      ? listByLevel(this.#client, parent, enter, signal)
      : listDeep(this.#client, parent, signal);
  }

  open(file: FileInfo, signal?: AbortSignal): Promise<ReadableFile> {
    return Promise.resolve(openRemote(file, this.#client.requestsFor(file.path, signal)));
  }

  // deno-lint-ignore require-await -- a failure must be a rejection
  async create(path: string, signal?: AbortSignal): Promise<WritableFile> {
    return new S3Upload(this.#client, objectLocation(path), signal);
  }

  async remove(path: string): Promise<void> {
    await this.#client.send({ method: "DELETE", location: objectLocation(path) }, (reply) => {
      // Some servers answer so when the first try worked, and only its reply was lost.
      if (!isSuccess(reply) && reply.status !== 404) throw s3Refusal(reply);
    });
  }
}

/** With no key, the same request would make or delete the bucket. */
function objectLocation(file: string): string {
  if (isFolder(parseLocation(file).key)) throw new QuernError("io", "Cannot write the file: it is a folder", { file });
  return file;
}
