import { QuernError } from "../../common/errors.ts";
import { joinBytes } from "../../compression/codec.ts";
import { compareBytes } from "../../vector/utf8.ts";
import type { FileInfo, WritableFile } from "../file_system.ts";
import { openRemote } from "./open_remote.ts";
import { TransientFailure } from "./request.ts";
import type { S3Client, S3Request } from "./s3_client.ts";
import { statRemote } from "./stat_remote.ts";
import { escapeXml, rootElement, textOf } from "./xml.ts";

const PART_BYTES = 8 * 2 ** 20;

/** An upload may have 10,000 parts, so their size doubles after this many. */
const PARTS_PER_SIZE = 1000;

/** A sealed file no larger than this waits in memory, and goes up in one request. */
const MAX_SEALED_BYTES = 2 ** 16;

/** How long a cancelled upload may take over each step of clearing up. */
const CANCELLED_CLEANUP_MS = 1000;

/** A small object is put whole on commit. A large one goes up in parts, which no reader sees until then. */
export class S3Upload implements WritableFile {
  readonly #client: S3Client;
  readonly #location: string;
  readonly #signal: AbortSignal | undefined;
  readonly #pending: Uint8Array[] = [];
  #pendingBytes: number = 0;
  #size: number = 0;
  #uploadId: string | undefined;
  readonly #partTags: string[] = [];

  constructor(client: S3Client, location: string, signal: AbortSignal | undefined) {
    this.#client = client;
    this.#location = location;
    this.#signal = signal;
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.#size += bytes.length;
    // Some servers insist that all parts but the last have one size.
    for (let at = 0; at < bytes.length;) {
      const doublings = Math.floor(this.#partTags.length / PARTS_PER_SIZE);
      const partBytes = Math.ceil(this.#client.options.partBytes || PART_BYTES) * 2 ** doublings;
      const piece = new Uint8Array(bytes.subarray(at, at += partBytes - this.#pendingBytes));
      this.#pending.push(piece);
      if ((this.#pendingBytes += piece.length) === partBytes) await this.#sendPart();
    }
  }

  async seal(): Promise<void> {
    if (this.#pendingBytes > MAX_SEALED_BYTES) await this.#sendPart();
  }

  async commit(): Promise<void> {
    try {
      if (this.#uploadId === undefined) await this.#put();
      else await this.#complete();
    } catch (error) {
      await this.abort();
      throw error;
    }
  }

  async abort(): Promise<void> {
    const uploadId = this.#uploadId;
    this.#uploadId = undefined;
    this.#pending.length = this.#pendingBytes = 0;
    if (uploadId === undefined) return;
    // Parts left behind are invisible.
    const request = { method: "DELETE", location: this.#location, query: { uploadId }, signal: this.#cleanupSignal() };
    await this.#client.send(request, () => {}).catch(() => {});
  }

  async #put(): Promise<void> {
    const body = this.#takePending();
    try {
      await this.#call({ method: "PUT", body }, (_, headers) => tagIn(headers));
    } catch (error) {
      await this.#throwUnlessStored(error, async (stored, signal) => {
        const bytes = await openRemote(stored, this.#client.requestsFor(this.#location, signal)).read(0, stored.size);
        return compareBytes(bytes, 0, bytes.length, body, 0, body.length) === 0;
      });
    }
  }

  async #sendPart(): Promise<void> {
    this.#uploadId ??= await this.#call({ method: "POST", query: { uploads: "" } }, (xml) => {
      const uploadId = textOf(rootElement(xml, "InitiateMultipartUploadResult"), "UploadId");
      if (!uploadId) throw new TransientFailure("the server did not start the upload");
      return uploadId;
    });
    const query = { partNumber: String(this.#partTags.length + 1), uploadId: this.#uploadId };
    const request = { method: "PUT", query, body: this.#takePending() };
    this.#partTags.push(await this.#call(request, (_, headers) => tagIn(headers)));
  }

  async #complete(): Promise<void> {
    if (this.#pendingBytes > 0) await this.#sendPart();
    const parts = this.#partTags.map((tag, i) =>
      `<Part><PartNumber>${i + 1}</PartNumber><ETag>${escapeXml(tag)}</ETag></Part>`
    );
    const body = new TextEncoder().encode(`<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`);
    const headers = { "content-type": "application/xml" };
    const request = { method: "POST", query: { uploadId: this.#uploadId }, headers, body };
    // Should the reply be lost, only this tells the new object from an older one. Keys that may only write cannot look.
    const older = this.#stat(this.#signal);
    await older.catch(() => {});
    try {
      await this.#call(request, (xml) => rootElement(xml, "CompleteMultipartUploadResult"));
      this.#uploadId = undefined;
    } catch (error) {
      // The server may still be at work. Once the upload is aborted, what is there stays so.
      await this.abort();
      await this.#throwUnlessStored(error, async (stored) => stored.version !== (await older)?.version);
    }
  }

  /** A request that seems to have failed may have worked, and only lost its reply. So the object itself decides. */
  async #throwUnlessStored(
    failure: unknown,
    isOurs: (stored: FileInfo, signal: AbortSignal | undefined) => Promise<boolean>,
  ): Promise<void> {
    const signal = this.#cleanupSignal();
    try {
      const stored = await this.#stat(signal);
      if (stored?.size === this.#size && await isOurs(stored, signal)) return;
    } catch {
      if (failure instanceof QuernError && failure.kind === "io") {
        throw failure.with({ hint: "The object may have been written all the same: the server could not be asked." });
      }
    }
    throw failure;
  }

  #stat(signal: AbortSignal | undefined): Promise<FileInfo | undefined> {
    return statRemote(this.#location, this.#client.requestsFor(this.#location, signal));
  }

  /** Clearing up goes on without the upload's own signal, which may be why it is needed. */
  #cleanupSignal(): AbortSignal | undefined {
    return this.#signal?.aborted ? AbortSignal.timeout(CANCELLED_CLEANUP_MS) : undefined;
  }

  #takePending(): Uint8Array {
    this.#pendingBytes = 0;
    return joinBytes(this.#pending.splice(0));
  }

  #call<Result>(
    request: Omit<S3Request, "location">,
    parse: (xml: string, headers: Headers) => Result,
  ): Promise<Result> {
    return this.#client.call({ ...request, location: this.#location, signal: this.#signal }, parse);
  }
}

/** A server that has stored bytes names them with an ETag. */
function tagIn(headers: Headers): string {
  const tag = headers.get("etag");
  if (!tag) throw new TransientFailure("the reply has no ETag, or does not expose it to a browser");
  return tag;
}
