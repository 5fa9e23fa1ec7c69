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

/** Smaller buffers are not worth the call. */
const LEAST_DISCARDED_BYTES = 2 ** 15;

/**
 * Says that nothing will use an array or its buffer again. In Bun that frees it at once, so that the next one gets the
 * same memory, which is ten times quicker to fill than fresh memory. Other runtimes collect soon enough.
 */
export function discard({ buffer }: Uint8Array): void {
  if ((globalThis as unknown as BunGlobals).Bun === undefined || buffer.byteLength < LEAST_DISCARDED_BYTES) return;
  (buffer as { transfer?(byteLength: number): unknown }).transfer?.(0);
}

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
