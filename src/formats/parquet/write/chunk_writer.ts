// Gathers one column chunk as compressed pages.
import { compress, joinBytes } from "../../../compression/mod.ts";
import { ByteWriter, writeRleBitPackedHybrid } from "../../../deps/hyparquet_writer.ts";
import type { Leaf } from "../column_tree.ts";
import { bitWidth, type Encoding, ENCODINGS, PAGE_TYPES } from "../constants.ts";
import { checkPageSize } from "../read/page_memory.ts";
import { BloomBuilder } from "./bloom_builder.ts";
import type { ColumnSettings } from "./column_settings.ts";
import { DictionaryBuilder } from "./dictionary_builder.ts";
import { appendSizedRuns, encodeValues } from "./encode_values.ts";
import { Extremes } from "./extremes.ts";
import type { Shreds } from "./shred.ts";
import { StoredValues } from "./stored_values.ts";
import { encodeStruct, type Fields, struct } from "./thrift_writer.ts";

/** A page with its header. */
export interface EncodedPage {
  readonly bytes: Uint8Array;
  readonly uncompressedSize: number;
}

export interface EncodedDataPage extends EncodedPage {
  readonly encoding: Encoding;
  readonly rowCount: number;
  readonly entryCount: number;
  readonly extremes: Extremes;
}

export interface EncodedChunk {
  readonly leaf: Leaf;
  readonly settings: ColumnSettings;
  readonly dictionary: (EncodedPage & { readonly count: number }) | undefined;
  readonly pages: readonly EncodedDataPage[];
  readonly bloomFilter: Uint8Array | undefined;
}

/** A dictionary is not worth having if more than this share of the first page's values are distinct. */
const MAX_DISTINCT_SHARE = 0.7;

export class ChunkWriter {
  readonly #leaf: Leaf;
  readonly #settings: ColumnSettings;
  readonly #signal: AbortSignal | undefined;
  readonly #pages: EncodedDataPage[] = [];
  readonly #dictionary: DictionaryBuilder = new DictionaryBuilder();
  readonly #bloom: BloomBuilder = new BloomBuilder();
  #usesDictionary: boolean;
  #finishedBytes: number = 0;
  /** The page in the making. */
  readonly #values: StoredValues = new StoredValues();
  readonly #repetitions: Uint8Array[] = [];
  readonly #definitions: Uint8Array[] = [];
  #extremes: Extremes;
  #rowCount: number = 0;

  constructor(leaf: Leaf, settings: ColumnSettings, signal: AbortSignal | undefined) {
    this.#signal = signal;
    this.#leaf = leaf;
    this.#settings = settings;
    this.#usesDictionary = settings.dictionary !== false;
    this.#extremes = new Extremes(leaf);
  }

  /** The bytes held so far. */
  get size(): number {
    return this.#finishedBytes + this.#values.size + this.#dictionary.entries.size;
  }

  /** How many more rows the page may take. */
  get room(): number {
    return this.#settings.pageRows - this.#rowCount;
  }

  get isPageFull(): boolean {
    return this.room === 0 || this.#values.size + this.#extremes.nullCount >= this.#settings.pageBytes;
  }

  add({ repetitions, definitions, values }: Shreds, rowCount: number): void {
    this.#repetitions.push(repetitions);
    this.#definitions.push(definitions);
    this.#values.append(this.#leaf, values);
    if (this.#settings.statistics !== "none") this.#extremes.add(values, this.#values);
    this.#extremes.nullCount += definitions.length - values.length;
    this.#rowCount += rowCount;
  }

  async endPage(): Promise<void> {
    const { isV2, bloom } = this.#settings;
    const { repetition, definition } = this.#leaf;
    const entryCount = this.#values.count + this.#extremes.nullCount;
    const body = new ByteWriter(this.#values.size + 64);
    const repetitionBytes = this.#writeLevels(body, this.#repetitions, repetition);
    const definitionBytes = this.#writeLevels(body, this.#definitions, definition);
    const encoding = this.#writeValues(body);
    const [encodingCode, levelCode] = [ENCODINGS.indexOf(encoding), ENCODINGS.indexOf("RLE")];
    const page = isV2
      ? await this.#seal("DATA_PAGE_V2", body.getBytes(), repetitionBytes + definitionBytes, {
        8: struct({
          1: entryCount,
          2: this.#extremes.nullCount,
          3: this.#rowCount,
          4: encodingCode,
          5: definitionBytes,
          6: repetitionBytes,
        }),
      })
      : await this.#seal("DATA_PAGE", body.getBytes(), 0, {
        5: struct({ 1: entryCount, 2: encodingCode, 3: levelCode, 4: levelCode }),
      });
    this.#pages.push({ ...page, encoding, entryCount, rowCount: this.#rowCount, extremes: this.#extremes });
    this.#finishedBytes += page.bytes.length;
    if (bloom !== undefined) this.#bloom.add(this.#values);
    this.#extremes = new Extremes(this.#leaf);
    this.#values.count = this.#rowCount = 0;
  }

  async finish(): Promise<EncodedChunk> {
    if (this.#rowCount > 0) await this.endPage();
    const { bloom } = this.#settings;
    return {
      leaf: this.#leaf,
      settings: this.#settings,
      dictionary: await this.#dictionaryPage(),
      pages: this.#pages,
      bloomFilter: bloom && this.#bloom.finish(bloom.falsePositiveRate, bloom.expectedCount),
    };
  }

  /** Empties `pieces`, and returns the bytes written. */
  #writeLevels(body: ByteWriter, pieces: Uint8Array[], greatest: number): number {
    const levels = joinBytes(pieces.splice(0));
    const start = body.index;
    if (greatest > 0) {
      (this.#settings.isV2 ? writeRleBitPackedHybrid : appendSizedRuns)(body, levels, bitWidth(greatest));
    }
    return body.index - start;
  }

  #writeValues(body: ByteWriter): Encoding {
    const codes = this.#codes();
    if (codes === undefined) {
      encodeValues(body, this.#settings.encoding, this.#leaf, this.#values);
      return this.#settings.encoding;
    }
    const width = bitWidth(this.#dictionary.entries.count - 1) || 1;
    body.appendUint8(width);
    writeRleBitPackedHybrid(body, codes, width);
    return "RLE_DICTIONARY";
  }

  /** Undefined once the dictionary has been given up; the pages that used it still do. */
  #codes(): Int32Array | undefined {
    if (!this.#usesDictionary || this.#values.count === 0) return undefined;
    const { dictionary, dictionaryBytes } = this.#settings;
    const { entries } = this.#dictionary;
    const countBefore = entries.count;
    const codes = this.#dictionary.encode(this.#values);
    const isVaried = dictionary === "ifRepetitive" && countBefore === 0 &&
      entries.count > MAX_DISTINCT_SHARE * codes.length;
    if (!isVaried && entries.size <= dictionaryBytes) return codes;
    entries.count = countBefore;
    this.#usesDictionary = false;
    return undefined;
  }

  async #dictionaryPage(): Promise<EncodedChunk["dictionary"]> {
    const { entries } = this.#dictionary;
    if (entries.count === 0) return undefined;
    const body = new ByteWriter(entries.size);
    encodeValues(body, "PLAIN", this.#leaf, entries);
    const details = { 7: struct({ 1: entries.count, 2: ENCODINGS.indexOf("PLAIN") }) };
    return { ...await this.#seal("DICTIONARY_PAGE", body.getBytes(), 0, details), count: entries.count };
  }

  /** Compresses all but the first `rawBytes` of a page, and puts its header before it. */
  async #seal(
    type: typeof PAGE_TYPES[number],
    body: Uint8Array,
    rawBytes: number,
    details: Fields,
  ): Promise<EncodedPage> {
    checkPageSize(body.length);
    const { codec, level } = this.#settings.compression;
    const compressed = await compress(codec, body.subarray(rawBytes), level, this.#signal);
    const header = encodeStruct({
      1: PAGE_TYPES.indexOf(type),
      2: body.length,
      3: rawBytes + compressed.length,
      ...details,
    });
    return {
      bytes: joinBytes([header, body.subarray(0, rawBytes), compressed]),
      uncompressedSize: header.length + body.length,
    };
  }
}
