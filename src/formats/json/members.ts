// Finds the wanted members of objects on a tape, so that each can be parsed later as a column.
import { KeyTable } from "./keys.ts";
import { JsonFault } from "./scanner.ts";
import { ENTRY_WORDS, KEY, nodeAfter, type Tape } from "./tape.ts";

const UNWANTED = -1;

export class MemberIndexer {
  readonly #keys: KeyTable<number>;

  /** A key that is not among `known` is a fault, since its value would be lost. Without that list, any may be. */
  constructor(wanted: readonly string[], known: readonly string[] | undefined) {
    const slots = new Map((known ?? []).map((name) => [name, UNWANTED]));
    wanted.forEach((name, i) => slots.set(name, i));
    this.#keys = new KeyTable((name, at) => {
      if (slots.has(name) || known === undefined) return slots.get(name) ?? UNWANTED;
      throw new JsonFault(at, `The key ${JSON.stringify(name.slice(0, 100))} is not among the table's fields`, {
        option: "schema_infer_max_rec",
        hint: 'Set the option "schema_infer_max_rec" to find the fields from more rows, or "ignore_unknown_fields".',
      });
    });
  }

  /**
   * Stores the node of each wanted member of an object in `index`, which has `length` rows for one member after
   * another. Of a repeated key, the last counts.
   */
  index({ bytes, entries }: Tape, object: number, index: Int32Array, length: number, row: number): void {
    const keys = this.#keys;
    const end = nodeAfter(entries, object);
    let previous = keys.opening;
    for (let node = object + ENTRY_WORDS; node < end; node = nodeAfter(entries, node)) {
      const key = previous = keys.match(bytes, entries[node + KEY], previous);
      if (key.target !== UNWANTED) index[key.target * length + row] = node;
    }
  }
}
