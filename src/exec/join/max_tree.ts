// Finds the next value that is large enough, skipping any number of smaller ones in logarithmic time.
import type { Allocator } from "../../vector/allocator.ts";

/** The values, then levels that each hold the greatest of every `FANOUT` entries of the one before. */
export type MaxTree = readonly Float64Array[];

const FANOUT_BITS = 3;
const FANOUT = 2 ** FANOUT_BITS;

export function buildMaxTree(values: Float64Array, allocator: Allocator): MaxTree {
  const levels = [values];
  for (let below = values; below.length > FANOUT; below = levels.at(-1)!) {
    const level = allocator.float64(Math.ceil(below.length / FANOUT)).fill(-Infinity);
    for (let i = 0; i < below.length; i++) level[i >> FANOUT_BITS] = Math.max(level[i >> FANOUT_BITS], below[i]);
    levels.push(level);
  }
  return levels;
}

/** Whether a value is over a bound, or at it unless `isStrict`. */
export function reaches(value: number, bound: number, isStrict: boolean): boolean {
  return isStrict ? value > bound : value >= bound;
}

/** The first place from `start` whose value reaches the bound; `stop` if none before that does. */
export function nextReaching(tree: MaxTree, start: number, stop: number, bound: number, isStrict: boolean): number {
  let level = 0;
  for (let at = start; at << (FANOUT_BITS * level) < stop;) {
    if (reaches(tree[level][at], bound, isStrict)) {
      if (level === 0) return at;
      at <<= FANOUT_BITS;
      level--;
    } else if (++at % FANOUT === 0 && level + 1 < tree.length) {
      at >>= FANOUT_BITS;
      level++;
    }
  }
  return stop;
}
