import { scratch } from "../../vector/allocator.ts";
import type { Range } from "./row_index.ts";

/** One 32-bit part of each row's key. `range`, where known at no cost, covers its values. */
export interface Lane {
  readonly values: Int32Array;
  readonly range?: Range;
}

/** A lane, or the one number that it holds in every row. */
export type KeyLane = Lane | number;

/** A lane's number for each row. */
export function valuesOfLane(lane: KeyLane, length: number): Int32Array {
  return typeof lane === "number" ? scratch.int32(length).fill(lane) : lane.values;
}
