import { scratch } from "../../../vector/allocator.ts";
import { flatten, takeFlat } from "../../../vector/take.ts";
import { bytesVector, dictionaryVector, numberVector, type Vector } from "../../../vector/vector.ts";
import type { Dictionary } from "./dictionary.ts";
import { nullKernelsFor } from "./null_kernels.ts";

/** Deals out `present`, which is not empty, to the rows that `nulls` leaves. Parquet stores nothing for a NULL. */
export function spread(present: Vector, nulls: Uint8Array, dictionary: Dictionary | undefined): Vector {
  if (present.kind === "dictionary") {
    const codes = spreadInt32(present.codes, nulls, dictionary!.nullCode());
    return dictionaryVector(codes, dictionary!.entries);
  }
  const { type } = present;
  if (present.kind === "bytes") {
    const { data, starts, ends } = present;
    return bytesVector(type, data, spreadInt32(starts, nulls, 0), spreadInt32(ends, nulls, 0), nulls);
  }
  if (present.kind === "number" && present.values instanceof Int32Array) {
    return numberVector(type, spreadInt32(present.values, nulls, 0), nulls, present.bound);
  }
  const sources = scratch.int32(nulls.length);
  for (let row = 0, next = 0; row < nulls.length; row++) {
    sources[row] = next & (nulls[row] - 1);
    next += nulls[row] ^ 1;
  }
  const taken = takeFlat(flatten(present), sources);
  return type.kind === "null" ? taken : { ...taken, nulls };
}

function spreadInt32(values: Int32Array, nulls: Uint8Array, filler: number): Int32Array {
  const kernels = nullKernelsFor(nulls.length);
  if (kernels) return kernels.spread(values, nulls, filler);
  const spread = scratch.int32(nulls.length);
  for (let row = 0, next = 0; row < nulls.length; row++) {
    const keep = nulls[row] - 1;
    spread[row] = (values[next & keep] & keep) | (filler & ~keep);
    next -= keep;
  }
  return spread;
}
