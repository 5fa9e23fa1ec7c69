// A query's rows as apache-arrow's batches, which agree on each dictionary. Loaded on first use.
import { guarded } from "../common/public_error.ts";
import * as arrow from "../deps/arrow.ts";
import { yieldToEventLoop } from "../runtime/event_loop.ts";
import type { Field } from "../types/data_type.ts";
import { BatchConverter } from "../vector/arrow/batch_converter.ts";
import { DictionaryOverflow } from "../vector/arrow/dictionary_encoder.ts";
import { withoutViews, withWideKeys } from "../vector/arrow/rewrite_types.ts";
import { toArrowSchema } from "../vector/arrow/types.ts";
import type { Batch } from "../vector/vector.ts";

/** A stream begins new dictionaries beyond this many values, so that its memory stays bounded. */
const MAX_STREAMED_ENTRIES = 2 ** 20;

/** One result's conversion. */
export class ArrowResult {
  #fields: readonly Field[];
  #schema: arrow.Schema;
  #converter: BatchConverter;

  /** `schema` is `toArrowSchema(fields)`. */
  constructor(fields: readonly Field[], schema: arrow.Schema, viewTypes: boolean) {
    this.#fields = viewTypes ? fields : withoutViews(fields);
    this.#schema = viewTypes ? schema : toArrowSchema(this.#fields);
    this.#converter = this.#newConverter();
  }

  /** Dictionaries grow from batch to batch, and are replaced when they are full. */
  async *stream(batches: AsyncIterable<Batch>): AsyncGenerator<arrow.RecordBatch> {
    for await (const batch of batches) {
      if (this.#converter.entryCount > MAX_STREAMED_ENTRIES) this.#converter = this.#newConverter();
      yield guarded(() => {
        try {
          return this.#convertAndPublish(batch);
        } catch (error) {
          if (!(error instanceof DictionaryOverflow)) throw error;
          this.#converter = this.#newConverter();
          return this.#convertAndPublish(batch);
        }
      });
    }
  }

  /** Each dictionary is whole, in one chunk. Where the keys cannot number its values, they are widened. */
  async collect(batches: AsyncIterable<Batch>, signal: AbortSignal | undefined): Promise<arrow.RecordBatch[]> {
    if (this.#schema.dictionaries.size === 0) return this.#convertAll(batches, signal);
    const kept: Batch[] = [];
    for await (const batch of batches) kept.push(batch);
    try {
      return await this.#convertAll(kept, signal);
    } catch (error) {
      if (!(error instanceof DictionaryOverflow)) throw error;
      this.#fields = withWideKeys(this.#fields);
      this.#schema = toArrowSchema(this.#fields);
      this.#converter = this.#newConverter();
      return this.#convertAll(kept, signal);
    }
  }

  async table(batches: AsyncIterable<Batch>, signal: AbortSignal | undefined): Promise<arrow.Table> {
    const collected = await this.collect(batches, signal);
    return new arrow.Table(this.#schema, collected);
  }

  async #convertAll(
    batches: AsyncIterable<Batch> | Iterable<Batch>,
    signal: AbortSignal | undefined,
  ): Promise<arrow.RecordBatch[]> {
    const converted: arrow.RecordBatch[] = [];
    for await (const batch of batches) {
      await yieldToEventLoop(signal);
      converted.push(guarded(() => this.#converter.convert(batch)));
    }
    guarded(() => this.#converter.publishDictionaries());
    return converted;
  }

  #convertAndPublish(batch: Batch): arrow.RecordBatch {
    const converted = this.#converter.convert(batch);
    this.#converter.publishDictionaries();
    return converted;
  }

  #newConverter(): BatchConverter {
    return new BatchConverter(this.#fields, this.#schema);
  }
}
