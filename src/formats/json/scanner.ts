// The syntax of JSON, on bytes. The text must be followed by a byte that no value goes on with, such as 0, so that no
// loop needs to look out for its end.
import type { ErrorDetails } from "../../common/errors.ts";
import { NOT_UTF8 } from "../text/encoding.ts";

export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;
export const LETTER_F = 0x66;
export const LETTER_N = 0x6e;
export const LETTER_T = 0x74;
const MINUS = 0x2d;

/** How deep objects and arrays may lie within each other. */
export const MAX_DEPTH = 128;

/** A fault at a position, which whoever knows the file turns into an error. It is spared the cost of a stack. */
export class JsonFault implements Error {
  readonly name: string = "JsonFault";
  readonly message: string;
  readonly at: number;
  readonly details: ErrorDetails;

  constructor(at: number, reason: string, details: ErrorDetails = {}) {
    this.message = reason;
    this.at = at;
    this.details = details;
  }
}

export function unexpected(bytes: Uint8Array, at: number, wanted: string): JsonFault {
  const byte = bytes[at];
  // In some code pages, a character's second byte can be a backslash.
  if (bytes[at - 1] === BACKSLASH && bytes[at - 2] >= 0x80 && byte >= 0x80) {
    return new JsonFault(at, NOT_UTF8.reason, NOT_UTF8);
  }
  const isVisible = byte > 0x20 && byte < 0x7f;
  const found = isVisible ? `'${String.fromCharCode(byte)}'` : `the byte 0x${byte.toString(16).padStart(2, "0")}`;
  return new JsonFault(at, `Invalid JSON: expected ${wanted} but found ${found}${likelyCause(bytes, at)}`);
}

function likelyCause(bytes: Uint8Array, at: number): string {
  if (bytes[at] === 0x2f) return " (JSON has no comments)";
  if (bytes[at] === 0x60) return " (a Markdown code fence is not JSON)";
  let before = at - 1;
  while (isSpace(bytes[before])) before--;
  const isClosing = bytes[at] === CLOSE_BRACE || bytes[at] === CLOSE_BRACKET;
  return isClosing && bytes[before] === COMMA ? " (JSON allows no comma after the last item)" : "";
}

export function isSpace(byte: number): boolean {
  return byte <= 0x20 && (byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09);
}

export function skipSpace(bytes: Uint8Array, at: number): number {
  while (isSpace(bytes[at])) at++;
  return at;
}

/** Checks the value at `at`, which lies within `depth` others, and returns the position after it. */
export function skipValue(bytes: Uint8Array, at: number, depth: number): number {
  const first = bytes[at];
  if (first === QUOTE) return skipString(bytes, at);
  if (first === MINUS || isDigit(first)) return skipNumber(bytes, at);
  if (first !== OPEN_BRACE && first !== OPEN_BRACKET) return skipWord(bytes, at);
  if (depth >= MAX_DEPTH) throw new JsonFault(at, `The JSON is nested deeper than the limit of ${MAX_DEPTH} levels`);
  const closer = first === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
  for (at = firstItem(bytes, at, closer); at >= 0; at = nextItem(bytes, at, closer)) {
    if (first === OPEN_BRACE) at = skipColon(bytes, skipKey(bytes, at));
    at = skipValue(bytes, at, depth + 1);
  }
  return ~at;
}

/** Where the first item of an object or array begins; if it has none, the complement of the position after it. */
export function firstItem(bytes: Uint8Array, opening: number, closer: number): number {
  const at = skipSpace(bytes, opening + 1);
  return bytes[at] === closer ? ~(at + 1) : at;
}

/** As `firstItem`, from the end of an item. */
export function nextItem(bytes: Uint8Array, at: number, closer: number): number {
  at = skipSpace(bytes, at);
  if (bytes[at] === COMMA) return skipSpace(bytes, at + 1);
  if (bytes[at] !== closer) throw unexpected(bytes, at, `',' or '${String.fromCharCode(closer)}'`);
  return ~(at + 1);
}

export function skipKey(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== QUOTE) throw unexpected(bytes, at, "a key in double quotes");
  return skipString(bytes, at);
}

/** From the end of a key to the beginning of its value. */
export function skipColon(bytes: Uint8Array, at: number): number {
  at = skipSpace(bytes, at);
  if (bytes[at] !== COLON) throw unexpected(bytes, at, "':'");
  return skipSpace(bytes, at + 1);
}

function skipString(bytes: Uint8Array, at: number): number {
  for (at++;; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) return at + 1;
    if (byte === BACKSLASH) at = skipEscape(bytes, at + 1);
    else if (byte < 0x20) throw unexpected(bytes, at, "the closing quote of a string");
  }
}

/** From after the backslash to the escape's last byte. */
function skipEscape(bytes: Uint8Array, at: number): number {
  if (ESCAPED[bytes[at]] !== 0) return at;
  if (bytes[at] !== 0x75) throw unexpected(bytes, at, "an escape such as \\n or \\u00e9");
  for (let i = 1; i <= 4; i++) if (hexValue(bytes[at + i]) < 0) throw unexpected(bytes, at + i, "a hexadecimal digit");
  return at + 4;
}

function isDigit(byte: number): boolean {
  return (byte - 0x30) >>> 0 <= 9;
}

function skipDigits(bytes: Uint8Array, at: number): number {
  if (!isDigit(bytes[at])) throw unexpected(bytes, at, "a digit");
  while (isDigit(bytes[at])) at++;
  return at;
}

function skipNumber(bytes: Uint8Array, at: number): number {
  if (bytes[at] === MINUS && bytes[++at] === 0x49) return skipWord(bytes, at);
  at = bytes[at] === 0x30 ? at + 1 : skipDigits(bytes, at);
  if (bytes[at] === 0x2e) at = skipDigits(bytes, at + 1);
  if ((bytes[at] | 0x20) !== 0x65) return at;
  return skipDigits(bytes, bytes[at + 1] === MINUS || bytes[at + 1] === 0x2b ? at + 2 : at + 1);
}

/** By first letter. Python writes NaN and Infinity, though JSON lacks them. */
const WORDS: ReadonlyMap<number, string> = new Map(
  ["true", "false", "null", "NaN", "Infinity"].map((word) => [word.charCodeAt(0), word]),
);

function skipWord(bytes: Uint8Array, at: number): number {
  const word = WORDS.get(bytes[at]);
  if (word === undefined) throw unexpected(bytes, at, "a value");
  for (let i = 1; i < word.length; i++) if (bytes[at + i] !== word.charCodeAt(i)) throw unexpected(bytes, at + i, word);
  return at + word.length;
}

/** What each letter after a backslash stands for. */
const ESCAPED = new Uint8Array(256);
for (const [i, letter] of [...'"\\/bfnrt'].entries()) ESCAPED[letter.charCodeAt(0)] = '"\\/\b\f\n\r\t'.charCodeAt(i);

function hexValue(byte: number): number {
  if (isDigit(byte)) return byte - 0x30;
  return ((byte | 0x20) - 0x61) >>> 0 <= 5 ? (byte | 0x20) - 0x57 : -1;
}

function codeUnit(bytes: Uint8Array, at: number): number {
  let unit = 0;
  for (let i = 0; i < 4; i++) unit = (unit << 4) | hexValue(bytes[at + i]);
  return unit;
}

/**
 * Copies the inside of a checked string to `target` with its escapes resolved, and returns where the copy ends. It is
 * never longer. Half of a surrogate pair becomes U+FFFD.
 */
export function unescape(bytes: Uint8Array, at: number, end: number, target: Uint8Array, size: number): number {
  while (at < end) {
    const byte = bytes[at++];
    if (byte !== BACKSLASH) {
      target[size++] = byte;
    } else if (ESCAPED[bytes[at++]] !== 0) {
      target[size++] = ESCAPED[bytes[at - 1]];
    } else {
      let point = codeUnit(bytes, at);
      at += 4;
      const next = bytes[at] === BACKSLASH && bytes[at + 1] === 0x75 ? codeUnit(bytes, at + 2) : 0;
      if ((point & 0xfc00) === 0xd800 && (next & 0xfc00) === 0xdc00) {
        point = 0x10000 + ((point & 0x3ff) << 10) + (next & 0x3ff);
        at += 6;
      }
      size = writeCodePoint(point >> 11 === 0x1b ? 0xfffd : point, target, size);
    }
  }
  return size;
}

function writeCodePoint(point: number, target: Uint8Array, size: number): number {
  const trailing = Number(point >= 0x80) + Number(point >= 0x800) + Number(point >= 0x10000);
  target[size++] = trailing === 0 ? point : (0xff80 >> trailing) | (point >> (6 * trailing));
  for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) target[size++] = 0x80 | ((point >> shift) & 0x3f);
  return size;
}
