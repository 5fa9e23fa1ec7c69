// UUIDs, which files store as 16 bytes and queries see as text. Both forms sort alike.
import type { DataType } from "../types/data_type.ts";
import { scratch } from "../vector/allocator.ts";
import { encodeUtf8 } from "../vector/utf8.ts";
import { type BytesVector, packedBytesVector } from "../vector/vector.ts";

export const UUID_BYTES = 16;

/** The type of a UUID as it is stored. */
export const STORED_UUID: DataType = { kind: "fixedBinary", size: UUID_BYTES };

const TEXT_LENGTH = 36;
const DIGITS = encodeUtf8("0123456789abcdef");
const HYPHEN = 0x2d;

/** The lower-case text of each UUID, as a vector of the string type `type`. */
export function uuidsAsText({ data, starts, nulls, length }: BytesVector, type: DataType): BytesVector {
  const text = scratch.uint8(TEXT_LENGTH * length);
  const offsets = scratch.int32(length + 1);
  offsets[0] = 0;
  for (let row = 0, at = 0; row < length; offsets[++row] = at) {
    for (let i = 0; i < UUID_BYTES; i++) {
      if (i === 4 || i === 6 || i === 8 || i === 10) text[at++] = HYPHEN;
      const byte = data[starts[row] + i];
      text[at++] = DIGITS[byte >> 4];
      text[at++] = DIGITS[byte & 15];
    }
  }
  return packedBytesVector(type, text, offsets, nulls);
}

/** The bytes that `text` would be stored as; undefined if it is no UUID. */
export function uuidBytes(text: string): Uint8Array | undefined {
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text)) return undefined;
  return Uint8Array.from(text.match(/\w\w/g)!, (pair) => parseInt(pair, 16));
}
