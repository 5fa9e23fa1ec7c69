// A Zstandard encoder for runtimes without one. Its low levels compress about as well as the reference encoder's.
import type { Pausing } from "../../common/pausing.ts";
import { type BlockEncoder, joinBytes, littleEndianBytes } from "../codec.ts";
import { encodeLiterals } from "./literals_encoder.ts";
import { BLOCK_BYTES, Matcher, WINDOW_LOG } from "./matcher.ts";
import { encodeSequences, type RecentOffsets } from "./sequences_encoder.ts";

/** The magic number, no flags, and the size of the window. */
const FRAME_HEADER = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, (WINDOW_LOG - 10) << 3);
const RAW_BLOCK = 0;
const COMPRESSED_BLOCK = 2;

/** Writes one frame. */
export class ZstdEncoder implements BlockEncoder {
  readonly blockSize: number = BLOCK_BYTES;
  readonly #level: number;
  /** Made for the first block. */
  #matcher: Matcher | undefined;
  #recentOffsets: RecentOffsets = [1, 4, 8];

  constructor(level: number) {
    this.#level = level;
  }

  *encode(block: Uint8Array, isLast: boolean): Pausing<Uint8Array> {
    const frameHeader = this.#matcher === undefined ? [FRAME_HEADER] : [];
    this.#matcher ??= new Matcher(this.#level, isLast ? block.length : undefined);
    const sequences = this.#matcher.next(block);
    yield;
    const recentOffsets: RecentOffsets = [...this.#recentOffsets];
    const packed = [...encodeLiterals(sequences.literals), ...encodeSequences(sequences, recentOffsets)];
    const packedSize = packed.reduce((sum, part) => sum + part.length, 0);
    const header = (type: number, size: number): Uint8Array =>
      littleEndianBytes((size << 3) | (type << 1) | +isLast, 3);
    if (packedSize >= block.length) return joinBytes([...frameHeader, header(RAW_BLOCK, block.length), block]);
    this.#recentOffsets = recentOffsets;
    return joinBytes([...frameHeader, header(COMPRESSED_BLOCK, packedSize), ...packed]);
  }
}
