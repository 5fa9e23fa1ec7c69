import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten, gatherInt32, rowRange, slice, takeFlat } from "../../vector/take.ts";
import type { DictionaryVector, FlatVector, Vector } from "../../vector/vector.ts";
import type { Arena } from "../../vector/arena.ts";
import { type KeyCoder, keyCoder } from "./key_coder.ts";
import { type Lane, TupleTable } from "./tuple_table.ts";

/** Numbers the distinct rows of some key columns in the order in which they first come. With no keys, all are one. */
export class Grouper {
  readonly #columns: readonly KeyColumn[];
  readonly #table: TupleTable;
  /** The only key column, if its codes can serve as the groups' numbers. */
  readonly #sole: KeyColumn | undefined;

  constructor(types: readonly DataType[], arena: Arena) {
    this.#columns = types.map((type) => new KeyColumn(keyCoder(type, arena), arena));
    this.#table = new TupleTable(types.length, arena);
    this.#sole = types.length === 1 && this.#columns[0].coder.count !== undefined ? this.#columns[0] : undefined;
  }

  get size(): number {
    return this.#columns.length === 0 ? 1 : this.#sole?.coder.count ?? this.#table.size;
  }

  /** The memory that it holds outside its arena. */
  get heapBytes(): number {
    return this.#columns.reduce((sum, { coder }) => sum + (coder.heapBytes ?? 0), 0);
  }

  /** Each row's group. Columns beyond the keys are ignored. */
  assign(columns: readonly Vector[], length: number): Int32Array {
    if (this.#columns.length === 0 || length === 0) return scratch.int32(length).fill(0);
    if (this.#sole) return this.#sole.lane(columns[0]).values;
    return this.#table.assign(this.#columns.map((column, i) => column.lane(columns[i])), length);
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
    if (this.#sole) return [this.#sole.coder.decode(rowRange(start, end))];
    return this.#columns.map(({ coder }, i) => coder.decode(this.#table.lane(i, start, end)));
  }
}

/** Marks a dictionary entry that no row has used yet. */
const UNSEEN = 2 ** 31 - 1;

/** Codes one key column in any encoding, each dictionary entry only once. */
class KeyColumn {
  readonly coder: KeyCoder;
  readonly #arena: Arena;
  #entries: FlatVector | undefined;
  #entryCodes: Int32Array = new Int32Array();
  #unseenCount: number = 0;

  constructor(coder: KeyCoder, arena: Arena) {
    this.coder = coder;
    this.#arena = arena;
  }

  lane(vector: Vector): Lane {
    if (vector.kind === "constant") {
      const [code] = this.coder.encode(flatten(slice(vector, 0, 1)));
      return { values: scratch.int32(vector.length).fill(code), range: { min: code, max: code } };
    }
    const values = vector.kind === "dictionary" ? this.#encodeDictionary(vector) : this.coder.encode(vector);
    return { values, range: this.coder.range?.() };
  }

  #encodeDictionary({ codes, entries }: DictionaryVector): Int32Array {
    if (entries !== this.#entries) this.#beginDictionary(entries);
    const entryCodes = this.#entryCodes;
    if (this.#unseenCount > 0) {
      const unseen = claimUnseen(codes, entryCodes);
      const found = unseen.length > 0 ? this.coder.encode(takeFlat(entries, unseen)) : unseen;
      for (let i = 0; i < unseen.length; i++) entryCodes[unseen[i]] = found[i];
      this.#unseenCount -= unseen.length;
    }
    return gatherInt32(entryCodes, codes);
  }

  #beginDictionary(entries: FlatVector): void {
    if (entries.length > this.#entryCodes.length) {
      this.#arena.free(this.#entryCodes);
      this.#entryCodes = this.#arena.int32(Math.max(entries.length, 2 * this.#entryCodes.length));
    }
    this.#entries = entries;
    this.#unseenCount = entries.length;
    this.#entryCodes.fill(UNSEEN, 0, entries.length);
  }
}

/** The entries that `codes` use for the first time, each once, in the order of their first use. */
function claimUnseen(codes: Int32Array, entryCodes: Int32Array): Int32Array {
  const unseen = scratch.int32(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    if (entryCodes[codes[row]] !== UNSEEN) continue;
    entryCodes[codes[row]] = 0;
    unseen[count++] = codes[row];
  }
  return unseen.subarray(0, count);
}
