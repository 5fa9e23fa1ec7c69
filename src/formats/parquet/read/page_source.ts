// Where the bytes of pages come from: straight from the file when they are wanted, or from ranges fetched beforehand.
import type { ReadableFile } from "../../../fs/file_system.ts";
import type { ScanCounters } from "../../format.ts";
import type { ByteRange } from "../footer.ts";

/** Fills `target` from `offset`, without waiting. */
export type PageSource = (offset: number, target: Uint8Array) => void;

/** Merging stops at this size, so that large chunks are fetched side by side. */
const MAX_MERGED_BYTES = 2 ** 24;
const CONCURRENT_READS = 6;

/** A source for any range that lies within one of `ranges`. */
export async function openPageSource(
  file: ReadableFile,
  ranges: readonly ByteRange[],
  counters: ScanCounters,
): Promise<PageSource> {
  if (file.readSync !== undefined) {
    return (offset, target) => {
      file.readSync!(offset, target);
      counters.bytesRead += target.length;
    };
  }
  const merged = mergeRanges(ranges, file.mergeGap ?? 0);
  const fetched: Uint8Array[] = [];
  for (let first = 0; first < merged.length; first += CONCURRENT_READS) {
    const reads = merged.slice(first, first + CONCURRENT_READS).map(({ offset, length }) => file.read(offset, length));
    // No read may still be running when a failure closes the file.
    await Promise.allSettled(reads);
    fetched.push(...await Promise.all(reads));
  }
  for (const { length } of merged) counters.bytesRead += length;
  return (offset, target) => {
    const index = merged.findLastIndex((range) => range.offset <= offset);
    const start = offset - merged[index].offset;
    target.set(fetched[index].subarray(start, start + target.length));
  };
}

function mergeRanges(ranges: readonly ByteRange[], gap: number): ByteRange[] {
  const merged: { offset: number; length: number }[] = [];
  for (const { offset, length } of ranges.toSorted((a, b) => a.offset - b.offset)) {
    const last = merged.at(-1);
    const distance = last ? offset - (last.offset + last.length) : Infinity;
    if (last && (distance < 0 || (distance <= gap && last.length + length <= MAX_MERGED_BYTES))) {
      last.length = Math.max(last.length, offset + length - last.offset);
    } else {
      merged.push({ offset, length });
    }
  }
  return merged;
}
