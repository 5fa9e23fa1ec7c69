// Reading a remote file by ranges or, where the server leaves no choice, whole.
import { QuernError } from "../../common/errors.ts";
import { checkRange, fileChanged, fileEncoded, fileMissing } from "../errors.ts";
import type { FileInfo, ReadableFile } from "../file_system.ts";
import { displayLocation } from "../location.ts";
import { decodedBody, isEncoded, MAX_WHOLE_FILE_BYTES } from "./content_encoding.ts";
import {
  AS_STORED,
  contentRange,
  contradicts,
  type FileRequests,
  isGone,
  statedLength,
  WHOLE,
} from "./file_requests.ts";
import { type Reply, TransientFailure } from "./request.ts";

/** A round trip takes about as long as this many bytes do. */
const MERGE_GAP = 2 ** 19;

export function openRemote(file: FileInfo, requests: FileRequests): ReadableFile {
  const shown = { path: displayLocation(file.path), size: file.size, version: file.version };
  let whole = file.contents && Promise.resolve(file.contents);

  async function bytesFrom(offset: number, length: number): Promise<Uint8Array> {
    const range = whole || file.version.startsWith(WHOLE)
      ? undefined
      : await fetchRange(file, offset, length, requests);
    return range ?? (await (whole ??= sharedWhole(file, requests))).subarray(offset, offset + length);
  }

  return {
    ...shown,
    mergeGap: MERGE_GAP,
    async read(offset: number, length: number, target?: Uint8Array): Promise<Uint8Array> {
      checkRange(shown, offset, length);
      target ??= new Uint8Array(length);
      for (let done = 0; done < length;) {
        const bytes = await bytesFrom(offset + done, length - done);
        target.set(bytes, done);
        done += bytes.length;
      }
      return target;
    },
    signal: requests.signal,
    close: () => Promise.resolve(),
  };
}

/** A range or, since a server may send less, its beginning. Undefined if the file comes only whole. */
function fetchRange(
  file: FileInfo,
  offset: number,
  length: number,
  requests: FileRequests,
): Promise<Uint8Array | undefined> {
  return requests.send("GET", { ...AS_STORED, range: `bytes=${offset}-${offset + length - 1}` }, async (reply) => {
    await checkReply(file, reply, requests);
    if (reply.status !== 206 || isEncoded(file.path, reply)) return undefined;
    const { start = offset, total = file.size } = contentRange(reply);
    if (total !== file.size) throw fileChanged(displayLocation(file.path));
    if (start !== offset) throw new TransientFailure("the server sent a range that was not asked for");
    const bytes = await reply.bytes(reply.hidesHeaders ? MAX_WHOLE_FILE_BYTES : length);
    // A browser has decoded what it does not show to be encoded.
    if (reply.hidesHeaders && bytes.length !== (statedLength(reply) ?? Math.min(bytes.length, length))) {
      return undefined;
    }
    if (bytes.length === 0) throw new TransientFailure("the server sent no bytes");
    return bytes.subarray(0, length);
  });
}

/** The last file that each scan, known by its signal, fetched whole. A scan opens its file once for each part. */
const lastWhole = new WeakMap<AbortSignal, { readonly file: FileInfo; readonly bytes: Promise<Uint8Array> }>();

function sharedWhole(file: FileInfo, requests: FileRequests): Promise<Uint8Array> {
  const { signal } = requests;
  const last = signal && lastWhole.get(signal);
  if (last?.file === file) return last.bytes;
  const bytes = fetchWhole(file, requests);
  if (signal) lastWhole.set(signal, { file, bytes });
  return bytes;
}

async function fetchWhole(file: FileInfo, requests: FileRequests): Promise<Uint8Array> {
  const shown = displayLocation(file.path);
  if (file.size > MAX_WHOLE_FILE_BYTES) {
    const reason = "The server does not send ranges of the file, which is over the limit of 2 GiB";
    throw new QuernError("resources", reason, { file: shown });
  }
  return await requests.send("GET", AS_STORED, async (reply) => {
    await checkReply(file, reply, requests);
    const bytes = await decodedBody(file.path, reply, requests.signal);
    if (bytes.length === file.size) return bytes;
    if (!file.version.startsWith(WHOLE) && (isEncoded(file.path, reply) || reply.hidesHeaders)) {
      throw fileEncoded(shown, { path: file.path, size: bytes.length, version: WHOLE + file.version });
    }
    throw bytes.length === 0 ? new TransientFailure("the server sent no bytes") : fileChanged(shown);
  });
}

async function checkReply(file: FileInfo, reply: Reply, requests: FileRequests): Promise<void> {
  const shown = displayLocation(file.path);
  if (isGone(reply)) throw fileMissing(shown);
  if (reply.status === 416) throw fileChanged(shown);
  if (reply.status !== 200 && reply.status !== 206) throw await requests.refusal(reply);
  if (contradicts(reply, file.version)) throw fileChanged(shown);
}
