import { QuernError } from "../../common/errors.ts";
import type { TypeOf } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { exactRange, type Value, type ValueKey, valueKey } from "../../types/value.ts";
import { flatten, nullsOf, rowRange, take } from "../take.ts";
import { valueAt } from "../values.ts";
import { type NumberVector, numberVector, type Vector } from "../vector.ts";

/** There are more distinct values than the key type can number. */
export class DictionaryOverflow extends QuernError {}

/** Numbers distinct values as they first appear, over one vector or many. */
export class DictionaryEncoder {
  readonly #type: TypeOf<"dictionary">;
  readonly #keys: Map<ValueKey, number> = new Map();

  constructor(type: TypeOf<"dictionary">) {
    this.#type = type;
  }

  /** Each row's key, and the values that were not in the dictionary before. */
  encode(vector: Vector): { readonly keys: NumberVector; readonly added: Vector } {
    const { length } = vector;
    const entries = vector.kind === "dictionary" ? vector.entries : flatten(vector);
    const codes = vector.kind === "dictionary" ? vector.codes : rowRange(0, length);
    const keyOfEntry = new Int32Array(entries.length).fill(-1);
    const keys = new Int32Array(length);
    const added: number[] = [];
    for (let row = 0; row < length; row++) {
      const entry = codes[row];
      if (entries.nulls?.[entry]) continue;
      if (keyOfEntry[entry] < 0) {
        const identity = identityOf(valueAt(entries, entry));
        if (!this.#keys.has(identity)) {
          this.#keys.set(identity, this.#keys.size);
          added.push(entry);
        }
        keyOfEntry[entry] = this.#keys.get(identity)!;
      }
      keys[row] = keyOfEntry[entry];
    }
    if (this.#keys.size - 1 > exactRange(this.#type.key)[1]) {
      throw new DictionaryOverflow(
        "execution",
        `${this.#keys.size} distinct values do not fit ${typeName(this.#type)}`,
      );
    }
    return { keys: numberVector(this.#type.key, keys, nullsOf(vector)), added: take(entries, Int32Array.from(added)) };
  }
}

/** As `valueKey`, but -0 stays apart from 0. */
function identityOf(value: Value): ValueKey {
  if (Array.isArray(value)) return `[${value.map((item) => JSON.stringify(String(identityOf(item))) + typeof item)}]`;
  return Object.is(value, -0) ? "-0" : valueKey(value);
}
