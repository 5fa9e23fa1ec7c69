// The xz encoder's search for repeats: greedy, at the latest place that hashes alike.

/** The shortest repeat that is reported. */
const MIN_MATCH = 4;
const HASH_BITS = 15;

/** Repeats in a block. Number `i` is `lengths[i]` bytes at `starts[i]`, the same as `distances[i]` bytes before. */
export interface Matches {
  readonly starts: number[];
  readonly lengths: number[];
  readonly distances: number[];
}

/** Finds repeats that do not overlap, in order. */
export function findMatches(block: Uint8Array, maxLength: number): Matches {
  const matches: Matches = { starts: [], lengths: [], distances: [] };
  const latest = new Int32Array(1 << HASH_BITS).fill(-1);
  const view = new DataView(block.buffer, block.byteOffset, block.length);
  for (let at = 0; at + MIN_MATCH <= block.length; at++) {
    const word = view.getInt32(at, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const earlier = latest[slot];
    latest[slot] = at;
    if (earlier < 0 || view.getInt32(earlier, true) !== word) continue;
    const most = Math.min(maxLength, block.length - at);
    let length = MIN_MATCH;
    while (length < most && block[earlier + length] === block[at + length]) length++;
    matches.starts.push(at);
    matches.lengths.push(length);
    matches.distances.push(at - earlier);
    at += length - 1;
  }
  return matches;
}
