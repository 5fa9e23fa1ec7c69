/** Some bytes of a file. */
export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** Merging stops at this size, so that large ranges are fetched side by side. */
const MAX_MERGED_BYTES = 2 ** 24;

/** Ranges that cover the given ones, in order and apart. Those with no more than `gap` bytes between them are joined. */
export function mergeRanges(ranges: readonly ByteRange[], gap: number): ByteRange[] {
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
