// What a frame does besides giving its rows. It is loaded as one, by `loadActions`.
export { cache } from "./cache.ts";
export { describe } from "./describe.ts";
export { pivot } from "./pivot.ts";
export { writeFiles, writeTable } from "./write.ts";
