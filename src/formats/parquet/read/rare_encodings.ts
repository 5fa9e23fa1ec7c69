// The delta and byte-stream-split encodings. A page in one is rewritten as PLAIN, which can then be read at any rows.
import { QuernError } from "../../../common/errors.ts";
import { copyBytes } from "../../../vector/bytes_builder.ts";
import type { Leaf } from "../column_tree.ts";
import type { Encoding } from "../constants.ts";
import { damaged } from "../damaged.ts";
import { bitsAt } from "./hybrid.ts";
import { Block, type PageBytes } from "./page_memory.ts";

/** The PLAIN form of the encoded values, of which there are at most `limit`. */
export function rewriteAsPlain(leaf: Leaf, encoding: Encoding, page: PageBytes, limit: number): Block {
  const { physical, width } = leaf;
  if (page.bytes.length === 0) return new Block(0);
  if (encoding === "BYTE_STREAM_SPLIT" && width > 0) return joinStreams(page.bytes, width);
  const deltas = new DeltaReader(page, 0, limit);
  if (encoding === "DELTA_BINARY_PACKED" && (physical === "INT32" || physical === "INT64")) return deltas.read(width);
  if (physical === "BYTE_ARRAY" || physical === "FIXED_LEN_BYTE_ARRAY") {
    const hasPrefixes = encoding === "DELTA_BYTE_ARRAY";
    if (hasPrefixes || encoding === "DELTA_LENGTH_BYTE_ARRAY") return byteArrays(leaf, page, deltas, hasPrefixes);
  }
  throw new QuernError("data", `The Parquet encoding ${encoding} cannot be read for ${physical} values`);
}

function joinStreams(streams: Uint8Array, width: number): Block {
  const count = streams.length / width;
  if (!Number.isInteger(count)) throw damaged("a page's byte streams differ in length");
  const block = new Block(streams.length);
  const { bytes } = block;
  for (let stream = 0, from = 0; stream < width; stream++) {
    for (let to = stream; to < bytes.length; to += width) bytes[to] = streams[from++];
  }
  return block;
}

/** Each value is a prefix of the one before, of no length without `hasPrefixes`, and then a suffix of its own. */
function byteArrays(leaf: Leaf, page: PageBytes, deltas: DeltaReader, hasPrefixes: boolean): Block {
  const prefixes = hasPrefixes ? deltas.readLengths() : undefined;
  const suffixes = deltas.readLengths();
  const isFixed = leaf.physical === "FIXED_LEN_BYTE_ARRAY";
  let size = 0;
  let end = deltas.position;
  for (let i = 0, length = 0; i < suffixes.length; i++) {
    const prefix = prefixes ? prefixes[i] : 0;
    if (!(prefix >= 0 && prefix <= length && suffixes[i] >= 0)) throw invalidDeltas();
    length = prefix + suffixes[i];
    end += suffixes[i];
    size += isFixed ? length : 4 + length;
    if (end > page.bytes.length || (isFixed && length !== leaf.width)) throw invalidDeltas();
  }

  const block = new Block(size);
  const { bytes, view } = block;
  for (let i = 0, from = deltas.position, to = 0, previous = 0; i < suffixes.length; i++) {
    const prefix = prefixes ? prefixes[i] : 0;
    if (!isFixed) view.setInt32((to += 4) - 4, prefix + suffixes[i], true);
    copyBytes(bytes, previous, previous + prefix, bytes, to);
    previous = to;
    to = copyBytes(page.bytes, from, from += suffixes[i], bytes, to + prefix);
  }
  return block;
}

/** DELTA_BINARY_PACKED. Sums wrap at 64 bits, and are kept as two words. */
class DeltaReader {
  position: number;
  readonly #page: PageBytes;
  readonly #limit: number;
  /** The last variable-length integer read. */
  #low: number = 0;
  #high: number = 0;

  constructor(page: PageBytes, start: number, limit: number) {
    this.#page = page;
    this.position = start;
    this.#limit = limit;
  }

  readLengths(): Int32Array {
    const block = this.read(4);
    const lengths = new Int32Array(block.bytes.slice().buffer);
    block.release();
    return lengths;
  }

  /** The next sequence, as integers of `width` bytes. */
  read(width: number): Block {
    const blockSize = this.#count();
    const miniblocks = this.#count();
    const count = this.#count();
    const miniblockSize = blockSize / miniblocks;
    if (!(miniblockSize > 0 && miniblockSize % 8 === 0 && count <= this.#limit)) throw invalidDeltas();
    const block = new Block(count * width);
    const words = new Int32Array(block.bytes.buffer, block.bytes.byteOffset, (count * width) / 4);
    return block.fill(() => this.#sum(words, width / 4, miniblocks, miniblockSize));
  }

  #sum(words: Int32Array, stride: number, miniblocks: number, miniblockSize: number): void {
    const { bytes, view } = this.#page;
    this.#signed();
    let low = words[0] = this.#low;
    let high = this.#high;
    if (stride === 2) words[1] = high;
    for (let to = stride; to < words.length;) {
      this.#signed();
      const leastLow = this.#low >>> 0;
      const leastHigh = this.#high;
      const widthsAt = this.position;
      this.position += miniblocks;
      for (let miniblock = 0; miniblock < miniblocks && to < words.length; miniblock++) {
        const bits = bytes[widthsAt + miniblock];
        const from = this.position;
        const end = Math.min(words.length, to + stride * miniblockSize);
        if (!(bits <= 64 && from + (bits * (end - to)) / (8 * stride) <= bytes.length)) throw invalidDeltas();
        for (let bit = 0; to < end; to += stride, bit += bits) {
          const sum = (low >>> 0) + leastLow + (bitsAt(view, from, bit, Math.min(bits, 32)) >>> 0);
          words[to] = low = sum | 0;
          if (stride === 1) continue;
          const upper = bits > 32 ? bitsAt(view, from, bit + 32, bits - 32) : 0;
          words[to + 1] = high = (high + leastHigh + upper + Math.floor(sum / 2 ** 32)) | 0;
        }
        this.position += (bits * miniblockSize) / 8;
      }
    }
  }

  #count(): number {
    this.#unsigned();
    if (this.#high !== 0 || this.#low < 0) throw invalidDeltas();
    return this.#low;
  }

  #signed(): void {
    this.#unsigned();
    const sign = -(this.#low & 1);
    this.#low = ((this.#low >>> 1) | (this.#high << 31)) ^ sign;
    this.#high = (this.#high >>> 1) ^ sign;
  }

  #unsigned(): void {
    const { bytes } = this.#page;
    this.#low = this.#high = 0;
    for (let shift = 0; shift < 70 && this.position < bytes.length; shift += 7) {
      const byte = bytes[this.position++];
      const bits = byte & 0x7f;
      if (shift < 32) this.#low |= bits << shift;
      if (shift >= 28) this.#high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
      if (byte < 0x80) return;
    }
    throw invalidDeltas();
  }
}

function invalidDeltas(): Error {
  return damaged("a page's delta encoding is invalid");
}
