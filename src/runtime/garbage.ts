// Keeps garbage in proportion to a memory limit. Left alone, Bun lets dropped buffers double the process's size, and
// only a full collection that is waited for gives them back. V8 lets each thread drop 64 MB of them.
import { builtinModule } from "./builtin_module.ts";

interface BunGlobals {
  readonly Bun?: { gc(isSynchronous: boolean): void };
  readonly process: { readonly memoryUsage: { rss(): number } };
}

const LEAST_GROWTH_BYTES = 64 * 2 ** 20;
const SHORTEST_WAIT_MS = 20;
const LONGEST_WAIT_MS = 500;
const MOST_BYTES_PER_MS = 2 ** 22;

/** After a collection, this many times its length passes before the next, so a large program is not held up. */
const REST_FACTOR = 4;

/** The least size of the process since the last collection. */
let leastBytes = Infinity;
/** The last look at its size, and how much it had then grown. */
let checkedAt = -Infinity;
let growthBytes = 0;
let restUntil = 0;

/** In V8, the first buffer that a thread detaches slows all its typed arrays from then on, the user's too. */
export const IS_DETACHING_FREE: boolean = "Bun" in globalThis;

/** Smaller buffers are not worth the call. */
const LEAST_DISCARDED_BYTES = 2 ** 15;

/**
 * Says that nothing will use an array or its buffer again. In Bun that frees it at once, so that the next one gets the
 * same memory, which is ten times quicker to fill than fresh memory. Other runtimes collect soon enough.
 */
export function discard({ buffer }: Uint8Array): void {
  if (!IS_DETACHING_FREE || buffer.byteLength < LEAST_DISCARDED_BYTES) return;
  (buffer as { transfer?(byteLength: number): unknown }).transfer?.(0);
}

/** To be called often. In Bun, it collects once the process has grown by half of the limit. */
export function boundGarbage(memoryLimit: number): void {
  const { Bun, process } = globalThis as unknown as BunGlobals;
  if (Bun === undefined) return;
  const now = performance.now();
  const allowedBytes = Math.max(LEAST_GROWTH_BYTES, memoryLimit / 2);
  // Looking takes a while, so it waits until the process could have grown that much.
  const wait = Math.min(LONGEST_WAIT_MS, Math.max(SHORTEST_WAIT_MS, (allowedBytes - growthBytes) / MOST_BYTES_PER_MS));
  if (now < Math.max(restUntil, checkedAt + wait)) return;
  checkedAt = now;
  const bytes = process.memoryUsage.rss();
  leastBytes = Math.min(leastBytes, bytes);
  growthBytes = bytes - leastBytes;
  if (growthBytes < allowedBytes) return;
  Bun.gc(true);
  leastBytes = process.memoryUsage.rss();
  growthBytes = 0;
  restUntil = now + REST_FACTOR * (performance.now() - now);
}

/** V8 collects once a thread's buffers have grown by about this much. */
const V8_GROWTH_BYTES = 64 * 2 ** 20;

/** The share of the limit that one thread's dropped buffers may take. */
const V8_GARBAGE_SHARE = 1 / 16;

let leastBufferBytes = Infinity;

/** To be called often, on each thread. V8 has no call to collect, but a large buffer that is never touched prompts it. */
export function boundV8Garbage(memoryLimit: number): void {
  const allowedBytes = Math.max(V8_GROWTH_BYTES / 4, memoryLimit * V8_GARBAGE_SHARE);
  if (allowedBytes >= V8_GROWTH_BYTES || "Bun" in globalThis) return;
  const now = performance.now();
  if (now < checkedAt + SHORTEST_WAIT_MS) return;
  checkedAt = now;
  const bytes = bufferBytes();
  leastBufferBytes = Math.min(leastBufferBytes, bytes);
  if (bytes - leastBufferBytes < allowedBytes) return;
  void new ArrayBuffer(2 * V8_GROWTH_BYTES);
  leastBufferBytes = Infinity;
}

function bufferBytes(): number {
  const { Deno } = globalThis as { Deno?: { memoryUsage(): { readonly external: number } } };
  type V8 = { getHeapStatistics(): { readonly external_memory: number } };
  return Deno?.memoryUsage().external ?? builtinModule<V8>("v8")?.getHeapStatistics().external_memory ?? 0;
}
