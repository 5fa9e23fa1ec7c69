// UTF-8 to and from JavaScript strings, quick on the short ASCII values that most columns hold.
import { ownBytes } from "../common/realms.ts";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const encoder = new TextEncoder();

/** Up to this length a loop beats the call into the platform's codec. */
const SHORT = 12;

/** The text in `data` from `start` up to `end`. */
export function decodeUtf8(data: Uint8Array, start: number = 0, end: number = data.length): string {
  if (end - start <= SHORT) {
    let text = "";
    let at = start;
    while (at < end && data[at] < 0x80) text += String.fromCharCode(data[at++]);
    if (at === end) return text;
  }
  // Browsers refuse to decode from shared memory.
  return decoder.decode(data.buffer instanceof ArrayBuffer ? data.subarray(start, end) : data.slice(start, end));
}

export function encodeUtf8(text: string): Uint8Array {
  return ownBytes(encoder.encode(text));
}

/** Writes `text` at `at` and returns where it ends. `data` needs room for three bytes a UTF-16 unit. */
export function writeUtf8(text: string, data: Uint8Array, at: number): number {
  if (text.length <= 4 * SHORT) {
    let i = 0;
    for (let unit; i < text.length && (unit = text.charCodeAt(i)) < 0x80; i++) data[at + i] = unit;
    if (i === text.length) return at + i;
  }
  return at + encoder.encodeInto(text, data.subarray(at)).written;
}

/** A view for reading several bytes at once. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Orders two byte ranges. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < shared; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}
