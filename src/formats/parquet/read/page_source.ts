// Where the bytes of pages come from: straight from the file when they are wanted, or from ranges fetched beforehand.
import { mapConcurrently } from "../../../common/map_concurrently.ts";
import { type ByteRange, mergeRanges } from "../../../fs/byte_range.ts";
import type { ReadableFile } from "../../../fs/file_system.ts";
import type { ScanCounters } from "../../format.ts";

/** Fills `target` from `offset`, without waiting. */
export type PageSource = (offset: number, target: Uint8Array) => void;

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
  const fetched = await mapConcurrently(merged, CONCURRENT_READS, ({ offset, length }) => file.read(offset, length));
  for (const { length } of merged) counters.bytesRead += length;
  return (offset, target) => {
    const index = merged.findLastIndex((range) => range.offset <= offset);
    const start = offset - merged[index].offset;
    target.set(fetched[index].subarray(start, start + target.length));
  };
}
