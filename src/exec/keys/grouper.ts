import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { gatherInt32, nullsOf, rowRange, slice } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import { constantVector, type Vector } from "../../vector/vector.ts";
import { type KeyCoder, keyCoder } from "./key_coder.ts";
import { type KeyLane, type Lane, valuesOfLane } from "./lane.ts";
import { rangeOf } from "./row_index.ts";
import { TupleTable } from "./tuple_table.ts";

/**
 * Numbers the distinct rows of some key columns in the order in which they first come. With no keys, all are one.
 *
 * Most lanes never vary, such as the high word of small integers and the NULL flag of a column without NULLs. A lane
 * enters the table only once it does.
 */
export class Grouper {
  readonly #types: readonly DataType[];
  readonly #coders: readonly KeyCoder[];
  readonly #arena: Arena;
  readonly #expectedSize: number;
  /** For each lane of each column, the number that it has had in every row; null once it has varied. */
  #constants: (number | null)[] = [];
  /** The tuples of the lanes that vary. There is none while the lanes' own numbers can serve as the groups'. */
  #table: TupleTable | undefined;
  #size: number;

  /** Once it has to grow, it makes room for `expectedSize` groups at once. */
  constructor(types: readonly DataType[], arena: Arena, expectedSize: number = 0) {
    this.#types = types;
    this.#coders = types.map((type) => keyCoder(type, arena, expectedSize));
    this.#expectedSize = expectedSize;
    this.#arena = arena;
    this.#size = types.length === 0 ? 1 : 0;
  }

  get size(): number {
    return this.#size;
  }

  /** Whether keys index an array, with no hashing. */
  get isDirect(): boolean {
    return this.#table?.isDirect ?? false;
  }

  /** The memory that it holds outside its arena. */
  get heapBytes(): number {
    return this.#coders.reduce((sum, coder) => sum + (coder.heapBytes ?? 0), 0);
  }

  /** Each row's group. Columns beyond the keys are ignored. */
  assign(columns: readonly Vector[], length: number): Int32Array {
    if (this.#coders.length === 0 || length === 0) return scratch.int32(length).fill(0);
    const lanes = this.#coders.flatMap((coder, i) => encode(coder, columns[i]));
    if (this.#size === 0 || lanes.some((lane, i) => this.#constants[i] !== null && this.#constants[i] !== lane)) {
      this.#layOut(lanes);
    }
    const varying = this.#varying(lanes, length);
    if (this.#table === undefined) {
      this.#size = this.#numberingCoder()?.count ?? 1;
      return varying[0]?.values ?? scratch.int32(length).fill(0);
    }
    const groups = this.#table.assign(varying, length);
    this.#size = this.#table.size;
    return groups;
  }

  /** The rows that are the first of a group never seen before. */
  newRows(columns: readonly Vector[], length: number): Int32Array {
    let next = this.size;
    const groups = this.assign(columns, length);
    const rows = scratch.int32(length);
    let count = 0;
    for (let row = 0; row < length; row++) {
      const isNew = +(groups[row] === next);
      rows[count] = row;
      count += isNew;
      next += isNew;
    }
    return rows.subarray(0, count);
  }

  /** The keys of the groups from `start` up to `end`. They point into the arena. */
  keys(start: number, end: number): Vector[] {
    if (this.#size === 0) return this.#types.map((type) => constantVector(type, null, 0));
    const lanes = this.#lanesOfGroups(start, end);
    return this.#coders.map((coder) => decode(coder, lanes.splice(0, coder.width), end - start));
  }

  /** Takes the lanes that vary for the first time into the table. The groups keep their numbers. */
  #layOut(incoming: readonly KeyLane[]): void {
    const size = this.#size;
    const stored = size === 0 ? incoming : this.#lanesOfGroups(0, size);
    this.#constants = stored.map((lane, i) => typeof lane === "number" && lane === incoming[i] ? lane : null);
    const width = this.#constants.filter((constant) => constant === null).length;
    if (width === 0 || (width === 1 && this.#numberingCoder())) return;
    const table = new TupleTable(width, this.#arena, this.#expectedSize);
    if (size > 0) table.assign(this.#varying(stored, size), size);
    this.#table?.free();
    this.#table = table;
  }

  /** The coder of the first lane that varies, if it numbers its values as groups are numbered. */
  #numberingCoder(): KeyCoder | undefined {
    let lane = this.#constants.indexOf(null);
    const coder = lane < 0 ? undefined : this.#coders.find(({ width }) => (lane -= width) < 0);
    return coder?.count === undefined ? undefined : coder;
  }

  #varying(lanes: readonly KeyLane[], length: number): Lane[] {
    return lanes.filter((_, i) => this.#constants[i] === null).map((lane) =>
      typeof lane === "number" ? { values: valuesOfLane(lane, length), range: { min: lane, max: lane } } : lane
    );
  }

  #lanesOfGroups(start: number, end: number): KeyLane[] {
    let next = 0;
    return this.#constants.map((constant) =>
      constant ?? { values: this.#table?.lane(next++, start, end) ?? rowRange(start, end) }
    );
  }
}

function encode(coder: KeyCoder, vector: Vector): KeyLane[] {
  if (vector.kind === "constant") return coder.encode(slice(vector, 0, 1)).map((lane) => valuesOfLane(lane, 1)[0]);
  // A coder that numbers values must not see entries that no row uses.
  if (vector.kind !== "dictionary" || vector.entries.length >= vector.length || coder.count !== undefined) {
    return coder.encode(vector);
  }
  // A NULL entry that no row uses would bring a lane into the table for nothing.
  const entries = nullsOf(vector) === null ? { ...vector.entries, nulls: null } : vector.entries;
  return coder.encode(entries).map((lane) =>
    typeof lane === "number" ? lane : { values: gatherInt32(lane.values, vector.codes), range: rangeOf(lane.values) }
  );
}

function decode(coder: KeyCoder, lanes: readonly KeyLane[], length: number): Vector {
  if (lanes.some((lane) => typeof lane !== "number")) return coder.decode(lanes, length);
  const single = coder.decode(lanes, 1);
  return constantVector(single.type, valueAt(single, 0), length);
}
