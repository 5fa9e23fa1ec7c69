import { compareBytes, viewOf } from "../../../vector/utf8.ts";
import { hashBytes } from "../../../vector/hash.ts";
import { StoredValues } from "./stored_values.ts";

/** Gives each distinct value a code, by open addressing. */
export class DictionaryBuilder {
  /** Lowering their count drops the latest entries, after which nothing more may be encoded. */
  readonly entries: StoredValues = new StoredValues();
  /** One more than the code in each slot; 0 where it is empty. */
  #slots: Int32Array = new Int32Array(64);

  encode(values: StoredValues): Int32Array {
    const { entries } = this;
    const { data, offsets } = values;
    const view = viewOf(data);
    const codes = new Int32Array(values.count);
    for (let i = 0; i < codes.length; i++) {
      const slots = this.#slots;
      const start = offsets[i];
      const end = offsets[i + 1];
      let slot = hashBytes(view, start, end) & (slots.length - 1);
      while (slots[slot] !== 0 && !this.#holds(slots[slot] - 1, data, start, end)) {
        slot = (slot + 1) & (slots.length - 1);
      }
      if (slots[slot] === 0) {
        entries.push(data, start, end);
        slots[slot] = entries.count;
        if (2 * entries.count > slots.length) this.#grow();
      }
      codes[i] = slots[slot] - 1;
    }
    return codes;
  }

  #holds(code: number, bytes: Uint8Array, start: number, end: number): boolean {
    const { data, offsets } = this.entries;
    return compareBytes(data, offsets[code], offsets[code + 1], bytes, start, end) === 0;
  }

  #grow(): void {
    const { data, offsets, count } = this.entries;
    const view = viewOf(data);
    const slots = this.#slots = new Int32Array(4 * this.#slots.length);
    for (let code = 0; code < count; code++) {
      let slot = hashBytes(view, offsets[code], offsets[code + 1]) & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = code + 1;
    }
  }
}
