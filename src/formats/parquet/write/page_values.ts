// The values of the page in the making: dictionary codes for as long as a dictionary pays, and else the values.
import { scratch } from "../../../vector/allocator.ts";
import type { BytesBuilder } from "../../../vector/bytes_builder.ts";
import { flatten, takeFlat } from "../../../vector/take.ts";
import { withTemporaries } from "../../../vector/temporaries.ts";
import type { FlatVector, Vector } from "../../../vector/vector.ts";
import type { Leaf } from "../column_tree.ts";
import { bitWidth, type Encoding } from "../constants.ts";
import type { ColumnSettings } from "./column_settings.ts";
import { DictionaryBuilder, Recoder } from "./dictionary_builder.ts";
import { encodeValues } from "./encode_values.ts";
import type { Extremes } from "./extremes.ts";
import { appendHybrid } from "./hybrid.ts";
import { IntList } from "./int_list.ts";
import { SmallIntegers } from "./small_integers.ts";
import { StoredValues } from "./stored_values.ts";

/** A dictionary is not worth having if it holds more than this share of the first page's values. */
const MAX_DISTINCT_SHARE = 0.75;

/** A codec makes next to nothing of a value's repeats in a row, up to about this many. Codes do better on more. */
const MAX_SHORT_RUN = 16;
/** With fewer entries than this, codes are so narrow that they do well on any run. */
const MANY_ENTRIES = 1024;

/** Values are given codes once they take this much, so that the dictionary is in the cache for many lookups. */
const WAITING_BYTES = 2 ** 18;

export class PageValues {
  /** While a dictionary is in use, those that wait to be given codes. */
  readonly plain: StoredValues;
  readonly #leaf: Leaf;
  readonly #settings: ColumnSettings;
  readonly #spareTables: Int32Array[];
  #dictionary: DictionaryBuilder;
  readonly #recoder: Recoder = new Recoder();
  readonly #smallIntegers: SmallIntegers = new SmallIntegers();
  #codes: IntList = new IntList();
  /** As in the settings, until the first page shows whether values repeat, or the dictionary is full. */
  #usesDictionary: ColumnSettings["dictionary"];
  /** How many entries the dictionary had before this page. */
  #earlierEntries: number = 0;

  constructor(leaf: Leaf, settings: ColumnSettings, spareTables: Int32Array[]) {
    this.plain = new StoredValues(leaf);
    this.#leaf = leaf;
    this.#settings = settings;
    this.#spareTables = spareTables;
    this.#dictionary = new DictionaryBuilder(leaf, spareTables);
    this.#usesDictionary = settings.dictionary;
  }

  /** Those of the chunk's dictionary. */
  get entries(): StoredValues {
    return this.#dictionary.entries;
  }

  /** About the bytes that `write` would append. */
  get size(): number {
    return this.plain.size + this.#codes.length * this.#codeWidth / 8;
  }

  /** Whether the page must end, since the dictionary can take no more. */
  get hasFullDictionary(): boolean {
    return this.#usesDictionary !== false && this.entries.size > this.#settings.dictionaryBytes;
  }

  get #codeWidth(): number {
    return bitWidth(Math.max(1, this.entries.count - 1));
  }

  /** Takes values of which none is NULL. `extremes`, if any, are told of each value that is new to the page. */
  add(vector: Vector, extremes: Extremes | undefined): void {
    if (this.#usesDictionary === false) return this.#store(flatten(vector), extremes);
    const values = this.#smallIntegers.asDictionary(vector);
    const { pageRows, trialBytes } = this.#settings;
    if (values.kind === "dictionary") {
      this.#encodeWaiting();
      this.#recoder.recode(values, this.#codes.extend(values.length), (unseen) => {
        this.#store(takeFlat(values.entries, unseen), extremes);
        return this.#encode(scratch.int32(unseen.length));
      });
    } else {
      this.#store(flatten(values), extremes);
      if (this.plain.size >= Math.min(WAITING_BYTES, trialBytes)) this.#encodeWaiting();
    }
    if (this.entries.count > MAX_DISTINCT_SHARE * pageRows || this.entries.size >= trialBytes) this.#endTrial();
  }

  /** Appends the page's values. */
  write(body: BytesBuilder): Encoding {
    if (this.#usesDictionary !== false) withTemporaries(() => this.#encodeWaiting());
    this.#endTrial();
    if (this.#codes.length === 0) {
      encodeValues(body, this.#settings.encoding, this.#leaf, this.plain);
      return this.#settings.encoding;
    }
    body.appendBytes(Uint8Array.of(this.#codeWidth));
    appendHybrid(body, this.#codes.items, this.#codeWidth);
    return "RLE_DICTIONARY";
  }

  startPage(): void {
    const newEntries = this.entries.count - this.#earlierEntries;
    const hasTurnedVaried = this.#settings.dictionary === "ifRepetitive" && newEntries >= MANY_ENTRIES &&
      this.#earlierEntries > 0 && newEntries > MAX_DISTINCT_SHARE * this.#codes.length;
    if (this.hasFullDictionary || hasTurnedVaried) this.#usesDictionary = false;
    this.#earlierEntries = this.entries.count;
    this.plain.clear();
    this.#codes.length = 0;
    this.#recoder.forget();
  }

  startChunk(): void {
    this.#dictionary.release();
    this.#dictionary = new DictionaryBuilder(this.#leaf, this.#spareTables);
    this.#codes = new IntList();
    this.#earlierEntries = 0;
    this.#usesDictionary = this.#settings.dictionary;
  }

  #store(values: FlatVector, extremes: Extremes | undefined): void {
    this.plain.append(values);
    extremes?.add(values, this.plain);
  }

  #encodeWaiting(): void {
    if (this.plain.count > 0) this.#encode(this.#codes.extend(this.plain.count));
  }

  #encode(codes: Int32Array): Int32Array {
    this.#dictionary.encode(this.plain, codes);
    this.plain.clear();
    return codes;
  }

  /** Keeps a dictionary that is on trial, or else turns the page's codes back into values. None may be waiting. */
  #endTrial(): void {
    if (this.#usesDictionary !== "ifRepetitive" || this.#codes.length === 0) return;
    const { entries } = this;
    const codes = this.#codes.items;
    const areRunsCheap = this.#settings.compression.codec !== "uncompressed" && entries.count >= MANY_ENTRIES;
    const otherwise = bytesWithoutDictionary(entries, codes, areRunsCheap ? MAX_SHORT_RUN : 1);
    this.#usesDictionary = entries.size <= MAX_DISTINCT_SHARE * otherwise;
    if (this.#usesDictionary) return;
    for (let i = 0; i < codes.length; i++) this.plain.push(entries, codes[i]);
    this.#codes.length = 0;
    entries.clear();
  }
}

/** The size of the values that the codes stand for, where a run of up to `freeRun` costs as much as one. */
function bytesWithoutDictionary(entries: StoredValues, codes: Int32Array, freeRun: number): number {
  let size = 0;
  for (let i = 0, runStart = 0; i < codes.length; i++) {
    const code = codes[i];
    if (i > 0 && code === codes[runStart] && i - runStart < freeRun) continue;
    size += entries.offsetOf(code + 1) - entries.offsetOf(code);
    runStart = i;
  }
  return size;
}
