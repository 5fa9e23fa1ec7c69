import { type Pausing, withoutPauses } from "../../common/pausing.ts";
import { type DataType, listType } from "../../types/data_type.ts";
import { heap, pausingWithScratch, scratch } from "../../vector/allocator.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { checkVectorSize } from "../../vector/bytes_builder.ts";
import { concatFlat, copyVector, pausingConcat, totalLength, usedItems } from "../../vector/concat.ts";
import { flatten, rowRange, slice, takeFlat } from "../../vector/take.ts";
import {
  type FlatVector,
  type ListVector,
  listVector,
  type NumberVector,
  numberVector,
  type Vector,
} from "../../vector/vector.ts";
import type { Frames } from "../frames.ts";
import type { Accumulator } from "../function.ts";
import type { Rows } from "./groups.ts";

/** A column's values with each group's together, in the order in which they came. */
export interface Grouped {
  readonly values: FlatVector;
  /** The first row of each group, then the length. */
  readonly offsets: Int32Array;
}

/** The groups from `start` up to `end`, as ranges of the values. */
export function groupFrames({ offsets }: Grouped, start: number = 0, end: number = offsets.length - 1): Frames {
  return { starts: offsets.subarray(start, end), ends: offsets.subarray(start + 1, end + 1) };
}

/** Keeps every value of a column as it comes, and orders them by group only when asked. */
class GatheredRows {
  readonly #type: DataType;
  #parts: FlatVector[] = [];
  #groups: Int32Array[] = [];
  #groupCount: number = 0;
  #bytes: number = 0;
  /** The rows that were ordered before. They are no longer among the parts. */
  #grouped: Grouped | undefined;

  constructor(type: DataType) {
    this.#type = type;
  }

  resize(groupCount: number): void {
    this.#groupCount = groupCount;
  }

  add(values: Vector, groups: Int32Array): void {
    if (groups.length === 0) return;
    const copy = copyVector(flatten(values)) as FlatVector;
    this.#parts.push(copy);
    this.#groups.push(new Int32Array(groups));
    this.#bytes += byteSize({ length: copy.length, columns: [copy] }) + groups.byteLength;
  }

  /** The values are this object's own copy, and a caller may reorder those of a group. */
  *grouped(): Pausing<Grouped> {
    if (this.#parts.length === 0 && this.#grouped?.offsets.length === this.#groupCount + 1) return this.#grouped;
    if (this.#grouped) {
      this.#parts.unshift(this.#grouped.values);
      this.#groups.unshift(groupOfEachRow(this.#grouped.offsets));
    }
    this.#grouped = yield* pausingWithScratch(heap, this.#sortByGroup());
    this.#parts = [];
    this.#groups = [];
    return this.#grouped;
  }

  /** The values in pieces, without ordering them. */
  *pieces(): Generator<Rows<Vector>> {
    if (this.#grouped) yield { columns: [this.#grouped.values], groups: groupOfEachRow(this.#grouped.offsets) };
    for (const [i, part] of this.#parts.entries()) yield { columns: [part], groups: this.#groups[i] };
  }

  /** Ordering the rows takes as much again. */
  byteSize(): number {
    return 2 * this.#bytes + 8 * this.#groupCount;
  }

  /** A counting sort. Plain numbers go straight to their places; anything else is gathered afterwards. */
  *#sortByGroup(): Pausing<Grouped> {
    const parts = this.#parts;
    const length = totalLength(parts);
    checkVectorSize(length);
    const offsets = new Int32Array(this.#groupCount + 1);
    const isOneGroup = this.#groupCount === 1;
    if (isOneGroup) offsets[1] = length;
    else for (const groups of this.#groups) yield countGroups(offsets, groups);
    for (let group = 0; group < this.#groupCount; group++) offsets[group + 1] += offsets[group];
    const next = offsets.slice();
    if (length > 0 && parts.every((part): part is NumberVector => part.kind === "number" && part.nulls === null)) {
      const values = new Float64Array(length);
      for (const [i, part] of parts.entries()) {
        if (isOneGroup) append(part.values, next, values);
        else scatter(part.values, this.#groups[i], next, values);
        yield;
      }
      const bound = parts.reduce((greatest, part) => Math.max(greatest, part.bound), 0);
      return { values: numberVector(this.#type, values, null, bound), offsets };
    }
    const values = length === 0 ? concatFlat(this.#type, []) : (yield* pausingConcat(parts)) as FlatVector;
    if (isOneGroup) return { values, offsets };
    const order = new Int32Array(length);
    let row = 0;
    for (const groups of this.#groups) yield scatter(rowRange(row, row += groups.length), groups, next, order);
    return { values: takeFlat(values, order), offsets };
  }
}

function countGroups(offsets: Int32Array, groups: Int32Array): void {
  for (let row = 0; row < groups.length; row++) offsets[groups[row] + 1]++;
}

type Numbers = Int32Array | Float64Array;

function scatter(values: Numbers, groups: Int32Array, next: Int32Array, target: Numbers): void {
  for (let row = 0; row < groups.length; row++) target[next[groups[row]]++] = values[row];
}

/** As `scatter`, where there is one group. */
function append(values: Numbers, next: Int32Array, target: Numbers): void {
  target.set(values, next[0]);
  next[0] += values.length;
}

function groupOfEachRow(offsets: Int32Array): Int32Array {
  const groups = new Int32Array(offsets[offsets.length - 1]);
  for (let group = 0; group + 1 < offsets.length; group++) groups.fill(group, offsets[group], offsets[group + 1]);
  return groups;
}

/** The items of partial results that are lists of equal lengths, each item with its list's group. */
export function itemsOfLists(state: readonly Vector[], listGroups: Int32Array): Rows<Vector> {
  const lists = state.map((part) => flatten(part) as ListVector);
  const columns = lists.map(usedItems);
  const { starts, ends } = lists[0];
  const groups = scratch.int32(columns[0].length);
  for (let row = 0, at = 0; row < listGroups.length; row++) {
    for (let item = starts[row]; item < ends[row]; item++) groups[at++] = listGroups[row];
  }
  return { columns, groups };
}

/** The rows of each group. */
export class GatheredLists {
  protected readonly columns: readonly GatheredRows[];

  /** It gathers as many of its arguments as there are types. */
  constructor(types: readonly DataType[]) {
    this.columns = types.map((type) => new GatheredRows(type));
  }

  resize(groupCount: number): void {
    for (const column of this.columns) column.resize(groupCount);
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    this.columns.forEach((column, i) => column.add(args[i], groups));
  }

  /** For each column, a list of each group's values. */
  state(start: number, end: number): Vector[] {
    return this.columns.map((column) => {
      const grouped = withoutPauses(column.grouped());
      const { starts, ends } = groupFrames(grouped, start, end);
      return listVector(listType(grouped.values.type), grouped.values, starts, ends);
    });
  }

  byteSize(): number {
    return this.columns.reduce((size, column) => size + column.byteSize(), 0);
  }
}

/** An accumulator that works out the results of all groups together, once it has their rows. */
export abstract class Gathering extends GatheredLists implements Accumulator {
  #results: Vector | undefined;

  /** The result of each group. Scratch memory is the heap. */
  protected abstract results(columns: readonly Grouped[]): Pausing<Vector>;

  override resize(groupCount: number): void {
    this.#results = undefined;
    super.resize(groupCount);
  }

  override update(args: readonly Vector[], groups: Int32Array): void {
    this.#results = undefined;
    super.update(args, groups);
  }

  *prepare(): Pausing<void> {
    if (this.#results) return;
    const grouped: Grouped[] = [];
    for (const column of this.columns) grouped.push(yield* column.grouped());
    this.#results = yield* pausingWithScratch(heap, this.results(grouped));
  }

  finish(start: number, end: number): Vector {
    withoutPauses(this.prepare());
    return slice(this.#results!, start, end);
  }
}
