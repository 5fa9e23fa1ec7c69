import { joinBytes } from "../../../compression/codec.ts";
import { sbbfInsert, xxhash64 } from "../../../deps/hyparquet_bloom.ts";
import { BLOOM_BLOCK_BYTES, MAX_BLOOM_BYTES } from "../bloom_filter.ts";
import type { StoredValues } from "./stored_values.ts";
import { encodeStruct, struct } from "./thrift_writer.ts";

/** Gathers a chunk's hashes, so that its filter can be sized for the number of distinct ones. */
export class BloomBuilder {
  readonly #hashes: BigUint64Array[] = [];

  add(values: StoredValues): void {
    this.#hashes.push(BigUint64Array.from({ length: values.count }, (_, i) => xxhash64(values.at(i))));
  }

  /** The header and the bits. */
  finish(falsePositiveRate: number, expectedCount: number | undefined): Uint8Array {
    const hashes = new BigUint64Array(joinBytes(this.#hashes.map(({ buffer }) => new Uint8Array(buffer))).buffer)
      .sort();
    const distinct = hashes.filter((hash, i) => hash !== hashes[i - 1]);
    // Each value sets one bit in each of a block's eight words.
    const wanted = -(expectedCount ?? distinct.length) / Math.log(1 - falsePositiveRate ** (1 / 8));
    const size = Math.min(MAX_BLOOM_BYTES, 2 ** Math.ceil(Math.log2(Math.max(BLOOM_BLOCK_BYTES, wanted))));
    const blocks = new Uint32Array(size / 4);
    for (const hash of distinct) sbbfInsert(blocks, hash);
    const onlyKind = struct({ 1: {} });
    return joinBytes([encodeStruct({ 1: size, 2: onlyKind, 3: onlyKind, 4: onlyKind }), new Uint8Array(blocks.buffer)]);
  }
}
