// Parquet's hybrid of run-length encoding and bit packing, for levels and dictionary codes of up to 24 bits.
import type { BytesBuilder } from "../../../vector/bytes_builder.ts";
import { viewOf } from "../../../vector/utf8.ts";

/** Values are packed in groups of this many. */
const GROUP = 8;
/** A run must stand for this many packed bits to repay its own header and that of the packed values after it. */
const LEAST_RUN_BITS = 40;
const MAX_HEADER_BYTES = 5;

export function appendHybrid(out: BytesBuilder, values: Int32Array, width: number): void {
  const leastRun = Math.max(GROUP, LEAST_RUN_BITS / width);
  let packedFrom = 0;
  for (let at = 0; at + GROUP <= values.length;) {
    const value = values[at];
    let end = at + 1;
    if (values[at + GROUP - 1] === value) { while (end < values.length && values[end] === value) end++; }
    if (end - at < leastRun) {
      at += GROUP;
      continue;
    }
    appendPacked(out, values, packedFrom, at, width);
    appendRun(out, value, end - at, width);
    packedFrom = at = end;
  }
  appendPacked(out, values, packedFrom, values.length, width);
}

export function appendRun(out: BytesBuilder, value: number, count: number, width: number): void {
  out.reserve(MAX_HEADER_BYTES + 3);
  appendHeader(out, 2 * count);
  for (let shift = 0; shift < width; shift += 8) out.data[out.size++] = value >> shift;
}

/** Appends what `write` does, after its size in four bytes. */
export function appendSized(out: BytesBuilder, write: () => void): void {
  out.reserve(4);
  const start = out.size += 4;
  write();
  viewOf(out.data).setInt32(start - 4, out.size - start, true);
}

/** The last group is filled up with zeros. */
function appendPacked(out: BytesBuilder, values: Int32Array, start: number, end: number, width: number): void {
  if (start === end) return;
  const groups = Math.ceil((end - start) / GROUP);
  out.reserve(MAX_HEADER_BYTES + groups * width + 4);
  appendHeader(out, 2 * groups + 1);
  const size = groups * width;
  out.data.fill(0, out.size + size - width, out.size + size);
  packBits(values, start, end, width, viewOf(out.data), out.size);
  out.size += size;
}

/** Whole words are stored, of which only the full bytes are kept. It may write four bytes too many. */
function packBits(values: Int32Array, start: number, end: number, width: number, to: DataView, at: number): void {
  let pending = 0;
  let pendingBits = 0;
  for (let i = start; i < end; i++) {
    pending |= values[i] << pendingBits;
    to.setInt32(at, pending, true);
    pendingBits += width;
    at += pendingBits >> 3;
    pending >>= pendingBits & ~7;
    pendingBits &= 7;
  }
}

function appendHeader(out: BytesBuilder, header: number): void {
  for (; header >= 0x80; header >>>= 7) out.data[out.size++] = header | 0x80;
  out.data[out.size++] = header;
}
