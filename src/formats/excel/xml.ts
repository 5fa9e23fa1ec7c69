// The XML parts of a workbook, parsed as they are expanded.
import { QuernError } from "../../common/errors.ts";
import { Parser } from "../../deps/saxen.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import type { ZipEntry } from "../../fs/zip/directory.ts";
import { entryChunks } from "../../fs/zip/entry.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";

/** With their entities as written. */
export type Attributes = Readonly<Record<string, string | undefined>>;

/** Is told what a part holds. The names of elements come without a namespace's prefix. */
export interface XmlHandler {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** The parser is given this much at a time, which takes it a millisecond or two. */
const PIECE_BYTES = 2 ** 17;

/** The most text or markup between two tags. A cell holds at most 32,767 characters. */
const MAX_TOKEN_BYTES = 2 ** 22;

export function damagedWorkbook(how: string): QuernError {
  return new QuernError("data", `The workbook is damaged: ${how}`);
}

/** Parses a part, and yields after each piece of it. */
export async function* parseInPieces(file: ReadableFile, part: ZipEntry, handler: XmlHandler): AsyncGenerator<void> {
  const parser = new Parser();
  let bytesSinceTag = 0;
  parser.on("openTag", (name, attributes) => {
    bytesSinceTag = 0;
    handler.open(withoutPrefix(name), () => attributes() || {});
  });
  parser.on("closeTag", (name) => handler.close?.(withoutPrefix(name)));
  parser.on("text", (text) => handler.text?.(withEntitiesDecoded(withLineFeeds(text))));
  parser.on("cdata", (text) => handler.text?.(withLineFeeds(text)));
  parser.on("error", ({ message }) => {
    throw damagedWorkbook(`${part.name} is not valid XML (${message})`);
  });
  let decoder: TextDecoder | undefined;
  for await (const chunk of entryChunks(file, part)) {
    decoder ??= new TextDecoder(chunk[0] === 0xff ? "utf-16le" : chunk[0] === 0xfe ? "utf-16be" : "utf-8");
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const piece = chunk.subarray(at, at + PIECE_BYTES);
      bytesSinceTag += piece.length;
      if (bytesSinceTag > MAX_TOKEN_BYTES) throw damagedWorkbook(`${part.name} has a text that no cell could hold`);
      parser.write(decoder.decode(piece, { stream: true }));
      yield await yieldToEventLoop(file.signal);
    }
  }
  parser.end();
  yield;
}

/** Parses all of a part. */
export async function parsePart(file: ReadableFile, part: ZipEntry, handler: XmlHandler): Promise<void> {
  const pieces = parseInPieces(file, part, handler);
  while (!(await pieces.next()).done);
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** As XML asks, a carriage return counts only if it is written as an entity. */
function withLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

const NAMED_ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

const MAX_CODE_POINT = 0x10ffff;

/** saxen's own decoder cuts a code point to 16 bits. */
export function withEntitiesDecoded(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d+|x[\da-fA-F]+));/g, (entity, name?: string, code?: string) => {
    if (name !== undefined) return NAMED_ENTITIES[name];
    const codePoint = Number(`0${code}`);
    return codePoint <= MAX_CODE_POINT ? String.fromCodePoint(codePoint) : entity;
  });
}
