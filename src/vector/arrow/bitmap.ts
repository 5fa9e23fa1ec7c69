// Arrow's bitmaps to and from masks of one byte a row.
import { scratch } from "../allocator.ts";
import type { Nulls } from "../vector.ts";

/** One bit for each byte of `mask`, inverted when `flip` is 1. Padded to eight bytes, as Arrow's readers expect. */
export function packBits(mask: Uint8Array, flip: 0 | 1): Uint8Array {
  const bitmap = new Uint8Array(Math.ceil(mask.length / 64) * 8);
  for (let row = 0; row < mask.length; row++) bitmap[row >> 3] |= (mask[row] ^ flip) << (row & 7);
  return bitmap;
}

/** One byte for each of `length` bits from bit `offset`, inverted when `flip` is 1. */
export function unpackBits(bitmap: Uint8Array, offset: number, length: number, flip: 0 | 1): Uint8Array {
  const mask = scratch.uint8(length);
  for (let row = 0, bit = offset; row < length; row++, bit++) mask[row] = ((bitmap[bit >> 3] >> (bit & 7)) & 1) ^ flip;
  return mask;
}

/** The NULLs that a validity bitmap marks. An empty bitmap marks none. */
export function nullsFromValidity(validity: Uint8Array | undefined, offset: number, length: number): Nulls {
  if (!validity?.length) return null;
  const nulls = unpackBits(validity, offset, length, 1);
  return nulls.includes(1) ? nulls : null;
}
