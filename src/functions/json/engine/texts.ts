// Values on a tape as text.
import { BACKSLASH, isSpace, QUOTE, skipKey, unescape } from "../../../formats/json/scanner.ts";
import { END, HAS_ESCAPES, KEY, kindAt, MISSING, START, STRING, type Tape } from "../../../formats/json/tape.ts";
import { type DataType, Utf8 } from "../../../types/data_type.ts";
import { scratch } from "../../../vector/allocator.ts";
import { BytesBuilder, copyBytes } from "../../../vector/bytes_builder.ts";
import { type BytesVector, bytesVector } from "../../../vector/vector.ts";
import { nullWhereMissing } from "./nodes.ts";

export type Append = (tape: Tape, node: number, output: BytesBuilder) => void;

const [POINT, ZERO, NINE] = [0x2e, 0x30, 0x39];

/** What `append` writes for each node, and NULL for one that is missing. */
export function textsOf(tape: Tape, nodes: Int32Array, type: DataType, append: Append): BytesVector {
  const { entries } = tape;
  let size = 0;
  for (let row = 0; row < nodes.length; row++) size += entries[nodes[row] + END] - entries[nodes[row] + START];
  const output = new BytesBuilder(nodes.length, size);
  for (let row = 0; row < nodes.length; row++) {
    if (nodes[row] !== MISSING) append(tape, nodes[row], output);
    output.endRow();
  }
  return output.finish(type, nullWhereMissing(nodes));
}

/** The texts of scalars, for use at once: unless one has an escape, they point into the tape. */
export function textsInPlace(tape: Tape, nodes: Int32Array): BytesVector {
  const { bytes, entries } = tape;
  const starts = scratch.int32(nodes.length);
  const ends = scratch.int32(nodes.length);
  for (let row = 0; row < nodes.length; row++) {
    const kind = kindAt(entries, nodes[row]);
    if (kind >= STRING && kind & HAS_ESCAPES) return textsOf(tape, nodes, Utf8, appendText);
    const quotes = kind >= STRING ? 1 : 0;
    starts[row] = entries[nodes[row] + START] + quotes;
    ends[row] = entries[nodes[row] + END] - quotes;
  }
  return bytesVector(Utf8, bytes, starts, ends, nullWhereMissing(nodes));
}

/** The value as JSON, without spaces and without the final zeros of a fraction. */
export function appendJson({ bytes, entries }: Tape, node: number, output: BytesBuilder): void {
  const end = entries[node + END];
  output.reserve(end - entries[node + START]);
  const { data } = output;
  let { size } = output;
  for (let at = entries[node + START]; at < end;) {
    let byte = data[size++] = bytes[at++];
    if (byte === QUOTE) {
      while ((byte = data[size++] = bytes[at++]) !== QUOTE) if (byte === BACKSLASH) data[size++] = bytes[at++];
    } else if (byte === POINT) {
      while (at < end && bytes[at] >= ZERO && bytes[at] <= NINE) data[size++] = bytes[at++];
      while (data[size - 1] === ZERO && data[size - 2] !== POINT) size--;
    } else if (isSpace(byte)) {
      size--;
    }
  }
  output.size = size;
}

/** A string without its quotes and escapes, and any other value as JSON. */
export function appendText(tape: Tape, node: number, output: BytesBuilder): void {
  const { bytes, entries } = tape;
  const kind = kindAt(entries, node);
  if (kind < STRING) return appendJson(tape, node, output);
  const start = entries[node + START] + 1;
  const end = entries[node + END] - 1;
  output.reserve(end - start);
  output.size = (kind & HAS_ESCAPES ? unescape : copyBytes)(bytes, start, end, output.data, output.size);
}

/** A member's key, without its quotes and escapes. */
export function appendKey({ bytes, entries }: Tape, member: number, output: BytesBuilder): void {
  const start = entries[member + KEY];
  output.reserve(entries[member + START] - start);
  const { data } = output;
  let { size } = output;
  let at = start + 1;
  while (bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) data[size++] = bytes[at++];
  output.size = bytes[at] === QUOTE ? size : unescape(bytes, at, skipKey(bytes, start) - 1, data, size);
}
