// Repetition and definition levels, one a byte.
import { damaged } from "../damaged.ts";
import type { HybridReader } from "./hybrid.ts";
import { nullKernelsFor } from "./null_kernels.ts";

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

export function countAtLeast(levels: Uint8Array, least: number): number {
  if (least === 0) return levels.length;
  const kernels = nullKernelsFor(levels.length);
  if (kernels) return levels.length - kernels.countBelow(levels, least);
  let count = 0;
  for (let at = 0; at < levels.length; at++) count += (least - 1 - levels[at]) >>> 31;
  return count;
}
