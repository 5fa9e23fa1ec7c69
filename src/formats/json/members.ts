// Finds where the wanted members of objects lie, so that each can be parsed later as a column.
import { scratch } from "../../vector/allocator.ts";
import { KeyTable } from "./keys.ts";
import { CLOSE_BRACE, firstItem, JsonFault, nextItem, skipColon, skipValue } from "./scanner.ts";

/** Checked JSON values, one a row. A missing value has an empty range. */
export interface Spans {
  readonly data: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

const UNWANTED = -1;

export class MemberIndexer {
  /** The numbers that one object takes in an index: a start and an end for each wanted member. */
  readonly stride: number;
  readonly #keys: KeyTable<number>;

  /** A key that is not among `known` is a fault, since its value would be lost. Without that list, any may be. */
  constructor(wanted: readonly string[], known: readonly string[] | undefined) {
    const slots = new Map((known ?? []).map((name) => [name, UNWANTED]));
    wanted.forEach((name, i) => slots.set(name, 2 * i));
    this.stride = 2 * wanted.length;
    this.#keys = new KeyTable((name, at) => {
      if (slots.has(name) || known === undefined) return slots.get(name) ?? UNWANTED;
      throw new JsonFault(at, `The key ${JSON.stringify(name.slice(0, 100))} is not among the table's fields`, {
        option: "schema_infer_max_rec",
        hint: 'Set the option "schema_infer_max_rec" to find the fields from more rows, or "ignore_unknown_fields".',
      });
    });
  }

  /** Checks and indexes the object at `at`, and returns the position after it. Of a repeated key, the last counts. */
  index(bytes: Uint8Array, at: number, index: Int32Array, row: number): number {
    const keys = this.#keys;
    const base = row * this.stride;
    for (let i = base; i < base + this.stride; i++) index[i] = 0;
    let previous = keys.opening;
    for (at = firstItem(bytes, at, CLOSE_BRACE); at >= 0; at = nextItem(bytes, at, CLOSE_BRACE)) {
      const key = previous = keys.match(bytes, at, previous);
      const start = skipColon(bytes, at + key.written.length);
      at = skipValue(bytes, start, 1);
      if (key.target === UNWANTED) continue;
      index[base + key.target] = start;
      index[base + key.target + 1] = at;
    }
    return ~at;
  }

  /** One wanted member of the objects at `rows`, or of the first `length`. */
  spans(data: Uint8Array, index: Int32Array, member: number, length: number, rows: Int32Array | null): Spans {
    const starts = scratch.int32(rows?.length ?? length);
    const ends = scratch.int32(starts.length);
    for (let i = 0; i < starts.length; i++) {
      const at = (rows === null ? i : rows[i]) * this.stride + 2 * member;
      starts[i] = index[at];
      ends[i] = index[at + 1];
    }
    return { data, starts, ends };
  }
}
