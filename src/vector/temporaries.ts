// Scratch memory for work whose temporary arrays should not wait for the end of a batch, or that has no batch.
import type { Pausing } from "../common/pausing.ts";
import { pausingWithScratch, withScratch } from "./allocator.ts";
import { Arena } from "./arena.ts";
import { PRIVATE_PAGES } from "./page_heap.ts";

/** Runs `work` with scratch memory that is freed as soon as it returns. */
export function withTemporaries<Result>(work: () => Result): Result {
  const arena = new Arena(PRIVATE_PAGES);
  try {
    return withScratch(arena, work);
  } finally {
    arena.clear();
  }
}

/** As `withTemporaries`, for work that pauses. */
export function* pausingWithTemporaries<Result>(work: Pausing<Result>): Pausing<Result> {
  const arena = new Arena(PRIVATE_PAGES);
  try {
    return yield* pausingWithScratch(arena, work);
  } finally {
    arena.clear();
  }
}
