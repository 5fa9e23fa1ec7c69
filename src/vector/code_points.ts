// Walking UTF-8 bytes by code point.

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The bytes in the character that begins with `lead`. */
export function widthOf(lead: number): number {
  return lead < 0xc0 ? 1 : Math.clz32(~lead << 24);
}

/** The character that begins at `at`. */
export function codePointAt(data: Uint8Array, at: number): number {
  const width = widthOf(data[at]);
  if (width === 1) return data[at];
  let codePoint = data[at] & (0x7f >> width);
  for (let i = 1; i < width; i++) codePoint = codePoint << 6 | data[at + i] & 0x3f;
  return Math.min(codePoint, 0x10ffff);
}

export function countCodePoints(data: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (!isContinuation(data[at])) count++;
  return count;
}

/** Where the first `count` characters of a range end. */
export function skipForward(data: Uint8Array, start: number, end: number, count: number): number {
  if (count >= end - start) return end;
  let at = start;
  for (let left = count > 0 ? count | 0 : 0; left > 0 && at < end; left--) at += widthOf(data[at]);
  return Math.min(at, end);
}

/** Where the last `count` characters of a range begin. */
export function skipBackward(data: Uint8Array, start: number, end: number, count: number): number {
  if (count >= end - start) return start;
  let at = end;
  for (let left = count > 0 ? count | 0 : 0; left > 0 && at > start;) if (!isContinuation(data[--at])) left--;
  return at;
}
