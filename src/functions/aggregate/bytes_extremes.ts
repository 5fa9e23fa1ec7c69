import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { checkVectorSize, copyBytes, MAX_VECTOR_SIZE } from "../../vector/bytes_builder.ts";
import { gatherInt32, take } from "../../vector/take.ts";
import { compareBytes } from "../../vector/utf8.ts";
import { type BytesVector, bytesVector, type DictionaryVector, type Vector } from "../../vector/vector.ts";
import { type Direction, SelfMerging } from "./extremes.ts";
import { grown, nullsWhereZero } from "./groups.ts";

/** The least or greatest string or binary value of each group, all in one buffer. */
export class BytesExtremes extends SelfMerging<BytesVector> {
  readonly #type: DataType;
  readonly #direction: Direction;
  #data: Uint8Array = new Uint8Array(0);
  #size: number = 0;
  #starts: Int32Array = new Int32Array(0);
  #ends: Int32Array = new Int32Array(0);
  #seen: Uint8Array = new Uint8Array(0);

  constructor(type: DataType, direction: Direction) {
    super();
    this.#type = type;
    this.#direction = direction;
  }

  resize(groupCount: number): void {
    this.#starts = grown(this.#starts, groupCount);
    this.#ends = grown(this.#ends, groupCount);
    this.#seen = grown(this.#seen, groupCount);
  }

  /** A dictionary entry that comes again for the same group needs no comparing. */
  override update([arg]: readonly Vector[], groups: Int32Array): void {
    if (arg.kind !== "dictionary" || arg.entries.length > arg.length) return super.update([arg], groups);
    const rows = rowsWithNewGroup(arg, groups);
    super.update([take(arg, rows)], gatherInt32(groups, rows));
  }

  protected add({ data, starts, ends }: BytesVector, groups: Int32Array): void {
    for (let row = 0; row < groups.length; row++) {
      const group = groups[row];
      const order = compareBytes(data, starts[row], ends[row], this.#data, this.#starts[group], this.#ends[group]);
      if (order * this.#direction > 0 || this.#seen[group] === 0) this.#store(group, data, starts[row], ends[row]);
    }
  }

  finish(start: number, end: number): Vector {
    const nulls = nullsWhereZero(this.#seen.subarray(start, end));
    return bytesVector(
      this.#type,
      this.#data,
      this.#starts.subarray(start, end),
      this.#ends.subarray(start, end),
      nulls,
    );
  }

  byteSize(): number {
    return this.#data.length + this.#starts.byteLength + this.#ends.byteLength + this.#seen.length;
  }

  /** Overwrites the group's value where the new one fits, and otherwise appends it. */
  #store(group: number, data: Uint8Array, start: number, end: number): void {
    const size = end - start;
    if (size > this.#ends[group] - this.#starts[group]) {
      if (this.#size + size > this.#data.length) this.#compact(size);
      this.#starts[group] = this.#size;
      this.#size += size;
    }
    this.#ends[group] = copyBytes(data, start, end, this.#data, this.#starts[group]);
    this.#seen[group] = 1;
  }

  /** Moves the live values to a buffer with room for `extra` bytes, and enough more to pay for the move. */
  #compact(extra: number): void {
    const starts = this.#starts;
    const ends = this.#ends;
    const needed = ends.reduce((size, end, group) => size + end - starts[group], extra);
    checkVectorSize(needed);
    const data = new Uint8Array(Math.min(MAX_VECTOR_SIZE, 2 * needed + starts.length));
    this.#size = 0;
    for (let group = 0; group < starts.length; group++) {
      const end = copyBytes(this.#data, starts[group], ends[group], data, this.#size);
      starts[group] = this.#size;
      ends[group] = this.#size = end;
    }
    this.#data = data;
  }
}

/** The rows whose entry was last seen in another group, or not at all. */
function rowsWithNewGroup({ codes, entries }: DictionaryVector, groups: Int32Array): Int32Array {
  const lastGroups = scratch.int32(entries.length).fill(-1);
  const rows = scratch.int32(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    rows[count] = row;
    count += +(lastGroups[codes[row]] !== groups[row]);
    lastGroups[codes[row]] = groups[row];
  }
  return rows.subarray(0, count);
}
