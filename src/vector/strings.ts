// A column of text as JavaScript strings. A call into the platform's decoder costs more than a short value does, so
// values that lie end to end are decoded together, as a run, and then cut apart.
import { noteValueBytes } from "../common/meter.ts";
import { decodeUtf8 } from "./utf8.ts";
import type { BytesVector } from "./vector.ts";

/** A string that is cut from another may keep all of that alive, so a run is no longer than this. */
const RUN_BYTES = 2048;

export function decodeStrings({ data, starts, ends, nulls, length }: BytesVector): (string | null)[] {
  const strings = new Array<string | null>(length).fill(null);
  for (let first = 0, last = 0; first < length; first = ++last) {
    if (nulls !== null && nulls[first] !== 0) continue;
    const start = starts[first];
    while (last + 1 < length && starts[last + 1] === ends[last] && ends[last + 1] - start <= RUN_BYTES) last++;
    noteValueBytes(ends[last] - start);
    const run = decodeUtf8(data, start, ends[last]);
    const isAscii = run.length === ends[last] - start;
    // Bytes that are not text, as may lie under a NULL, would move the cuts after them.
    const isSound = isAscii || !run.includes("\ufffd");
    for (let row = first, to = 0; row <= last; row++) {
      const from = to;
      to += isAscii ? ends[row] - starts[row] : utf16Length(data, starts[row], ends[row]);
      if (nulls !== null && nulls[row] !== 0) continue;
      strings[row] = isSound ? run.slice(from, to) : decodeUtf8(data, starts[row], ends[row]);
    }
  }
  return strings;
}

function utf16Length(data: Uint8Array, start: number, end: number): number {
  let units = 0;
  for (let at = start; at < end; at++) units += Number((data[at] & 0xc0) !== 0x80) + Number(data[at] >= 0xf0);
  return units;
}
