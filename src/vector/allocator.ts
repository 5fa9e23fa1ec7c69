// Where the arrays of vectors come from. Fresh memory is slow to get and slower to touch, so hot paths reuse it.
import { noteBytes } from "../common/meter.ts";
import { aroundEachSlice, type Pausing } from "../common/pausing.ts";

/** A source of typed arrays. Their contents are arbitrary until written. */
export interface Allocator {
  uint8(length: number): Uint8Array;
  int32(length: number): Int32Array;
  float64(length: number): Float64Array;
}

/** Ordinary garbage-collected arrays. */
export const heap: Allocator = {
  uint8: (length) => new Uint8Array(noted(length, 1)),
  int32: (length) => new Int32Array(noted(length, 4)),
  float64: (length) => new Float64Array(noted(length, 8)),
};

function noted(length: number, itemBytes: number): number {
  noteBytes(length * itemBytes);
  return length;
}

/** Whether this runtime can share memory between threads. */
export const CAN_SHARE_MEMORY: boolean = typeof SharedArrayBuffer === "function";

/** A buffer that workers can see without a copy, where the runtime has such. */
export function shareableBuffer(byteLength: number): ArrayBufferLike {
  return CAN_SHARE_MEMORY ? new SharedArrayBuffer(byteLength) : new ArrayBuffer(byteLength);
}

/** The same bytes in ordinary memory: `TextDecoder` and much else refuse a SharedArrayBuffer. */
export function unshared({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  return buffer instanceof ArrayBuffer ? bytes : bytes.slice();
}

/** Below this size a copy costs a worker less than a shared buffer costs to make. */
const SHARE_FROM_BYTES = 4096;

function tableBuffer(byteLength: number): ArrayBufferLike {
  return byteLength < SHARE_FROM_BYTES ? new ArrayBuffer(byteLength) : shareableBuffer(byteLength);
}

/** Garbage-collected arrays that workers can read in place: for in-memory tables. */
export const sharedHeap: Allocator = {
  uint8: (length) => new Uint8Array(tableBuffer(length)),
  int32: (length) => new Int32Array(tableBuffer(4 * length)),
  float64: (length) => new Float64Array(tableBuffer(8 * length)),
};

let current: Allocator = heap;

/**
 * Arrays that last until the running pipeline asks its source for the next batch; outside a pipeline, the heap.
 * Kernels and decoders take their results from here. Whatever keeps a vector for longer must copy it.
 */
export const scratch: Allocator = {
  uint8: (length) => current.uint8(length),
  int32: (length) => current.int32(length),
  float64: (length) => current.float64(length),
};

/** Runs synchronous `work` with `scratch` drawing from `allocator`. With `heap`, its results may be kept. */
export function withScratch<Result>(allocator: Allocator, work: () => Result): Result {
  const outer = current;
  current = allocator;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** As `withScratch`, for work that pauses. */
export function pausingWithScratch<Result>(allocator: Allocator, work: Pausing<Result>): Pausing<Result> {
  return aroundEachSlice(work, (slice) => withScratch(allocator, slice));
}
