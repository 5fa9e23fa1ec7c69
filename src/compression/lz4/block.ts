// The LZ4 block format.
import { QuernError } from "../../common/errors.ts";

const MIN_MATCH = 4;
const MAX_OFFSET = 65535;
/** A block ends in at least five literals, and its last match starts at least twelve bytes before its end. */
const LAST_LITERALS = 5;
const LAST_MATCH_MARGIN = 12;
const HASH_BITS = 14;

/** Decompresses a block into `output` at `size`, and returns where it ends. Matches may reach back before `size`. */
export function decodeLz4Block(input: Uint8Array, output: Uint8Array, size: number = 0): number {
  for (let at = 0; at < input.length;) {
    const token = input[at++];
    let length = token >> 4;
    if (length === 15) { do length += input[at]; while (input[at++] === 255); }
    if (!(at + length <= input.length && size + length <= output.length)) fail();
    if (length > 32) output.set(input.subarray(at, at + length), size);
    else for (let i = 0; i < length; i++) output[size + i] = input[at + i];
    at += length;
    size += length;
    if (at === input.length) break;

    const offset = input[at] | (input[at + 1] << 8);
    at += 2;
    length = (token & 15) + MIN_MATCH;
    if (length === 15 + MIN_MATCH) {
      do length += input[at]; while (input[at++] === 255);
    }
    if (!(at <= input.length && offset > 0 && offset <= size && size + length <= output.length)) fail();
    for (const end = size + length; size < end; size++) output[size] = output[size - offset];
  }
  return size;
}

/** Compresses one block, taking the first match found at each place. */
export function encodeLz4Block(input: Uint8Array): Uint8Array {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const output = new Uint8Array(input.length + Math.ceil(input.length / 255) + 16);
  const lastSeen = new Int32Array(1 << HASH_BITS);
  let size = 0;
  let pending = 0;
  const writeExtraLength = (length: number): void => {
    for (length -= 15; length >= 0; length -= 255) output[size++] = Math.min(length, 255);
  };
  const writeLiterals = (end: number, matchCode: number): void => {
    output[size++] = (Math.min(end - pending, 15) << 4) | Math.min(matchCode, 15);
    writeExtraLength(end - pending);
    while (pending < end) output[size++] = input[pending++];
  };
  for (let at = 1; at < input.length - LAST_MATCH_MARGIN; at++) {
    const word = view.getInt32(at, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const offset = at - lastSeen[slot];
    lastSeen[slot] = at;
    if (offset > MAX_OFFSET || view.getInt32(at - offset, true) !== word) continue;
    let end = at + MIN_MATCH;
    while (end < input.length - LAST_LITERALS && input[end] === input[end - offset]) end++;
    writeLiterals(at, end - at - MIN_MATCH);
    output[size++] = offset;
    output[size++] = offset >> 8;
    writeExtraLength(end - at - MIN_MATCH);
    pending = end;
    at = end - 1;
  }
  writeLiterals(input.length, 0);
  return output.subarray(0, size);
}

function fail(): never {
  throw new QuernError("data", "The LZ4 data is damaged");
}
