// Gathers the column chunks of one leaf, one after another, as compressed pages.
import { compress } from "../../../compression/mod.ts";
import { discard } from "../../../runtime/garbage.ts";
import type { BytesBuilder } from "../../../vector/bytes_builder.ts";
import { flatten } from "../../../vector/take.ts";
import type { NumberVector } from "../../../vector/vector.ts";
import { segmentMemory } from "../../segment_memory.ts";
import type { Leaf } from "../column_tree.ts";
import { bitWidth, type Encoding, ENCODINGS, PAGE_TYPES } from "../constants.ts";
import { checkPageSize } from "../read/page_memory.ts";
import { BloomBuilder } from "./bloom_builder.ts";
import type { ColumnSettings } from "./column_settings.ts";
import { encodeValues } from "./encode_values.ts";
import { Extremes } from "./extremes.ts";
import { appendHybrid, appendRun, appendSized } from "./hybrid.ts";
import { IntList } from "./int_list.ts";
import { PageValues } from "./page_values.ts";
import type { Shreds } from "./shred.ts";
import { encodeStruct, type Fields, struct } from "./thrift_writer.ts";

/** A page with its header. */
export interface EncodedPage {
  readonly bytes: Uint8Array;
  readonly size: number;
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

/** The memory that the writers of a file, which take turns, use in common. */
export interface Workspace {
  /** Where a page is put together. */
  readonly body: BytesBuilder;
  readonly spareTables: Int32Array[];
}

export class ChunkWriter {
  readonly #leaf: Leaf;
  readonly #settings: ColumnSettings;
  readonly #body: BytesBuilder;
  readonly #signal: AbortSignal | undefined;
  readonly #pages: EncodedDataPage[] = [];
  #bloom: BloomBuilder = new BloomBuilder();
  #finishedBytes: number = 0;
  /** The page in the making. */
  readonly #values: PageValues;
  readonly #repetitions: IntList = new IntList();
  /** It stops short where all the entries after have values. */
  readonly #definitions: IntList = new IntList();
  #extremes: Extremes;
  #rowCount: number = 0;
  #entryCount: number = 0;

  constructor(leaf: Leaf, settings: ColumnSettings, { body, spareTables }: Workspace, signal: AbortSignal | undefined) {
    this.#leaf = leaf;
    this.#settings = settings;
    this.#body = body;
    this.#signal = signal;
    this.#values = new PageValues(leaf, settings, spareTables);
    this.#extremes = new Extremes(leaf);
  }

  /** The bytes held so far. */
  get size(): number {
    return this.#finishedBytes + this.#values.size + this.#values.entries.size;
  }

  /** How many more rows the page may take. */
  get room(): number {
    return this.#settings.pageRows - this.#rowCount;
  }

  get isPageFull(): boolean {
    const size = this.#values.size + (this.#repetitions.length + this.#definitions.length) / 8;
    return this.room === 0 || size >= this.#settings.pageBytes || this.#values.hasFullDictionary;
  }

  add({ repetitions, definitions, values }: Shreds, rowCount: number): void {
    const entryCount = (definitions ?? values).length;
    if (repetitions !== null) this.#repetitions.extend(entryCount).set(repetitions);
    if (definitions !== null) {
      this.#fillDefinitions();
      this.#definitions.extend(entryCount).set(definitions);
    }
    const hasStatistics = this.#settings.statistics !== "none";
    this.#values.add(values, hasStatistics ? this.#extremes : undefined);
    if (hasStatistics && values.type.kind === "float") this.#extremes.countNans(flatten(values) as NumberVector);
    this.#extremes.nullCount += entryCount - values.length;
    this.#entryCount += entryCount;
    this.#rowCount += rowCount;
  }

  async endPage(): Promise<void> {
    const { isV2, bloom } = this.#settings;
    const entryCount = this.#entryCount;
    if (this.#definitions.length > 0) this.#fillDefinitions();
    const repetitionBytes = this.#writeLevels(this.#repetitions, this.#leaf.repetition);
    const definitionBytes = this.#writeLevels(this.#definitions, this.#leaf.definition);
    const encoding = this.#values.write(this.#body);
    const [encodingCode, levelCode] = [ENCODINGS.indexOf(encoding), ENCODINGS.indexOf("RLE")];
    const page = isV2
      ? await this.#seal("DATA_PAGE_V2", repetitionBytes + definitionBytes, {
        8: struct({
          1: entryCount,
          2: this.#extremes.nullCount,
          3: this.#rowCount,
          4: encodingCode,
          5: definitionBytes,
          6: repetitionBytes,
        }),
      })
      : await this.#seal("DATA_PAGE", 0, {
        5: struct({ 1: entryCount, 2: encodingCode, 3: levelCode, 4: levelCode }),
      });
    this.#pages.push({ ...page, encoding, entryCount, rowCount: this.#rowCount, extremes: this.#extremes });
    this.#finishedBytes += page.size;
    if (bloom !== undefined) this.#bloom.add(this.#values.plain);
    this.#values.startPage();
    this.#extremes = new Extremes(this.#leaf);
    this.#entryCount = this.#rowCount = 0;
  }

  async endChunk(): Promise<EncodedChunk> {
    if (this.#rowCount > 0) await this.endPage();
    const { bloom } = this.#settings;
    if (bloom !== undefined) this.#bloom.add(this.#values.entries);
    const chunk = {
      leaf: this.#leaf,
      settings: this.#settings,
      dictionary: await this.#dictionaryPage(),
      pages: this.#pages.splice(0),
      bloomFilter: bloom && this.#bloom.finish(bloom.falsePositiveRate, bloom.expectedCount),
    };
    this.#values.startChunk();
    this.#bloom = new BloomBuilder();
    this.#finishedBytes = 0;
    return chunk;
  }

  #fillDefinitions(): void {
    this.#definitions.extend(this.#entryCount - this.#definitions.length).fill(this.#leaf.definition);
  }

  /** Empties `levels`, and returns the bytes written. No levels stand for the greatest throughout. */
  #writeLevels(levels: IntList, greatest: number): number {
    if (greatest === 0) return 0;
    const body = this.#body;
    const start = body.size;
    const width = bitWidth(greatest);
    const write = (): void =>
      levels.length === 0
        ? appendRun(body, greatest, this.#entryCount, width)
        : appendHybrid(body, levels.items, width);
    if (this.#settings.isV2) write();
    else appendSized(body, write);
    levels.length = 0;
    return body.size - start;
  }

  async #dictionaryPage(): Promise<EncodedChunk["dictionary"]> {
    const { entries } = this.#values;
    if (entries.count === 0) return undefined;
    encodeValues(this.#body, "PLAIN", this.#leaf, entries);
    const details = { 7: struct({ 1: entries.count, 2: ENCODINGS.indexOf("PLAIN") }) };
    return { ...await this.#seal("DICTIONARY_PAGE", 0, details), count: entries.count };
  }

  /** Empties the body into a page: a header, its first `rawBytes`, and the rest compressed. */
  async #seal(type: typeof PAGE_TYPES[number], rawBytes: number, details: Fields): Promise<EncodedPage> {
    const body = this.#body.data.subarray(0, this.#body.size);
    this.#body.size = 0;
    checkPageSize(body.length);
    const { codec, level } = this.#settings.compression;
    const rest = body.subarray(rawBytes);
    const compressed = codec === "uncompressed" ? rest : await compress(codec, rest, level, this.#signal);
    const storedSize = rawBytes + compressed.length;
    const header = encodeStruct({ 1: PAGE_TYPES.indexOf(type), 2: body.length, 3: storedSize, ...details });
    const bytes = segmentMemory.uint8(header.length + storedSize);
    bytes.set(header);
    bytes.set(body.subarray(0, rawBytes), header.length);
    bytes.set(compressed, header.length + rawBytes);
    if (compressed.buffer !== body.buffer) discard(compressed);
    return { bytes, size: bytes.length, uncompressedSize: header.length + body.length };
  }
}
