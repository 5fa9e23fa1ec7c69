// A server on loopback that speaks enough of S3 for one bucket, under any name. It is a web server of the same files, too.
import { Buffer } from "node:buffer";
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import { s3FileSystem, type S3Options, SessionContext, type SessionOptions } from "../../mod.ts";
import { serving } from "./support.ts";

export type Operation = "list" | "head" | "get" | "put" | "delete" | "start" | "part" | "complete" | "abort";

export interface Call {
  readonly operation: Operation;
  readonly key: string;
  readonly query: URLSearchParams;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

export interface Answer {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
  /** Whether the connection is dropped halfway through the body, or before the reply if that has none. */
  readonly isCut?: boolean;
}

export const KEYS = { accessKeyId: "id", secretAccessKey: "secret" };

export function refused(status: number, code: string, headers?: Answer["headers"]): Answer {
  return { status, headers, body: `<Error><Code>${code}</Code></Error>` };
}

export class ObjectStore {
  readonly objects: Map<string, { readonly bytes: Buffer; readonly etag: string }> = new Map();
  endpoint: string = "";
  calls: Call[] = [];
  pageSize: number = 1000;
  bytesSent: number = 0;
  /** Stands between a call and `perform`, which carries it out. */
  intercept: (call: Call, perform: () => Answer) => Answer | Promise<Answer> = (_, perform) => perform();
  readonly #uploads: Map<string, Buffer[]> = new Map();
  #lastId: number = 0;

  set(key: string, contents: string | Uint8Array): string {
    const etag = `"${++this.#lastId}"`;
    this.objects.set(key, { bytes: Buffer.from(contents), etag });
    return etag;
  }

  /** A session in which `s3://b` is this store. */
  async session(options: S3Options = KEYS, sessionOptions: SessionOptions = {}): Promise<SessionContext> {
    const ctx = new SessionContext({ targetPartitions: 1, ...sessionOptions });
    const fileSystem = await s3FileSystem({ endpoint: this.endpoint, region: "test", retryDelayMs: 0, ...options });
    ctx.registerFileSystem("s3://b", fileSystem);
    return ctx;
  }

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const chunks: Buffer[] = [];
    for await (const chunk of request) chunks.push(chunk);
    const { pathname, searchParams: query } = new URL(request.url!, this.endpoint);
    const operation = operationOf(request.method!, query);
    const key = decodeURIComponent(pathname.replace(/^\/[^/]*\/?/, ""));
    const call = { operation, key, query, headers: request.headers, body: Buffer.concat(chunks) };
    this.calls.push(call);
    const { status, headers, body = "", isCut } = await this.intercept(call, () => this.#perform(call));
    const bytes = Buffer.from(body);
    const sent = operation === "head" ? Buffer.alloc(0) : bytes;
    this.bytesSent += sent.length;
    if (isCut && sent.length < 2) return void request.socket.destroy();
    response.writeHead(status, { "content-length": bytes.length, ...headers });
    if (isCut) response.write(sent.subarray(0, sent.length >> 1), () => request.socket.destroy());
    else response.end(sent);
  }

  #perform({ operation, key, query, headers, body }: Call): Answer {
    const uploadId = query.get("uploadId") ?? "";
    const parts = this.#uploads.get(uploadId);
    if (uploadId && !parts) return refused(404, "NoSuchUpload");
    switch (operation) {
      case "list":
        return this.#list(query);
      case "head":
      case "get":
        return this.#get(key, headers.range);
      case "put":
        return { status: 200, headers: { etag: this.set(key, body) } };
      case "delete":
        this.objects.delete(key);
        return { status: 204 };
      case "start":
        this.#uploads.set(String(++this.#lastId), []);
        return document("InitiateMultipartUploadResult", `<UploadId>${this.#lastId}</UploadId>`);
      case "part":
        parts![Number(query.get("partNumber")) - 1] = body;
        return { status: 200, headers: { etag: '"part"' } };
      case "complete":
        this.#uploads.delete(uploadId);
        return document("CompleteMultipartUploadResult", `<ETag>${this.set(key, Buffer.concat(parts!))}</ETag>`);
      case "abort":
        this.#uploads.delete(uploadId);
        return { status: 204 };
    }
  }

  #get(key: string, range: string = ""): Answer {
    if (!this.objects.has(key)) return refused(404, "NoSuchKey");
    const { bytes, etag } = this.objects.get(key)!;
    const headers = { etag, "accept-ranges": "bytes" };
    const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(range) ?? [];
    if (from === undefined) return { status: 200, headers, body: bytes };
    const body = bytes.subarray(Number(from), to ? Number(to) + 1 : undefined);
    if (body.length === 0) return refused(416, "InvalidRange");
    const shown = `bytes ${from}-${Number(from) + body.length - 1}/${bytes.length}`;
    return { status: 206, headers: { ...headers, "content-range": shown }, body };
  }

  #list(query: URLSearchParams): Answer {
    const prefix = query.get("prefix")!;
    const entries = new Set<string>();
    for (const key of [...this.objects.keys()].sort().filter((key) => key.startsWith(prefix))) {
      const { bytes, etag } = this.objects.get(key)!;
      const folderEnd = query.has("delimiter") ? key.indexOf("/", prefix.length) + 1 : 0;
      entries.add(
        folderEnd > 0
          ? `<CommonPrefixes><Prefix>${key.slice(0, folderEnd)}</Prefix></CommonPrefixes>`
          : `<Contents><Key>${key}</Key><ETag>${etag}</ETag><Size>${bytes.length}</Size></Contents>`,
      );
    }
    const start = Number(query.get("continuation-token"));
    const end = start + this.pageSize;
    const next = end < entries.size ? `<NextContinuationToken>${end}</NextContinuationToken>` : "";
    const page = [...entries].slice(start, end).join("");
    return document("ListBucketResult", `<IsTruncated>${next !== ""}</IsTruncated>${next}${page}`);
  }
}

export function withStore(work: (store: ObjectStore) => Promise<void>): Promise<void> {
  const store = new ObjectStore();
  return serving(
    (request, response) => void store.handle(request, response).catch(() => response.destroy()),
    (origin) => {
      store.endpoint = origin;
      return work(store);
    },
  );
}

function operationOf(method: string, query: URLSearchParams): Operation {
  if (query.has("list-type")) return "list";
  if (query.has("uploads")) return "start";
  if (!query.has("uploadId")) return method.toLowerCase() as Operation;
  return method === "PUT" ? "part" : method === "POST" ? "complete" : "abort";
}

function document(root: string, contents: string): Answer {
  return { status: 200, body: `<?xml version="1.0"?>\n<${root} xmlns="urn:s3">${contents}</${root}>` };
}
