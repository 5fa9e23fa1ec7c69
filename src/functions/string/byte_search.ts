// Finding one range of bytes in another, in linear time. In valid UTF-8 a match always begins on a character.

/** Up to this length a needle is simply tried at each place. Longer ones could make that quadratic. */
export const MAX_SHORT_NEEDLE = 32;

/** Whether the bytes of `needle` from `start` up to `end` are in `data` at `at`, where there is room for them. */
export function hasBytesAt(data: Uint8Array, at: number, needle: Uint8Array, start: number, end: number): boolean {
  for (let i = start, j = at; i < end; i++, j++) if (needle[i] !== data[j]) return false;
  return true;
}

/** Where a range of `needle` first lies within `data` from `from` up to `to`, or -1. */
export function findBytes(
  data: Uint8Array,
  from: number,
  to: number,
  needle: Uint8Array,
  start: number,
  end: number,
): number {
  const last = to - (end - start);
  if (last < from) return -1;
  if (start === end) return from;
  if (end - start > MAX_SHORT_NEEDLE) return findLong(data, from, to, needle.subarray(start, end));
  const first = needle[start];
  for (let at = from; at <= last; at++) {
    if (data[at] === first && hasBytesAt(data, at, needle, start, end)) return at;
  }
  return -1;
}

/** Knuth, Morris and Pratt's search. */
function findLong(data: Uint8Array, from: number, to: number, needle: Uint8Array): number {
  const borders = new Int32Array(needle.length);
  for (let i = 1, matched = 0; i < needle.length; i++) {
    while (matched > 0 && needle[i] !== needle[matched]) matched = borders[matched - 1];
    if (needle[i] === needle[matched]) matched++;
    borders[i] = matched;
  }
  for (let at = from, matched = 0; at < to; at++) {
    while (matched > 0 && data[at] !== needle[matched]) matched = borders[matched - 1];
    if (data[at] === needle[matched] && ++matched === needle.length) return at + 1 - matched;
  }
  return -1;
}

/**
 * Where the `count`th occurrence of a needle that is not empty begins, or -1. A negative `count` goes from the end.
 * Occurrences do not overlap.
 */
export function findNth(data: Uint8Array, from: number, to: number, needle: Uint8Array, count: number): number {
  if (count < 0) return findNthLast(data, from, to, needle, -count);
  let at = findBytes(data, from, to, needle, 0, needle.length);
  for (let found = 1; found < count && at >= 0; found++) {
    at = findBytes(data, at + needle.length, to, needle, 0, needle.length);
  }
  return at;
}

function findNthLast(data: Uint8Array, from: number, to: number, needle: Uint8Array, count: number): number {
  if (needle.length > MAX_SHORT_NEEDLE) {
    const mirrored = findNth(data.subarray(from, to).toReversed(), 0, to - from, needle.toReversed(), count);
    return mirrored < 0 ? -1 : to - mirrored - needle.length;
  }
  for (let at = to - needle.length, found = 0; at >= from; at--) {
    if (data[at] !== needle[0] || !hasBytesAt(data, at, needle, 0, needle.length)) continue;
    if (++found === count) return at;
    at -= needle.length - 1;
  }
  return -1;
}
