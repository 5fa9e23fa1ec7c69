// Formats that store rows (CSV, JSON, Avro) are encoded a column at a time, in tight loops. Each column gives parts,
// and a row's bytes are its share of each part in turn.
import { type Allocator, scratch } from "../vector/allocator.ts";
import { checkVectorSize } from "../vector/bytes_builder.ts";
import { copyRange } from "../vector/concat.ts";
import { modestBatches } from "../vector/expanded_size.ts";
import { flatten, gatherInt32 } from "../vector/take.ts";
import { withTemporaries } from "../vector/temporaries.ts";
import { viewOf } from "../vector/utf8.ts";
import type { Batch, ListVector, Nulls, NumberVector, StructVector, Vector } from "../vector/vector.ts";
import { type Cells, type Part, RowJoiner } from "./row_joiner.ts";
import { segmentMemory } from "./segment_memory.ts";

export type { Cells, Part };

/** So many rows are joined at a time, so that each part finds them in the processor's cache. */
const JOINED_ROWS = 2048;

/** A batch's rows as bytes that are the caller's to keep, some rows at a time. */
export function* encodeRows(
  batch: Batch,
  partsOf: (rows: Batch) => Part[],
): Generator<{ readonly length: number; readonly data: Uint8Array }> {
  for (const rows of modestBatches(batch, JOINED_ROWS)) {
    yield {
      length: rows.length,
      data: withTemporaries(() => joinParts(partsOf(rows), rows.length, segmentMemory).data),
    };
  }
}

/** Room for a cell of up to `width` bytes for each row. Row `i` has the slot that ends at `(i + 1) * width`. */
export function slotsFor(length: number, width: number): Cells {
  return { data: scratch.uint8(length * width), starts: scratch.int32(length), ends: scratch.int32(length) };
}

/** The cells of the given rows. */
export function takeCells({ data, starts, ends }: Cells, rows: Int32Array): Cells {
  return { data, starts: gatherInt32(starts, rows), ends: gatherInt32(ends, rows) };
}

/** A part that is empty except in the rows where a mask of 0s and 1s holds `wanted`. */
export function onlyWhere(part: Part, mask: Uint8Array, wanted: 0 | 1): Cells {
  const ends = scratch.int32(mask.length);
  const flip = wanted ^ 1;
  if (part instanceof Uint8Array) {
    for (let row = 0; row < mask.length; row++) ends[row] = part.length & -(mask[row] ^ flip);
    return { data: part, starts: scratch.int32(mask.length).fill(0), ends };
  }
  const { data, starts, ends: fullEnds } = part;
  for (let row = 0; row < mask.length; row++) {
    ends[row] = starts[row] + ((fullEnds[row] - starts[row]) & -(mask[row] ^ flip));
  }
  return { data, starts, ends };
}

/** The parts, with `text` in their place in the rows that are NULL. */
export function orWhereNull(parts: Part[], nulls: Nulls, text: Uint8Array): Part[] {
  if (nulls === null || !nulls.includes(1)) return parts;
  const shown = parts.map((part) => onlyWhere(part, nulls, 0));
  return text.length === 0 ? shown : [...shown, onlyWhere(text, nulls, 1)];
}

/** In each row of a union, the parts of the member that it holds. */
export function unionParts(
  union: StructVector,
  partsOf: (member: Vector, position: number, isOther: Uint8Array) => Part[],
): Part[] {
  const [chosen, ...members] = union.members;
  const { values } = flatten(chosen) as NumberVector;
  return members.flatMap((member, position) => {
    const isOther = scratch.uint8(union.length);
    for (let row = 0; row < union.length; row++) isOther[row] = Number(values[row] !== position);
    return partsOf(member, position, isOther).map((part) => onlyWhere(part, isOther, 0));
  });
}

/** Made on first use. */
let joiner: RowJoiner | null | undefined;

/** The rows that the parts make, end to end, in memory from `allocator`. */
export function joinParts(parts: readonly Part[], length: number, allocator: Allocator = scratch): Cells {
  const merged = mergeLiterals(parts);
  if (joiner === undefined) joiner = RowJoiner.create();
  return joiner?.join(merged, length, allocator) ?? joinByColumn(merged, length, allocator);
}

function joinByColumn(parts: readonly Part[], length: number, allocator: Allocator): Cells {
  const offsets = rowOffsets(parts, length);
  const data = allocator.uint8(offsets[length]);
  const view = viewOf(data);
  const positions = scratch.int32(length);
  positions.set(offsets.subarray(0, length));
  for (const part of parts) {
    if (part instanceof Uint8Array) placeLiteral(part, view, positions);
    else placeCells(part, view, positions);
  }
  return { data, starts: offsets.subarray(0, length), ends: offsets.subarray(1) };
}

/** Each list's items, less their last `dropped` bytes. `items` are the joined rows of the list's `usedItems`. */
export function listCells({ starts, ends, length }: ListVector, items: Cells, dropped: number): Cells {
  const cells = { data: items.data, starts: scratch.int32(length), ends: scratch.int32(length) };
  for (let row = 0, item = 0; row < length; row++) {
    const count = ends[row] - starts[row];
    cells.starts[row] = count === 0 ? 0 : items.starts[item];
    item += count;
    cells.ends[row] = count === 0 ? 0 : items.ends[item - 1] - dropped;
  }
  return cells;
}

function mergeLiterals(parts: readonly Part[]): Part[] {
  const merged: Part[] = [];
  for (const part of parts) {
    const last = merged.at(-1);
    if (part instanceof Uint8Array && last instanceof Uint8Array) {
      const both = scratch.uint8(last.length + part.length);
      both.set(last);
      both.set(part, last.length);
      merged[merged.length - 1] = both;
    } else {
      merged.push(part);
    }
  }
  return merged;
}

function rowOffsets(parts: readonly Part[], length: number): Int32Array {
  const sizes = scratch.float64(length).fill(0);
  let sharedSize = 0;
  for (const part of parts) {
    if (part instanceof Uint8Array) sharedSize += part.length;
    else addSizes(part, sizes);
  }
  const offsets = scratch.int32(length + 1);
  let size = offsets[0] = 0;
  for (let row = 0; row < length; row++) offsets[row + 1] = size += sizes[row] + sharedSize;
  checkVectorSize(size);
  return offsets;
}

function addSizes({ starts, ends }: Cells, sizes: Float64Array): void {
  for (let row = 0; row < sizes.length; row++) sizes[row] += ends[row] - starts[row];
}

function placeLiteral(text: Uint8Array, to: DataView, positions: Int32Array): void {
  const from = viewOf(text);
  const { length, 0: byte } = text;
  if (length === 1) {
    for (let row = 0; row < positions.length; row++) to.setUint8(positions[row]++, byte);
    return;
  }
  for (let row = 0; row < positions.length; row++) {
    copyRange(from, 0, to, positions[row], length);
    positions[row] += length;
  }
}

function placeCells({ data, starts, ends }: Cells, to: DataView, positions: Int32Array): void {
  const from = viewOf(data);
  for (let row = 0; row < positions.length; row++) {
    const size = ends[row] - starts[row];
    copyRange(from, starts[row], to, positions[row], size);
    positions[row] += size;
  }
}
