// Finding and reading a file over HTTP, whatever the server makes of HEAD and Range.
import { QuernError } from "../../common/errors.ts";
import { checkRange, fileChanged, fileMissing } from "../errors.ts";
import type { FileInfo, ReadableFile } from "../file_system.ts";
import { displayLocation } from "../location.ts";
import { type Reply, TransientFailure } from "./request.ts";

/** Makes a request about one file. */
export interface FileRequests {
  send<Result>(
    method: "HEAD" | "GET",
    headers: Readonly<Record<string, string>>,
    handle: (reply: Reply) => Promise<Result> | Result,
  ): Promise<Result>;
  /** The error for a reply that is not a success. */
  refusal(reply: Reply): Promise<QuernError> | QuernError;
}

/** A round trip takes about as long as this many bytes do. */
const MERGE_GAP = 2 ** 19;

/** The largest file that is taken from a server that sends only whole files. */
export const MAX_WHOLE_FILE_BYTES = 2 ** 31 - 1;

/** Offsets must count the file's own bytes, not those of a compressed transfer. */
const AS_STORED = { "accept-encoding": "identity" };

/** Begins the version of a file whose server gives no way to tell that it has changed. */
const UNKNOWN_VERSION = "unknown ";

export async function statRemote(path: string, requests: FileRequests): Promise<FileInfo | undefined> {
  const describe = (size: number, { headers }: Reply): FileInfo => {
    return { path, size, version: versionIn(headers) ?? UNKNOWN_VERSION + crypto.randomUUID() };
  };
  const found = await requests.send("HEAD", AS_STORED, (reply) => {
    const size = reply.status === 200 ? statedLength(reply.headers) : undefined;
    // Some servers state a length of 0 for any HEAD.
    return size ? describe(size, reply) : undefined;
  });
  return found ?? await requests.send("GET", { ...AS_STORED, range: "bytes=0-0" }, async (reply) => {
    if (reply.status === 404 || reply.status === 410) return undefined;
    if (reply.status === 416) return describe(0, reply);
    if (reply.status === 200) {
      return describe(statedLength(reply.headers) ?? (await reply.bytes(MAX_WHOLE_FILE_BYTES)).length, reply);
    }
    if (reply.status !== 206) throw await requests.refusal(reply);
    const { total } = contentRange(reply.headers);
    if (total === undefined) throw new QuernError("io", "The server does not say how long the file is");
    return describe(total, reply);
  });
}

/** The last file that came whole. A scan opens its file once for each part, and should not fetch it each time. */
let lastWhole: { readonly file: FileInfo; readonly bytes: WeakRef<Uint8Array> } | undefined;

export function openRemote(file: FileInfo, requests: FileRequests, signal: AbortSignal | undefined): ReadableFile {
  const isLastWhole = lastWhole?.file.path === file.path && lastWhole.file.version === file.version;
  let whole = isLastWhole ? lastWhole?.bytes.deref() : undefined;
  const shown = { ...file, path: displayLocation(file.path) };

  /** A server may send less than was asked for. */
  const fetchFrom = (offset: number, length: number): Promise<Uint8Array> =>
    requests.send("GET", { ...AS_STORED, range: `bytes=${offset}-${offset + length - 1}` }, async (reply) => {
      await checkReply(shown, reply, requests);
      if (reply.status === 206) {
        const { start = offset, total = file.size } = contentRange(reply.headers);
        if (total !== file.size) throw fileChanged(shown.path);
        if (start !== offset) throw new QuernError("io", "The server sent a range that was not asked for");
        const bytes = await reply.bytes(length);
        if (bytes.length === 0) throw new TransientFailure("the server sent no bytes");
        return bytes;
      }
      if (file.size > MAX_WHOLE_FILE_BYTES) {
        throw new QuernError("resources", "The server does not send ranges, and the file is over the limit of 2 GiB");
      }
      const bytes = await reply.bytes(MAX_WHOLE_FILE_BYTES);
      if (bytes.length !== file.size) throw fileChanged(shown.path);
      lastWhole = { file, bytes: new WeakRef(whole = bytes) };
      return bytes.subarray(offset, offset + length);
    });

  return {
    ...shown,
    mergeGap: MERGE_GAP,
    async read(offset: number, length: number, target?: Uint8Array): Promise<Uint8Array> {
      checkRange(shown, offset, length);
      target ??= new Uint8Array(length);
      for (let done = 0; done < length;) {
        const bytes = whole?.subarray(offset + done, offset + length) ?? await fetchFrom(offset + done, length - done);
        target.set(bytes, done);
        done += bytes.length;
      }
      return target;
    },
    signal,
    close: () => Promise.resolve(),
  };
}

async function checkReply(file: FileInfo, reply: Reply, requests: FileRequests): Promise<void> {
  if (reply.status === 404 || reply.status === 410) throw fileMissing(file.path);
  if (reply.status === 416) throw fileChanged(file.path);
  if (reply.status !== 200 && reply.status !== 206) throw await requests.refusal(reply);
  const [kind] = file.version.split(" ");
  const version = kind === "modified" ? modifiedVersion(reply.headers) : tagVersion(reply.headers.get("etag"));
  if (version?.startsWith(kind) && version !== file.version) throw fileChanged(file.path);
}

/** The version that an ETag stands for. */
export function tagVersion(tag: string | null | undefined): string | undefined {
  return tag ? `etag ${tag.replace(/^W\/|"/g, "")}` : undefined;
}

function modifiedVersion(headers: Headers): string | undefined {
  return headers.has("last-modified") ? `modified ${headers.get("last-modified")}` : undefined;
}

function versionIn(headers: Headers): string | undefined {
  return tagVersion(headers.get("etag")) ?? modifiedVersion(headers);
}

function statedLength(headers: Headers): number | undefined {
  const isEncoded = (headers.get("content-encoding") ?? "identity") !== "identity";
  const length = headers.get("content-length") ?? "";
  return !isEncoded && /^\d{1,15}$/.test(length) ? Number(length) : undefined;
}

function contentRange(headers: Headers): { start?: number; total?: number } {
  const [, start, total] = /^bytes (\d+)-\d+\/(\d+)?/.exec(headers.get("content-range") ?? "") ?? [];
  return { start: start ? Number(start) : undefined, total: total ? Number(total) : undefined };
}
