import { QuernError } from "../../../common/errors.ts";
import type { BytesVector } from "../../../vector/vector.ts";
import type { PageBytes } from "./page_memory.ts";

/** Refuses text that is not UTF-8. The values ascend in the page, so one sweep passes over all that are ASCII. */
export function checkUtf8({ starts, ends, length }: BytesVector, page: PageBytes): void {
  const end = ends[length - 1];
  for (let row = 0; row < length; row++) {
    const suspect = skipAscii(page, starts[row], end);
    if (suspect >= end) return;
    while (ends[row] <= suspect) row++;
    const start = Math.max(suspect, starts[row]);
    // A length that is all ASCII parts two values as well as an end would, so neighbours are checked in one call.
    while (row + 1 < length && starts[row + 1] === ends[row] + 4 && ends[row + 1] - starts[row + 1] < 0x80) row++;
    if (!isUtf8(page, start, ends[row])) {
      throw new QuernError("data", "A Parquet text column holds bytes that are not valid UTF-8");
    }
  }
}

function skipAscii({ bytes, view, kernels }: PageBytes, at: number, end: number): number {
  if (kernels !== undefined) return kernels.skipAscii(bytes.byteOffset + at, bytes.byteOffset + end) - bytes.byteOffset;
  while (at < end && (view.getInt32(at) & 0x80808080) === 0) at += 4;
  while (at < end && bytes[at] < 0x80) at++;
  return at;
}

function isUtf8({ bytes, kernels }: PageBytes, at: number, end: number): boolean {
  if (kernels !== undefined) return kernels.isUtf8(bytes.byteOffset + at, bytes.byteOffset + end);
  while (at < end) {
    const lead = bytes[at++];
    if (lead < 0x80) continue;
    const next = at + Math.clz32(~lead << 24) - 1;
    if (lead < 0xc2 || lead > 0xf4 || next > end) return false;
    // Overlong forms, surrogates, and code points beyond U+10FFFF.
    const second = bytes[at];
    if ((lead === 0xe0 && second < 0xa0) || (lead === 0xf0 && second < 0x90)) return false;
    if ((lead === 0xed && second > 0x9f) || (lead === 0xf4 && second > 0x8f)) return false;
    while (at < next) if ((bytes[at++] & 0xc0) !== 0x80) return false;
  }
  return true;
}
