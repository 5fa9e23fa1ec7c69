import { QuernError } from "../../common/errors.ts";
import { joinBytes } from "../../compression/codec.ts";
import type { WritableFile } from "../file_system.ts";
import type { S3Client, S3Request } from "./s3_client.ts";
import { escapeXml, textOf } from "./xml.ts";

const PART_BYTES = 8 * 2 ** 20;

/** An upload may have 10,000 parts, so their size doubles after this many. */
const PARTS_PER_SIZE = 1000;

/** A sealed file no larger than this waits in memory, and goes up in one request. */
const MAX_SEALED_BYTES = 2 ** 16;

/** A small object is put whole on commit. A large one goes up in parts, which no reader sees until then. */
export class S3Upload implements WritableFile {
  readonly #client: S3Client;
  readonly #location: string;
  readonly #signal: AbortSignal | undefined;
  readonly #pending: Uint8Array[] = [];
  #pendingBytes: number = 0;
  #uploadId: string | undefined;
  readonly #partTags: string[] = [];

  constructor(client: S3Client, location: string, signal: AbortSignal | undefined) {
    this.#client = client;
    this.#location = location;
    this.#signal = signal;
  }

  async write(bytes: Uint8Array): Promise<void> {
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
      if (this.#uploadId === undefined) await this.#call({ method: "PUT", body: this.#takePending() });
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
    // Without the signal, which may be why this is happening. Parts left behind are invisible.
    await this.#client.call({ method: "DELETE", location: this.#location, query: { uploadId } }).catch(() => {});
  }

  async #sendPart(): Promise<void> {
    this.#uploadId ??= textOf((await this.#call({ method: "POST", query: { uploads: "" } })).xml, "UploadId");
    if (this.#uploadId === undefined) {
      throw new QuernError("io", "The server did not start the upload", { file: this.#location });
    }
    const query = { partNumber: String(this.#partTags.length + 1), uploadId: this.#uploadId };
    const { headers } = await this.#call({ method: "PUT", query, body: this.#takePending() });
    this.#partTags.push(headers.get("etag") ?? "");
  }

  async #complete(): Promise<void> {
    if (this.#pendingBytes > 0) await this.#sendPart();
    const parts = this.#partTags.map((tag, i) =>
      `<Part><PartNumber>${i + 1}</PartNumber><ETag>${escapeXml(tag)}</ETag></Part>`
    );
    const body = new TextEncoder().encode(`<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`);
    const headers = { "content-type": "application/xml" };
    await this.#call({ method: "POST", query: { uploadId: this.#uploadId }, headers, body });
    this.#uploadId = undefined;
  }

  #takePending(): Uint8Array {
    this.#pendingBytes = 0;
    return joinBytes(this.#pending.splice(0));
  }

  #call(request: Omit<S3Request, "location">): ReturnType<S3Client["call"]> {
    return this.#client.call({ ...request, location: this.#location, signal: this.#signal });
  }
}
