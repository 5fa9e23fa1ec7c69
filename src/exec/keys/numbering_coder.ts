// Codes keys that have no fixed width by numbering their distinct values.
import type { DataType } from "../../types/data_type.ts";
import { orderingOf } from "../../types/ordering.ts";
import type { Value, ValueKey } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { flatten, gatherInt32, takeFlat } from "../../vector/take.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import type { DictionaryVector, FlatVector, Vector } from "../../vector/vector.ts";
import { BytesTable } from "./bytes_table.ts";
import { type KeyLane, valuesOfLane } from "./lane.ts";

/** Numbers distinct values, and NULL, in the order in which they first come. */
interface ValueTable {
  readonly size: number;
  readonly heapBytes?: number;
  assign(vector: FlatVector): Int32Array;
  values(numbers: Int32Array): Vector;
}

/** Marks a dictionary entry that no row has used yet. */
const UNSEEN = -1;

/** The `KeyCoder` of text, binary and nested values. It looks each dictionary entry up only once. */
export class NumberingCoder {
  readonly width: number = 1;
  readonly #table: ValueTable;
  readonly #arena: Arena;
  #entries: FlatVector | undefined;
  #entryCodes: Int32Array = new Int32Array();
  #unseenCount: number = 0;

  constructor(type: DataType, arena: Arena, expectedSize: number) {
    const isBytes = type.kind === "string" || type.kind === "binary" || type.kind === "fixedBinary";
    this.#table = isBytes ? new BytesTable(type, arena, expectedSize) : new NestedTable(type);
    this.#arena = arena;
  }

  get count(): number {
    return this.#table.size;
  }

  get heapBytes(): number {
    return this.#table.heapBytes ?? 0;
  }

  encode(vector: Vector): KeyLane[] {
    const values = this.#numbersOf(vector);
    return [{ values, range: { min: 0, max: this.count - 1 } }];
  }

  decode([lane]: readonly KeyLane[], length: number): Vector {
    return this.#table.values(valuesOfLane(lane, length));
  }

  #numbersOf(vector: Vector): Int32Array {
    if (vector.kind === "dictionary") return this.#encodeDictionary(vector);
    if (vector.kind !== "constant" || vector.length === 0) return this.#table.assign(flatten(vector));
    const [number] = this.#table.assign(vectorOf(vector.type, [vector.value]));
    return scratch.int32(vector.length).fill(number);
  }

  #encodeDictionary({ codes, entries }: DictionaryVector): Int32Array {
    if (entries !== this.#entries) this.#beginDictionary(entries);
    const entryCodes = this.#entryCodes;
    if (this.#unseenCount > 0) {
      const unseen = claimUnseen(codes, entryCodes, this.#unseenCount);
      const found = unseen.length > 0 ? this.#table.assign(takeFlat(entries, unseen)) : unseen;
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

/** The entries that `codes` use for the first time, of which there are at `most` so many, in that order. */
function claimUnseen(codes: Int32Array, entryCodes: Int32Array, most: number): Int32Array {
  const unseen = scratch.int32(Math.min(most, codes.length));
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    if (entryCodes[codes[row]] !== UNSEEN) continue;
    entryCodes[codes[row]] = 0;
    unseen[count++] = codes[row];
    if (count === most) break;
  }
  return unseen.subarray(0, count);
}

/** A guess at what a map entry and a nested value cost, beside the text of their key. */
const NESTED_OVERHEAD_BYTES = 120;

class NestedTable implements ValueTable {
  heapBytes: number = 0;
  readonly #type: DataType;
  readonly #numbers: Map<ValueKey, number> = new Map();
  readonly #values: Value[] = [];

  constructor(type: DataType) {
    this.#type = type;
  }

  get size(): number {
    return this.#values.length;
  }

  assign(vector: FlatVector): Int32Array {
    const numbers = scratch.int32(vector.length);
    const ordering = orderingOf(this.#type);
    for (let row = 0; row < vector.length; row++) {
      const value = valueAt(vector, row);
      const key = ordering.key(value);
      if (!this.#numbers.has(key)) {
        this.#numbers.set(key, this.#values.push(value) - 1);
        this.heapBytes += NESTED_OVERHEAD_BYTES + 3 * String(key).length;
      }
      numbers[row] = this.#numbers.get(key)!;
    }
    return numbers;
  }

  values(numbers: Int32Array): Vector {
    return vectorOf(this.#type, Array.from(numbers, (number) => this.#values[number]));
  }
}
