// Keeps Bun's garbage in proportion to a memory limit. Left alone, Bun lets dropped buffers double the process's size,
// and only a full collection that is waited for gives them back.

interface BunGlobals {
  readonly Bun?: { gc(isSynchronous: boolean): void };
  readonly process: { readonly memoryUsage: { rss(): number } };
}

const LEAST_GROWTH_BYTES = 64 * 2 ** 20;
const CHECK_EVERY_MS = 20;

/** After a collection, this many times its length passes before the next, so a large program is not held up. */
const REST_FACTOR = 4;

/** The least size of the process since the last collection. */
let leastBytes = Infinity;
let nextCheck = 0;

/** To be called often. In Bun, it collects once the process has grown by half of the limit. */
export function boundGarbage(memoryLimit: number): void {
  const { Bun, process } = globalThis as unknown as BunGlobals;
  if (Bun === undefined) return;
  const now = performance.now();
  if (now < nextCheck) return;
  nextCheck = now + CHECK_EVERY_MS;
  const bytes = process.memoryUsage.rss();
  leastBytes = Math.min(leastBytes, bytes);
  if (bytes - leastBytes < Math.max(LEAST_GROWTH_BYTES, memoryLimit / 2)) return;
  Bun.gc(true);
  leastBytes = process.memoryUsage.rss();
  nextCheck = now + REST_FACTOR * (performance.now() - now);
}
