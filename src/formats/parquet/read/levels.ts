// Repetition and definition levels, one a byte. They are all below 128, so four can be compared in one word.
import { viewOf } from "../../../vector/utf8.ts";
import { damaged } from "../damaged.ts";
import type { HybridReader } from "./hybrid.ts";

/** Fills `levels`, and returns them. Without a reader they are left as they are, which should be all 0. */
export function readLevels(
  reader: HybridReader | undefined,
  start: number,
  levels: Uint8Array,
  greatest: number,
): Uint8Array {
  if (reader === undefined) return levels;
  const count = levels.length;
  levels.set(reader.readIntoKernels(start, count, null)?.asBytes(count) ?? reader.read(start, count, null));
  if (countAtLeast(levels, greatest + 1) > 0) throw damaged("a level is too high");
  return levels;
}

const EACH_BYTE = 0x01010101;

export function countAtLeast(levels: Uint8Array, least: number): number {
  if (least === 0) return levels.length;
  const words = viewOf(levels);
  // This carries into the top bit of each byte that is high enough.
  const addend = Math.imul(128 - least, EACH_BYTE);
  let count = 0;
  let at = 0;
  for (const last = levels.length - 8; at <= last; at += 8) {
    const first = ((words.getInt32(at, true) + addend) >> 7) & EACH_BYTE;
    const second = ((words.getInt32(at + 4, true) + addend) >> 7) & EACH_BYTE;
    count = count + (Math.imul(first + second, EACH_BYTE) >> 24) | 0;
  }
  for (; at < levels.length; at++) count += Number(levels[at] >= least);
  return count;
}
