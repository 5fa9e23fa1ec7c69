// Finding and escaping the bytes that have a meaning in a text format.
import { scratch } from "../../vector/allocator.ts";
import { checkVectorSize } from "../../vector/bytes_builder.ts";
import { viewOf } from "../../vector/utf8.ts";
import type { Cells } from "../row_parts.ts";

export class ByteSet {
  /** For each pair of bytes, 1 if either is in the set. Text has few pairs, so little of it is ever in the cache. */
  readonly #pairs: Uint8Array = new Uint8Array(2 ** 16);

  constructor(bytes: readonly number[]) {
    for (const byte of bytes) this.#pairs[byte] = 1;
    for (let size = 256; size < this.#pairs.length; size *= 2) this.#pairs.copyWithin(size, 0, size);
    for (const byte of bytes) this.#pairs.fill(1, 256 * byte, 256 * (byte + 1));
  }

  /** A mask of the cells that hold any of the bytes. */
  findIn({ data, starts, ends }: Cells): Uint8Array {
    const pairs = this.#pairs;
    const view = viewOf(data);
    const mask = scratch.uint8(starts.length);
    for (let row = 0; row < mask.length; row++) {
      const start = starts[row];
      const last = ends[row] - 4;
      let found = 0;
      if (last < start) {
        for (let at = start; at < last + 4; at++) found |= pairs[257 * data[at]];
      } else {
        // The last word overlaps the one before, which saves a loop over the tail.
        let word = view.getInt32(last, true);
        for (let at = start; at < last; at += 4) {
          found |= pairs[word & 0xffff] | pairs[word >>> 16];
          word = view.getInt32(at, true);
        }
        found |= pairs[word & 0xffff] | pairs[word >>> 16];
      }
      mask[row] = found;
    }
    return mask;
  }
}

/** Puts other text in the place of some bytes. */
export class Escaper {
  readonly #escaped: ByteSet;
  /** By byte. */
  readonly #replacements: readonly (Uint8Array | undefined)[];
  /** By byte, the length of what is written for it. */
  readonly #sizes: Uint8Array;

  constructor(replacements: ReadonlyMap<number, Uint8Array>) {
    this.#escaped = new ByteSet([...replacements.keys()]);
    this.#replacements = Array.from({ length: 256 }, (_, byte) => replacements.get(byte));
    this.#sizes = Uint8Array.from(this.#replacements, (text) => text?.length ?? 1);
  }

  /** The same cells if none needs escaping. */
  escape(cells: Cells): Cells {
    const mask = this.#escaped.findIn(cells);
    if (!mask.includes(1)) return cells;
    const { data, starts, ends } = cells;
    const sizes = this.#sizes;
    const escaped = scratch.uint8(this.#sizeOf(cells, mask));
    const offsets = scratch.int32(mask.length + 1);
    let size = offsets[0] = 0;
    for (let row = 0; row < mask.length; row++) {
      for (let at = starts[row], end = ends[row]; at < end; at++) {
        const byte = data[at];
        if (sizes[byte] === 1) escaped[size++] = byte;
        else for (let i = 0; i < sizes[byte]; i++) escaped[size++] = this.#replacements[byte]![i];
      }
      offsets[row + 1] = size;
    }
    return { data: escaped, starts: offsets.subarray(0, -1), ends: offsets.subarray(1) };
  }

  #sizeOf({ data, starts, ends }: Cells, mask: Uint8Array): number {
    const sizes = this.#sizes;
    let size = 0;
    for (let row = 0; row < mask.length; row++) {
      if (mask[row] === 0) size += ends[row] - starts[row];
      else for (let at = starts[row], end = ends[row]; at < end; at++) size += sizes[data[at]];
    }
    checkVectorSize(size);
    return size;
  }
}
