// A plain bzip2 encoder: rotations sorted by prefix doubling, and one Huffman table a block.
import { inSlices, type Pausing } from "../../common/pausing.ts";
import type { BlockEncoder } from "../codec.ts";

export const BLOCK_MAGIC = 0x314159265359;
export const END_MAGIC = 0x177245385090;
/** The symbols that one table selector covers. */
export const GROUP_SIZE = 50;
const MAX_CODE_BITS = 17;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

/** CRC-32 with the highest bit first, as a signed number. */
export function blockChecksum(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ bytes[i]];
  return ~crc;
}

export function nextStreamChecksum(stream: number, block: number): number {
  return ((stream << 1) | (stream >>> 31)) ^ block;
}

/** Writes one stream. */
export class Bzip2Encoder implements BlockEncoder {
  readonly blockSize: number;
  #bytes: number[];
  #pending: number = 0;
  #pendingCount: number = 0;
  #checksum: number = 0;

  constructor(level: number) {
    // Packing runs can add a quarter, and the result must fit the level's 100,000s.
    this.blockSize = 79_000 * level;
    this.#bytes = [0x42, 0x5a, 0x68, 0x30 + level];
  }

  *encode(block: Uint8Array, isLast: boolean): Pausing<Uint8Array> {
    if (block.length > 0) yield* this.#writeBlock(block);
    if (isLast) {
      this.#writeMark(END_MAGIC, this.#checksum);
      this.#write(0, 7);
    }
    return new Uint8Array(this.#bytes.splice(0));
  }

  *#writeBlock(block: Uint8Array): Pausing<void> {
    const checksum = blockChecksum(block);
    this.#checksum = nextStreamChecksum(this.#checksum, checksum);
    this.#writeMark(BLOCK_MAGIC, checksum);
    const packed = packRuns(block);
    const order = yield* sortRotations(packed);
    this.#write(0, 1);
    this.#write(order.indexOf(0), 24);
    const alphabet = alphabetOf(packed);
    const rows = new Int32Array(16);
    for (const byte of alphabet) rows[byte >> 4] |= 0x8000 >> (byte & 15);
    for (const row of rows) this.#write(Number(row !== 0), 1);
    for (const row of rows) if (row !== 0) this.#write(row, 16);
    const symbols = yield* rankBytes(packed, order, alphabet);
    yield;
    this.#writeSymbols(symbols, alphabet.length + 2);
  }

  #writeSymbols(symbols: readonly number[], symbolCount: number): void {
    const lengths = codeLengths(symbols, symbolCount);
    const groups = Math.ceil(symbols.length / GROUP_SIZE);
    // The format asks for at least two tables. Every group selects the first.
    this.#write(2, 3);
    this.#write(groups, 15);
    for (let group = 0; group < groups; group++) this.#write(0, 1);
    this.#writeTable(lengths);
    this.#writeTable(lengths);
    const codes = new Int32Array(symbolCount);
    for (let length = 1, code = 0; length <= MAX_CODE_BITS; length++, code <<= 1) {
      for (let symbol = 0; symbol < symbolCount; symbol++) if (lengths[symbol] === length) codes[symbol] = code++;
    }
    for (const symbol of symbols) this.#write(codes[symbol], lengths[symbol]);
  }

  #writeTable(lengths: Int32Array): void {
    let current = lengths[0];
    this.#write(current, 5);
    for (const length of lengths) {
      for (; current < length; current++) this.#write(0b10, 2);
      for (; current > length; current--) this.#write(0b11, 2);
      this.#write(0, 1);
    }
  }

  #writeMark(magic: number, checksum: number): void {
    this.#write(Math.floor(magic / 2 ** 24), 24);
    this.#write(magic % 2 ** 24, 24);
    this.#write(checksum >>> 16, 16);
    this.#write(checksum & 0xffff, 16);
  }

  #write(value: number, count: number): void {
    this.#pending = (this.#pending << count) | value;
    for (this.#pendingCount += count; this.#pendingCount >= 8;) {
      this.#bytes.push((this.#pending >> (this.#pendingCount -= 8)) & 0xff);
    }
  }
}

/** Writes each run of four or more as four bytes and a count of the rest. */
function packRuns(block: Uint8Array): Uint8Array {
  const packed = new Uint8Array(Math.ceil(1.25 * block.length));
  let size = 0;
  for (let at = 0, run; at < block.length; at += run) {
    for (run = 1; run < 255 && at + run < block.length && block[at + run] === block[at];) run++;
    for (let i = 0; i < run && i < 4; i++) packed[size++] = block[at];
    if (run >= 4) packed[size++] = run - 4;
  }
  return packed.subarray(0, size);
}

/** The bytes that occur, in rising order. */
function alphabetOf(bytes: Uint8Array): Uint8Array {
  const isUsed = new Uint8Array(256);
  for (let i = 0; i < bytes.length; i++) isUsed[bytes[i]] = 1;
  return Uint8Array.from(isUsed.keys()).filter((byte) => isUsed[byte] === 1);
}

/** The start of each rotation, in sorted order. Each round doubles the length of the prefixes that are ranked. */
function* sortRotations(bytes: Uint8Array): Pausing<Int32Array> {
  const size = bytes.length;
  let ranks = new Int32Array(bytes);
  let spare = new Int32Array(size);
  const order = spare.map((_, i) => i);
  const firsts = new Int32Array(Math.max(size, 256) + 1);
  for (let span = 0, distinct = 0; span < size && distinct < size; span = 2 * span || 1) {
    yield;
    countRanks(ranks, firsts);
    for (let i = 0; i < size; i++) spare[i] = (order[i] - span + size) % size;
    yield;
    for (let i = 0; i < size; i++) order[firsts[ranks[spare[i]]]++] = spare[i];
    yield;
    distinct = rankPairs(order, ranks, span, spare);
    [ranks, spare] = [spare, ranks];
  }
  return order;
}

/** Stores for each rank how many rotations have a lower one. */
function countRanks(ranks: Int32Array, firsts: Int32Array): void {
  firsts.fill(0);
  for (let i = 0; i < ranks.length; i++) firsts[ranks[i] + 1]++;
  for (let rank = 1; rank < firsts.length; rank++) firsts[rank] += firsts[rank - 1];
}

/** Ranks sorted rotations by their own rank and that of the one `span` further on. Returns how many ranks there are. */
function rankPairs(order: Int32Array, ranks: Int32Array, span: number, newRanks: Int32Array): number {
  let distinct = 0;
  for (let i = 0, first = -1, second = -1; i < order.length; i++) {
    const start = order[i];
    const later = ranks[(start + span) % order.length];
    if (ranks[start] !== first || later !== second) distinct++;
    first = ranks[start];
    second = later;
    newRanks[start] = distinct - 1;
  }
  return distinct;
}

/** The move-to-front ranks of the rotations' last bytes, with runs of rank 0 counted, and the end symbol. */
function* rankBytes(bytes: Uint8Array, order: Int32Array, recent: Uint8Array): Pausing<number[]> {
  const symbols: number[] = [];
  let run = 0;
  const endRun = (symbol: number): void => {
    for (; run > 0; run = (run - 1) >> 1) symbols.push((run - 1) & 1);
    symbols.push(symbol);
  };
  yield* inSlices(order.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const byte = bytes[(order[i] || bytes.length) - 1];
      if (byte === recent[0]) {
        run++;
        continue;
      }
      const rank = recent.indexOf(byte);
      recent.copyWithin(1, 0, rank)[0] = byte;
      endRun(rank + 1);
    }
  });
  endRun(recent.length + 1);
  return symbols;
}

/** Huffman code lengths. Where one is too long, the weights are flattened and the tree is built again. */
function codeLengths(symbols: readonly number[], symbolCount: number): Int32Array {
  let weights = new Int32Array(symbolCount).fill(1);
  for (const symbol of symbols) weights[symbol]++;
  for (;; weights = weights.map((weight) => 1 + (weight >> 1))) {
    const lengths = new Int32Array(symbolCount);
    const trees = Array.from(weights, (weight, symbol) => ({ weight, leaves: [symbol] }));
    while (trees.length > 1) {
      const [a, b] = trees.sort((x, y) => x.weight - y.weight).splice(0, 2);
      const leaves = [...a.leaves, ...b.leaves];
      for (const symbol of leaves) lengths[symbol]++;
      trees.push({ weight: a.weight + b.weight, leaves });
    }
    if (lengths.every((length) => length <= MAX_CODE_BITS)) return lengths;
  }
}
