// Finding a file's size and version, whatever the server makes of HEAD and Range.
import { QuernError } from "../../common/errors.ts";
import { shareableBuffer } from "../../vector/allocator.ts";
import type { FileInfo } from "../file_system.ts";
import { decodedBody, isEncoded } from "./content_encoding.ts";
import {
  AS_STORED,
  contentRange,
  type FileRequests,
  isGone,
  statedLength,
  tagVersion,
  unknownVersion,
  versionOf,
  WHOLE,
} from "./file_requests.ts";
import { type Reply, TransientFailure } from "./request.ts";

/** A file that cannot be read by ranges is fetched here, so that one reply gives both its size and its contents. */
export async function statRemote(path: string, requests: FileRequests): Promise<FileInfo | undefined> {
  const head = await requests.send("HEAD", AS_STORED, (reply) => reply);
  const headSize = head.status === 200 && !head.hidesHeaders && !isEncoded(path, head) ? statedLength(head) : undefined;
  // Some servers state a length of 0 for any HEAD.
  if (headSize && head.headers.get("accept-ranges") === "bytes") return describe(path, headSize, head);

  const wholeFile = async (reply: Reply): Promise<FileInfo | undefined> => {
    if (isGone(reply)) return undefined;
    if (reply.status !== 200) throw await requests.refusal(reply);
    const file = await takeWhole(path, reply, requests.signal);
    if (file.size === 0 && (headSize || isGone(head))) throw new TransientFailure("the server sent no bytes");
    return file;
  };
  const found = await requests.send("GET", { ...AS_STORED, range: "bytes=0-0" }, async (reply) => {
    if (reply.status !== 206 && reply.status !== 416) return wholeFile(reply);
    const { total } = contentRange(reply);
    if (reply.status === 416) return total ? "no ranges" : describe(path, 0, reply);
    if (isEncoded(path, reply) || await hidesEncoding(reply)) return "no ranges";
    return total === undefined ? "no size" : describe(path, total, reply);
  });
  if (found === "no ranges") return requests.send("GET", AS_STORED, wholeFile);
  if (found !== "no size") return found;
  if (headSize) return describe(path, headSize, head);
  // A browser lets a server compress its reply, and so state another length, unless a range is asked for.
  return requests.send("HEAD", { ...AS_STORED, range: "bytes=0-" }, (reply) => {
    const size = reply.status === 200 || reply.status === 206 ? statedLength(reply) : undefined;
    if (!size) throw new QuernError("io", "The server does not say how long the file is");
    return describe(path, size, reply);
  });
}

function describe(path: string, size: number, reply: Reply): FileInfo {
  return { path, size, version: versionOf(reply) };
}

/** The first byte of an encoded file decodes to nothing, or to an error. */
async function hidesEncoding(firstByte: Reply): Promise<boolean> {
  return firstByte.hidesHeaders && await firstByte.bytes(1).then(({ length }) => length !== 1, () => true);
}

/** Each query looks at its files anew, and should not fetch the same one again. */
let lastWhole: WeakRef<FileInfo> | undefined;

async function takeWhole(path: string, reply: Reply, signal: AbortSignal | undefined): Promise<FileInfo> {
  // A time of modification will not do: a generated reply can change within its second.
  const version = WHOLE + (tagVersion(reply.headers.get("etag")) ?? unknownVersion());
  const last = lastWhole?.deref();
  if (last?.path === path && last.version === version) return last;
  const bytes = await decodedBody(path, reply, signal);
  const contents = new Uint8Array(shareableBuffer(bytes.length));
  contents.set(bytes);
  const file = { path, size: contents.length, version, contents };
  if (file.size > 0) lastWhole = new WeakRef(file);
  return file;
}
