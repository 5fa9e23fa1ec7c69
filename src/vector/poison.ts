// With QUERN_POISON_MEMORY set, as it is in tests, freed memory is filled with garbage. A vector that is kept too long
// then gives a wrong answer every time, and not only when its memory happens to be used again.
import { environmentVariable } from "../runtime/host.ts";

const IS_ENABLED = environmentVariable("QUERN_POISON_MEMORY") !== undefined;

/** Repeated, it is no valid offset, UTF-8 text, boolean or NULL flag. */
const GARBAGE = 0xdb;

/** Marks the bytes from `start` up to `end` as freed. */
export function poison(buffer: ArrayBufferLike, start: number, end: number): void {
  if (IS_ENABLED) new Uint8Array(buffer, start, end - start).fill(GARBAGE);
}
