// Batches as apache-arrow's, with one dictionary for each dictionary type however many batches there are.
import * as arrow from "../../deps/arrow.ts";
import type { DataType, Field } from "../../types/data_type.ts";
import { heap, withScratch } from "../allocator.ts";
import { concatFlat, copyVector } from "../concat.ts";
import type { Batch, Vector } from "../vector.ts";
import { DictionaryEncoder } from "./dictionary_encoder.ts";
import { type DictionaryWriter, toArrowData } from "./to_arrow.ts";

interface GrowingDictionary {
  readonly encoder: DictionaryEncoder;
  readonly type: DataType;
  /** The values that have keys, but are not yet in `published`. */
  readonly pending: Vector[];
  readonly published: { values?: arrow.Vector };
}

const NO_FIELDS: arrow.Schema = new arrow.Schema();
const NO_DATA: arrow.Data<arrow.Struct> = arrow.makeData({ type: new arrow.Struct([]), children: [] });

export class BatchConverter {
  readonly #fields: readonly Field[];
  readonly #schema: arrow.Schema;
  /** A dictionary comes before those within its values. */
  readonly #dictionaries: Map<arrow.Dictionary, GrowingDictionary> = new Map();
  #entryCount: number = 0;

  /** `schema` is `toArrowSchema(fields)`. */
  constructor(fields: readonly Field[], schema: arrow.Schema) {
    this.#fields = fields;
    this.#schema = schema;
  }

  /** The values in all of the dictionaries. */
  get entryCount(): number {
    return this.#entryCount;
  }

  /** The result shares the batch's memory. Its dictionaries lack their new values until `publishDictionaries`. */
  convert({ length, columns }: Batch): arrow.RecordBatch {
    const schema = this.#schema;
    const children = columns.map((column, i) =>
      toArrowData(column, this.#fields[i].type, schema.fields[i].type, this.#encode)
    );
    const data = arrow.makeData({ type: new arrow.Struct(schema.fields), length, nullCount: 0, children });
    // The constructor matches fields by name, which takes quadratic time and mixes up those whose names repeat.
    return Object.assign(new arrow.RecordBatch(NO_FIELDS, NO_DATA), { schema, data });
  }

  /** Appends the new values of each dictionary as one chunk, which an IPC writer sends as a delta. */
  publishDictionaries(): void {
    for (const [arrowType, { type, pending, published }] of this.#dictionaries) {
      if (pending.length === 0 && published.values !== undefined) continue;
      const values = withScratch(heap, () => concatFlat(type, pending.splice(0)));
      const chunk = toArrowData(values, type, arrowType.dictionary, this.#encode);
      published.values = new arrow.Vector([...published.values?.data ?? [], chunk]);
    }
  }

  /** What has been published of a dictionary. */
  valuesOf(arrowType: arrow.Dictionary): arrow.Vector | undefined {
    return this.#dictionaries.get(arrowType)?.published.values;
  }

  readonly #encode: DictionaryWriter = (vector, type, arrowType) => {
    if (!this.#dictionaries.has(arrowType)) {
      const encoder = new DictionaryEncoder(type);
      this.#dictionaries.set(arrowType, { encoder, type: type.value, pending: [], published: {} });
    }
    const { encoder, pending, published } = this.#dictionaries.get(arrowType)!;
    const { keys, added } = encoder.encode(vector);
    if (added.length > 0) pending.push(copyVector(added));
    this.#entryCount += added.length;
    return { keys, dictionary: published };
  };
}
