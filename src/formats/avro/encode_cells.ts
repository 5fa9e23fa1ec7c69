// Columns in Avro's binary encoding.
import { Binary, Int32 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import type { ExactVector } from "../../vector/checked_exact.ts";
import { viewOf } from "../../vector/utf8.ts";
import { valueAt } from "../../vector/values.ts";
import { type FlatVector, type Nulls, numberVector } from "../../vector/vector.ts";
import { widen } from "../../vector/wide.ts";
import { type Cells, type Part, slotsFor } from "../row_parts.ts";
import { MAX_LONG_BYTES } from "./binary.ts";

/** Zigzag varints. */
export function longCells(vector: ExactVector): Cells {
  const { values, length } = widen(vector, 2);
  const cells = slotsFor(length, MAX_LONG_BYTES);
  const { data, starts, ends } = cells;
  for (let row = 0; row < length; row++) {
    const sign = values[2 * row + 1] >> 31;
    let low = (values[2 * row] << 1) ^ sign;
    let high = ((values[2 * row + 1] << 1) | (values[2 * row] >>> 31)) ^ sign;
    let at = starts[row] = row * MAX_LONG_BYTES;
    while ((high | (low >>> 7)) !== 0) {
      data[at++] = low | 0x80;
      low = (low >>> 7) | (high << 25);
      high >>>= 7;
    }
    data[at] = low;
    ends[row] = at + 1;
  }
  return cells;
}

/** The length of each range, as a long. */
export function lengthCells({ starts, ends }: Pick<Cells, "starts" | "ends">): Cells {
  const lengths = scratch.int32(starts.length);
  for (let row = 0; row < lengths.length; row++) lengths[row] = ends[row] - starts[row];
  return longCells(numberVector(Int32, lengths));
}

/** Avro's `bytes` and `string`. */
export function sizedParts(cells: Cells): Part[] {
  return [lengthCells(cells), cells];
}

/** Each item of an array, as it lies in memory. */
export function fixedCells(items: Uint8Array | Float32Array | Float64Array): Cells {
  const { buffer, byteOffset, byteLength, length, BYTES_PER_ELEMENT: width } = items;
  const offsets = scratch.int32(length + 1);
  for (let row = 0; row <= length; row++) offsets[row] = row * width;
  const data = new Uint8Array(buffer, byteOffset, byteLength);
  return { data, starts: offsets.subarray(0, length), ends: offsets.subarray(1) };
}

/** The shortest big-endian two's complement form of each value. */
export function bigEndianCells(vector: ExactVector): Cells {
  const { values, words, length } = vector.kind === "wide" ? vector : widen(vector, 2);
  const cells = slotsFor(length, 4 * words);
  const { data, starts, ends } = cells;
  const view = viewOf(data);
  for (let row = 0; row < length; row++) {
    const end = ends[row] = 4 * words * (row + 1);
    for (let word = 0; word < words; word++) view.setInt32(end - 4 * (word + 1), values[row * words + word]);
    let start = end - 4 * words;
    while (start + 1 < end && view.getInt8(start) === view.getInt8(start + 1) >> 7) start++;
    starts[row] = start;
  }
  return cells;
}

/** For rare types. `encode` is not called for the rows that are `hidden`. */
export function cellsByValue<Kind extends Value>(
  vector: FlatVector,
  hidden: Nulls,
  encode: (value: Kind) => Uint8Array,
): Cells {
  const cells = new BytesBuilder(vector.length);
  for (let row = 0; row < vector.length; row++) {
    if (!hidden?.[row]) cells.appendBytes(encode(valueAt(vector, row) as Kind));
    cells.endRow();
  }
  return cells.finish(Binary);
}
