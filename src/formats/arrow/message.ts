// The envelope of Arrow's IPC messages: a marker, a length, a FlatBuffers header, then a body.
import { QuernError } from "../../common/errors.ts";
import { damaged } from "./damage.ts";
import { FlatTable } from "./flat_reader.ts";
import { encodeTable, integer, type Slots, table } from "./flat_writer.ts";

/** What an IPC file, unlike a stream, begins and ends with. */
export const FILE_MAGIC = "ARROW1";
/** The marker and the length. */
export const PREFIX_BYTES = 8;
/** The numbers of metadata versions 4 and 5. */
const VERSION_4 = 3;
export const VERSION_5 = 4;

const CONTINUATION = -1;
const KINDS = ["none", "schema", "dictionary", "batch"] as const;

/** The codecs, in the order of their numbers. */
export const BODY_CODECS = ["lz4_frame", "zstd"] as const;

/** The place of a message in a file. */
export interface Block {
  readonly offset: number;
  /** The bytes before the body. */
  readonly headerLength: number;
  readonly bodyLength: number;
}

export interface Message {
  readonly kind: typeof KINDS[number];
  readonly version: number;
  readonly header: FlatTable;
  readonly bodyLength: number;
}

/** Where a message's header lies. It is empty at the end of a stream. Old files have no marker. */
export function headerRange(prefix: Uint8Array): { readonly start: number; readonly end: number } {
  const view = new DataView(prefix.buffer, prefix.byteOffset, prefix.length);
  const start = prefix.length >= 4 && view.getInt32(0, true) === CONTINUATION ? PREFIX_BYTES : 4;
  if (prefix.length < start) damaged("it is cut short");
  return { start, end: start + view.getUint32(start - 4, true) };
}

/** Decodes a message from the bytes before its body. */
export function decodeMessage(bytes: Uint8Array): Message {
  const { start, end } = headerRange(bytes);
  const message = FlatTable.root(bytes.subarray(start, end));
  const [version, kind, header] = [message.integer(0, 2), KINDS[message.integer(1, 1)], message.table(2)];
  const bodyLength = message.integer(3, 8);
  if (kind === undefined || header === undefined || bodyLength < 0) damaged("a message has no valid header");
  if (version < VERSION_4) throw new QuernError("data", "Arrow metadata older than version 4 cannot be read");
  return { kind, version, header, bodyLength };
}

/** The bytes before a message's body. */
export function encodeMessage(kind: Message["kind"], header: Slots, bodyLength: number): Uint8Array {
  const slots = [integer(2, VERSION_5), integer(1, KINDS.indexOf(kind)), table(header), integer(8, bodyLength)];
  return enveloped(encodeTable(slots));
}

export function endOfStream(): Uint8Array {
  return enveloped(new Uint8Array(0));
}

function enveloped(header: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(PREFIX_BYTES + header.length);
  new Int32Array(bytes.buffer, 0, 2).set([CONTINUATION, header.length]);
  bytes.set(header, PREFIX_BYTES);
  return bytes;
}
