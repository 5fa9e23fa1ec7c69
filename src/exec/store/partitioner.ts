import { hashRows, mix } from "../../vector/hash.ts";
import type { Batch } from "../../vector/vector.ts";

/** Sends each row to one of `count` partitions. */
export interface Partitioner {
  readonly count: number;
  partitionOf(batch: Batch, morsel: number): Int32Array;
  /** A block with fewer rows is left whole, for the reader to partition if the total turns out to be large. */
  readonly deferBelow: number;
}

const HASH_BITS = 6;

/** So few rows seldom need partitioning. */
const DEFER_BELOW_ROWS = 2048;

/** How many partitions hashing makes. */
export const HASH_PARTITIONS: number = 2 ** HASH_BITS;

/** Partitions by the hash of the columns at `keys`. Each `level` splits the partitions of the one before anew. */
export function hashPartitioner(keys: readonly number[], level: number = 0): Partitioner {
  return {
    count: HASH_PARTITIONS,
    deferBelow: DEFER_BELOW_ROWS,
    partitionOf({ columns, length }) {
      const hashes = hashRows(keys.map((key) => columns[key]), length);
      // Mixing again keeps the rows of one partition spread over any hash table that they go into.
      for (let row = 0; row < length; row++) hashes[row] = mix(hashes[row] + level | 0) >>> (32 - HASH_BITS);
      return hashes;
    },
  };
}
