// The hybrid of run-length encoding and bit packing, in which levels, dictionary codes and some booleans are stored.
import { scratch } from "../../../vector/allocator.ts";
import { damaged } from "../damaged.ts";
import { type Kernels, MAX_KERNEL_VALUES, MAX_UNPACK_WIDTH } from "./kernels.ts";
import type { PageBytes } from "./page_memory.ts";

/** With fewer picks than one in this many values, it is quicker to fetch each than to unpack them all. */
const SPARSE_RATIO = 40;

/** Reads values by position. No call may start before the run in which the last one ended. */
export class HybridReader {
  readonly #page: PageBytes;
  readonly #end: number;
  readonly #width: number;
  /** Where the header of the next run is. */
  #next: number;
  /** The positions that the current run covers. */
  #runStart: number = 0;
  #runEnd: number = 0;
  /** Where the current run's bits are; -1 if it repeats `#repeated`. */
  #packedAt: number = -1;
  #repeated: number = 0;

  constructor(page: PageBytes, start: number, end: number, width: number) {
    if (!(width <= 32 && end <= page.bytes.length)) throw damaged("a page's run-length data is invalid");
    this.#page = page;
    this.#next = start;
    this.#end = end;
    this.#width = width;
  }

  /** The `count` values from `start`, or those of them at `picks`, which count from the first pick. */
  read(start: number, count: number, picks: Int32Array | null): Int32Array {
    const kernels = this.readIntoKernels(start, count, picks);
    if (kernels !== undefined) return kernels.result(picks?.length ?? count);
    return picks === null ? this.#readAll(start, count) : this.#readPicked(start, picks);
  }

  /** As `read`, but leaves the values in the work area of the kernels. Without kernels that fit, it does nothing. */
  readIntoKernels(start: number, count: number, picks: Int32Array | null): Kernels | undefined {
    const { kernels } = this.#page;
    if (kernels === undefined || count > MAX_KERNEL_VALUES || this.#width > MAX_UNPACK_WIDTH) return undefined;
    if (picks !== null && picks.length * SPARSE_RATIO < count) {
      kernels.load(this.#readPicked(start, picks));
    } else {
      this.#unpack(kernels, start, count);
      if (picks !== null) kernels.pick(picks);
    }
    return kernels;
  }

  /** How many of `count` one-bit values from `start` are set. */
  countOnes(start: number, count: number): number {
    let ones = 0;
    for (let at = start, end = start + count; at < end;) {
      this.#seek(at);
      const stop = Math.min(end, this.#runEnd);
      if (this.#packedAt < 0) ones += this.#repeated * (stop - at);
      else ones += countBits(this.#page.view, this.#packedAt, at - this.#runStart, stop - at);
      at = stop;
    }
    return ones;
  }

  #unpack(kernels: Kernels, start: number, count: number): void {
    const width = this.#width;
    const base = this.#page.bytes.byteOffset;
    for (let done = 0; done < count;) {
      this.#seek(start + done);
      const length = Math.min(count - done, this.#runEnd - start - done);
      if (this.#packedAt < 0) {
        kernels.fill(this.#repeated, length, done);
      } else {
        // Only the first run can be entered in mid-group, and it has a margin to spill into.
        const skipped = start + done - this.#runStart;
        const lead = skipped & 7;
        kernels.unpack(base + this.#packedAt + (skipped >>> 3) * width, width, (lead + length + 7) >> 3, done - lead);
      }
      done += length;
      if (done < count) done += this.#unpackShortRuns(kernels, count - done, done);
    }
  }

  /** Most runs are short, and the kernels take many of those in one call. Returns how many values they had. */
  #unpackShortRuns(kernels: Kernels, most: number, position: number): number {
    const base = this.#page.bytes.byteOffset;
    const [next, count] = kernels.unpackRuns(base + this.#next, base + this.#end, this.#width, most, position);
    this.#next = next - base;
    this.#runStart = this.#runEnd += count;
    return count;
  }

  #readAll(start: number, count: number): Int32Array {
    const values = scratch.int32(count);
    const { view } = this.#page;
    const width = this.#width;
    for (let done = 0; done < count;) {
      this.#seek(start + done);
      const stop = Math.min(count, this.#runEnd - start);
      const packedAt = this.#packedAt;
      if (packedAt < 0) values.fill(this.#repeated, done, stop);
      else {
        let bit = (start + done - this.#runStart) * width;
        for (let i = done; i < stop; i++, bit += width) values[i] = bitsAt(view, packedAt, bit, width);
      }
      done = stop;
    }
    return values;
  }

  #readPicked(start: number, picks: Int32Array): Int32Array {
    const values = scratch.int32(picks.length);
    const { view } = this.#page;
    const width = this.#width;
    const shift = start - picks[0];
    for (let i = 0; i < picks.length; i++) {
      const at = picks[i] + shift;
      if (at >= this.#runEnd) this.#seek(at);
      const packedAt = this.#packedAt;
      values[i] = packedAt < 0 ? this.#repeated : bitsAt(view, packedAt, (at - this.#runStart) * width, width);
    }
    return values;
  }

  #seek(position: number): void {
    while (position >= this.#runEnd) this.#nextRun();
  }

  #nextRun(): void {
    const { bytes, view } = this.#page;
    const width = this.#width;
    let at = this.#next;
    let header = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      if (at >= this.#end || shift > 28) throw damaged("a page has fewer values than it declares");
      header |= (bytes[at] & 0x7f) << shift;
      more = bytes[at++] >= 0x80;
    }
    const size = header >>> 1;
    this.#runStart = this.#runEnd;
    if ((header & 1) === 0) {
      const valueBytes = (width + 7) >> 3;
      this.#packedAt = -1;
      this.#repeated = bitsAt(view, at, 0, 8 * valueBytes);
      this.#runEnd += size;
      this.#next = at + valueBytes;
      if (this.#next > this.#end || (width < 32 && this.#repeated >>> width !== 0)) throw damaged("a run is invalid");
    } else {
      // Some writers cut the last run short.
      const isCut = at + size * width > this.#end;
      this.#packedAt = at;
      this.#runEnd += isCut ? Math.floor((8 * (this.#end - at)) / width) : 8 * size;
      this.#next = isCut ? this.#end : at + size * width;
    }
  }
}

/** The `width` bits, at most 32, that begin `bit` bits after the byte `from`. */
export function bitsAt(view: DataView, from: number, bit: number, width: number): number {
  const at = from + (bit >>> 3);
  const low = view.getInt32(at, true) >>> (bit & 7);
  if (width <= 25) return low & ((1 << width) - 1);
  return (low | ((view.getUint8(at + 4) << 24) << (8 - (bit & 7)))) & (-1 >>> (32 - width));
}

function countBits(view: DataView, from: number, bit: number, count: number): number {
  let ones = 0;
  for (let done = 0; done < count; done += 24) {
    let bits = bitsAt(view, from, bit + done, Math.min(24, count - done));
    bits -= (bits >> 1) & 0x555555;
    bits = (bits & 0x333333) + ((bits >> 2) & 0x333333);
    ones += Math.imul((bits + (bits >> 4)) & 0x0f0f0f, 0x01010101) >> 24;
  }
  return ones;
}
