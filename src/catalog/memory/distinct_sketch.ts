// Distinct counts that are good to about a tenth: enough to order joins, and cheap to merge across chunks.
import { hashVector } from "../../vector/hash.ts";
import { estimateCount, mergeRegisters, recordHash } from "../../vector/hyperloglog.ts";
import { slice } from "../../vector/take.ts";
import type { Vector } from "../../vector/vector.ts";

/** The registers of a HyperLogLog. */
export type Sketch = Uint8Array;

const REGISTERS = 256;

/** Undefined for a nested type. NULL counts as a value. */
export function sketchOf(vector: Vector): Sketch | undefined {
  if (vector.kind === "dictionary") return sketchOf(vector.entries);
  if (vector.kind === "list" || vector.kind === "struct") return undefined;
  const sketch = new Uint8Array(REGISTERS);
  const hashes = hashVector(vector.kind === "constant" ? slice(vector, 0, Math.min(1, vector.length)) : vector);
  for (let row = 0; row < hashes.length; row++) recordHash(sketch, hashes[row]);
  return sketch;
}

/** About how many distinct values the sketches have seen between them. */
export function estimateDistinct(sketches: readonly Sketch[]): number {
  const merged = new Uint8Array(REGISTERS);
  for (const sketch of sketches) mergeRegisters(merged, sketch);
  return estimateCount(merged);
}
