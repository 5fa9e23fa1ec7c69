// The buffers of segments and their encoders, which are reused. Fresh memory costs more to touch than text costs to print.
import { afterIdle } from "../runtime/event_loop.ts";
import { type Allocator, heap } from "../vector/allocator.ts";
import { poison } from "../vector/poison.ts";

/** Smaller arrays are cheap as they are. */
const LEAST_BYTES = 2 ** 15;
const MOST_SPARE_BYTES = 2 ** 25;
const IDLE_MS = 2000;

/** This thread's, by size. */
const spares = new Map<number, ArrayBuffer[]>();
let spareBytes = 0;

const dropLater = afterIdle(IDLE_MS, () => {
  spares.clear();
  spareBytes = 0;
});

/** One of four sizes between each power of two and the next. */
function bufferSizeFor(length: number): number {
  const step = 2 ** (29 - Math.clz32(length));
  return Math.ceil(length / step) * step;
}

/** Each array of bytes has a buffer to itself, which can move to another thread. */
export const segmentMemory: Allocator = {
  ...heap,
  uint8(length) {
    if (length < LEAST_BYTES || length > MOST_SPARE_BYTES) return heap.uint8(length);
    const size = bufferSizeFor(length);
    const spare = spares.get(size)?.pop();
    if (spare) spareBytes -= size;
    return new Uint8Array(spare ?? heap.uint8(size).buffer, 0, length);
  },
};

/** Takes buffers that nothing will read again, each once. */
export function recycle(buffers: readonly ArrayBufferLike[]): void {
  for (const buffer of buffers) {
    const size = buffer.byteLength;
    if (size < LEAST_BYTES || size !== bufferSizeFor(size) || spareBytes + size > MOST_SPARE_BYTES) continue;
    if (!spares.has(size)) spares.set(size, []);
    poison(buffer, 0, size);
    spares.get(size)!.push(buffer as ArrayBuffer);
    spareBytes += size;
    dropLater();
  }
}
