// Fetches the Bloom filters or page indexes of many row groups together. Writers put them side by side.
import { mapConcurrently } from "../../common/map_concurrently.ts";
import { type ByteRange, mergeRanges } from "../../fs/byte_range.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { PrefetchedFile } from "../../fs/prefetched_file.ts";
import type { RowGroup } from "./footer.ts";

const CONCURRENT_READS = 8;

/** About the most that is fetched together, and the most that the gaps in it may add. */
const INDEX_BATCH_BYTES = 2 ** 22;

/** Gives the file, which its giver closes. */
export type OpenFile = () => Promise<ReadableFile>;

/** Maps row groups by batches. `work` is given a file in which the ranges of its whole batch have been fetched. */
export async function mapWithIndexes<Result>(
  groups: readonly RowGroup[],
  open: OpenFile,
  rangesOf: (group: RowGroup) => readonly ByteRange[],
  work: (group: RowGroup, open: OpenFile) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[][] = [];
  for (let start = 0, end = 0; start < groups.length; start = end) {
    const ranges: ByteRange[] = [];
    for (let bytes = 0; end < groups.length && (bytes < INDEX_BATCH_BYTES || end - start < CONCURRENT_READS); end++) {
      for (const range of rangesOf(groups[end])) {
        // A larger one gains nothing by company, and its reader checks that its size is sound.
        if (range.length > INDEX_BATCH_BYTES) continue;
        ranges.push(range);
        bytes += range.length;
      }
    }
    const fetched = withRangesFetched(open, ranges);
    results.push(await mapConcurrently(groups.slice(start, end), CONCURRENT_READS, (group) => work(group, fetched)));
  }
  return results.flat();
}

/** The same file, with `ranges` fetched when it is first asked for. What is kept from an earlier query needs no file. */
function withRangesFetched(open: OpenFile, ranges: readonly ByteRange[]): OpenFile {
  async function openAndFetch(): Promise<ReadableFile> {
    const file = await open();
    if (file.readSync) return file;
    const merged = mergeRanges(ranges, Math.min(file.mergeGap ?? 0, INDEX_BATCH_BYTES / ranges.length));
    const prefetched = new PrefetchedFile(file, merged, Number.MAX_SAFE_INTEGER);
    await mapConcurrently(merged, CONCURRENT_READS, () => prefetched.fetchNext());
    return prefetched;
  }
  let opened: Promise<ReadableFile> | undefined;
  return () => opened ??= openAndFetch();
}
