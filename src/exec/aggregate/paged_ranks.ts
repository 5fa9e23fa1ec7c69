// Functions of ranks, such as a median, over sorted values that are mostly on disk.
import type { Pausing } from "../../common/pausing.ts";
import type { RankingAccumulator } from "../../functions/function.ts";
import type { Value } from "../../types/value.ts";

export interface PagedValues {
  readonly size: number;
  /** Undefined if the value is not in memory. */
  peek(rank: number): Value | undefined;
  /** Brings a value into memory, perhaps in place of others. */
  load(rank: number): Pausing<void>;
}

/** Thrown to stop a function at a value that must be loaded. */
const NOT_LOADED = Symbol("not loaded");

/** `ofRanks` cannot wait for a disk, but it is pure and reads few values, so it is run again after each that it lacks. */
export function* ofPagedRanks(ofRanks: RankingAccumulator["ofRanks"], values: PagedValues): Pausing<Value> {
  let loaded: Map<number, Value> | undefined;
  let lacking = 0;
  const at = (rank: number): Value => {
    const value = loaded?.has(rank) ? loaded.get(rank) : values.peek(rank);
    if (value !== undefined) return value;
    lacking = rank;
    throw NOT_LOADED;
  };
  for (;;) {
    try {
      return ofRanks({ size: values.size, at });
    } catch (thrown) {
      if (thrown !== NOT_LOADED) throw thrown;
    }
    yield* values.load(lacking);
    (loaded ??= new Map()).set(lacking, values.peek(lacking)!);
  }
}
