// The search for repeats that the zstd and xz encoders share: greedy, over chains of the places that hash alike.

/** The shortest repeat that is reported. */
const MIN_MATCH = 4;
/** A repeat this long ends the search for a longer one. */
const GOOD_MATCH = 256;
const HASH_BITS = 15;

/** Repeats in a block. Number `i` is `lengths[i]` bytes at `starts[i]`, the same as `distances[i]` bytes before. */
export interface Matches {
  readonly starts: number[];
  readonly lengths: number[];
  readonly distances: number[];
}

/**
 * Finds repeats that do not overlap, in order. Each is the best of up to `attempts` earlier places. The bytes before
 * `start` are only history, and positions count from there.
 */
export function findMatches(block: Uint8Array, maxLength: number, attempts: number = 1, start: number = 0): Matches {
  const matches: Matches = { starts: [], lengths: [], distances: [] };
  const latest = new Int32Array(1 << HASH_BITS).fill(-1);
  const previous = new Int32Array(block.length);
  const view = new DataView(block.buffer, block.byteOffset, block.length);
  for (let at = 0, matchEnd = start; at + MIN_MATCH <= block.length; at++) {
    const word = view.getInt32(at, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    let earlier = previous[at] = latest[slot];
    latest[slot] = at;
    if (at < matchEnd) continue;
    const most = Math.min(maxLength, block.length - at);
    let bestLength = 0;
    let bestDistance = 0;
    let bestSaving = 0;
    for (
      let left = attempts;
      left > 0 && earlier >= 0 && bestLength < GOOD_MATCH;
      left--, earlier = previous[earlier]
    ) {
      if (view.getInt32(earlier, true) !== word) continue;
      let length = MIN_MATCH;
      while (length < most && block[earlier + length] === block[at + length]) length++;
      // A farther place takes more bits to name, so it must be longer to be better.
      const saving = 4 * length + Math.clz32(at - earlier);
      if (saving <= bestSaving) continue;
      bestLength = length;
      bestDistance = at - earlier;
      bestSaving = saving;
    }
    if (bestLength === 0) continue;
    matches.starts.push(at - start);
    matches.lengths.push(bestLength);
    matches.distances.push(bestDistance);
    matchEnd = at + bestLength;
    // The quickest search does not even index the places within a match.
    if (attempts === 1) at = matchEnd - 1;
  }
  return matches;
}
