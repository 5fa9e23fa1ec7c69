import { mix } from "../../src/vector/hash.ts";

/** Numbers from 0 up to 1 that are the same for a seed in every runtime. */
export function seededRandom(seed: number): () => number {
  let state = mix(seed);
  return () => {
    state = state + 0x9e3779b9 | 0;
    return (mix(state) >>> 0) / 2 ** 32;
  };
}
