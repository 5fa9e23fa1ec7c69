// The pages of one column chunk. Headers are walked in order, but a page's body is touched only when it is loaded.
import { crc32 } from "../../../compression/crc32.ts";
import { uncompressedSteps } from "../../../compression/incremental.ts";
import { scratch } from "../../../vector/allocator.ts";
import { concat, totalLength } from "../../../vector/concat.ts";
import { booleanVector, constantVector, dictionaryVector, type Vector } from "../../../vector/vector.ts";
import type { Leaf } from "../column_tree.ts";
import { bitWidth, type Encoding } from "../constants.ts";
import { damaged } from "../damaged.ts";
import type { ChunkPlan } from "../split.ts";
import { type PageCodec, UNCOMPRESSED } from "./decompress.ts";
import { Dictionary } from "./dictionary.ts";
import { HybridReader } from "./hybrid.ts";
import { type PageHeader, readPageHeader } from "./page_header.ts";
import { Block, checkPageSize, type PageBytes } from "./page_memory.ts";
import type { PageSource } from "./page_source.ts";
import { type PageWindow, SlidingPage, wholePage } from "./page_window.ts";
import { type PageValues, PlainValues } from "./plain.ts";
import { rewriteAsPlain } from "./rare_encodings.ts";

/** A data page, decompressed. Its levels can be opened more than once, and are absent where they would all be 0. */
export interface DataPage {
  readonly repetitions: (() => HybridReader) | undefined;
  readonly definitions: (() => HybridReader) | undefined;
  readonly values: PageValues;
}

/** How the pages of a chunk are got at. */
export interface PageAccess {
  readonly source: PageSource;
  readonly codec: PageCodec;
  readonly verifiesChecksums: boolean;
}

export class ChunkPages {
  readonly leaf: Leaf;
  /** The positions in the chunk, NULLs counted, of the values of the current page. */
  start: number = 0;
  end: number = 0;
  readonly #plan: ChunkPlan;
  readonly #access: PageAccess;
  #nextRange: number = 0;
  /** Where the next header is, and where its range ends. */
  #offset: number = 0;
  #rangeEnd: number = 0;
  #header: PageHeader | undefined;
  #dictionaryHeader: PageHeader | undefined;
  #dictionary: Dictionary | undefined;
  /** The memory of the current page, and of earlier ones that vectors may still point into. */
  #blocks: Block[] = [];
  #passedBlocks: Block[] = [];
  #slidingPage: SlidingPage | undefined;

  constructor(leaf: Leaf, plan: ChunkPlan, access: PageAccess) {
    this.leaf = leaf;
    this.#plan = plan;
    this.#access = access;
  }

  get isAtLastPage(): boolean {
    return this.end === this.#plan.valueCount;
  }

  /** Moves to the next data page. */
  advance(): void {
    this.#leavePage();
    for (;;) {
      if (this.#offset >= this.#rangeEnd) this.#enterRange();
      const header = readPageHeader(this.#access.source, this.#offset, this.#rangeEnd);
      this.#offset = header.offset + header.storedSize;
      if (header.type === "DICTIONARY_PAGE") {
        if (this.#dictionaryHeader !== undefined) throw damaged("a column chunk has two dictionaries");
        this.#dictionaryHeader = header;
      } else if (header.type !== "INDEX_PAGE") {
        this.#header = header;
        this.start = this.end;
        this.end += header.valueCount;
        if (this.end > Math.min(this.#plan.valueCount, this.start + 2 ** 31 - 1)) {
          throw damaged("a page has too many values");
        }
        return;
      }
    }
  }

  #leavePage(): void {
    this.#passedBlocks.push(...this.#blocks.splice(0));
    this.#slidingPage?.close();
    this.#slidingPage = undefined;
  }

  #enterRange(): void {
    const pageRange = this.#plan.pageRanges[this.#nextRange++];
    if (pageRange === undefined) throw damaged("a column has fewer values than its row group has rows");
    if (pageRange.firstRow < this.end) throw damaged("a column's pages do not match its index");
    this.#offset = pageRange.offset;
    this.#rangeEnd = pageRange.offset + pageRange.length;
    this.end = pageRange.firstRow;
  }

  /** Reads and decompresses the current page. */
  load(): DataPage {
    const header = this.#header!;
    const page = this.#openSliding(header) ?? wholePage(this.#keep(this.#readBody(header)));
    let at = 0;
    const levels = (greatest: number, encoding: Encoding, v2Length: number): DataPage["definitions"] => {
      const width = bitWidth(greatest);
      let start = at;
      if (header.type === "DATA_PAGE_V2") at += v2Length;
      else if (greatest === 0) return undefined;
      else if (encoding === "RLE") at = (start += 4) + page.from(at, 4).view.getUint32(0, true);
      else if (encoding === "BIT_PACKED") at += Math.ceil((header.valueCount * width) / 8);
      else throw damaged(`a page's levels have the encoding ${encoding}`);
      if (at > page.size) throw damaged("a page's levels run past its end");
      if (greatest === 0) return undefined;
      const stored = page.hold(start, at - start);
      const hybrid = encoding === "RLE" ? stored : this.#keep(bitPackedAsHybrid(stored.bytes, width));
      return () => new HybridReader(hybrid, 0, hybrid.bytes.length, width);
    };
    const repetitions = levels(this.leaf.repetition, header.repetitionEncoding, header.repetitionBytes);
    const definitions = levels(this.leaf.definition, header.definitionEncoding, header.definitionBytes);
    return { repetitions, definitions, values: this.#values(header, page, at) };
  }

  #values({ encoding, valueCount }: PageHeader, page: PageWindow, start: number): PageValues {
    const { leaf } = this;
    if (leaf.type.kind === "null") {
      return { read: (_, count, picks) => constantVector(leaf.type, null, picks?.length ?? count) };
    }
    if (encoding === "PLAIN") return new PlainValues(leaf, page, start);
    const encoded = page.hold(start, page.size - start);
    if (encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY") {
      return (this.#dictionary ??= this.#loadDictionary()).valuesOf(encoded);
    }
    if (encoding === "RLE" && leaf.physical === "BOOLEAN") return runLengthBooleans(encoded);
    return new PlainValues(leaf, wholePage(this.#keep(rewriteAsPlain(leaf, encoding, encoded, valueCount))), 0);
  }

  #loadDictionary(): Dictionary {
    const header = this.#dictionaryHeader;
    if (header === undefined) throw damaged("a column chunk lacks its dictionary");
    if (header.valueCount > 8 * header.size + 1) throw damaged("a dictionary has fewer entries than it declares");
    const page = this.#readBody(header);
    try {
      return new Dictionary(this.leaf, page, header.valueCount);
    } finally {
      page.release();
    }
  }

  #codecOf({ isCompressed }: PageHeader): PageCodec {
    return isCompressed ? this.#access.codec : UNCOMPRESSED;
  }

  /** Undefined for a page that is read whole. One with a checksum is, since none of it may be used unchecked. */
  #openSliding(header: PageHeader): SlidingPage | undefined {
    const { source, verifiesChecksums } = this.#access;
    const { decompress, steps } = this.#codecOf(header);
    const { offset, storedSize } = header;
    const size = decompress === undefined ? storedSize : header.size;
    if (steps === undefined || size <= steps.maxWholeBytes || header.encoding !== "PLAIN") return undefined;
    if (verifiesChecksums && header.checksum !== undefined) return undefined;
    checkPageSize(size);
    const levelBytes = uncompressedLevelBytes(header);
    if (levelBytes === size) return undefined;
    const levels = uncompressedSteps((at, target) => source(offset + at, target), levelBytes);
    const rest = steps.open(
      (at, target) => source(offset + levelBytes + at, target),
      storedSize - levelBytes,
      size - levelBytes,
    );
    return this.#slidingPage = new SlidingPage(size, [levels, rest], {
      untilNextBatch: (block) => this.#passedBlocks.push(block),
      untilNextPage: (block) => this.#keep(block),
    });
  }

  #readBody(header: PageHeader): Block {
    const { source, verifiesChecksums } = this.#access;
    const { decompress } = this.#codecOf(header);
    const { size, storedSize, checksum } = header;
    const read = (target: Uint8Array): void => {
      source(header.offset, target);
      if (verifiesChecksums && checksum !== undefined && crc32(target) !== checksum) {
        throw damaged("a page does not match its checksum").with({ option: "verify_checksums" });
      }
    };
    if (decompress === undefined) {
      const block = new Block(storedSize);
      return block.fill(() => read(block.bytes));
    }
    const levelBytes = uncompressedLevelBytes(header);
    const block = new Block(size, storedSize);
    return block.fill((staging) => {
      read(staging.subarray(0, storedSize));
      if (levelBytes > 0) block.bytes.set(staging.subarray(0, levelBytes));
      if (levelBytes === size) return;
      decompress(staging.subarray(levelBytes, storedSize), block.bytes.subarray(levelBytes));
    });
  }

  #keep(block: Block): Block {
    this.#blocks.push(block);
    return block;
  }

  /** Present once a page has needed it. */
  get dictionary(): Dictionary | undefined {
    return this.#dictionary;
  }

  /** Joins values from successive pages. */
  join(pieces: readonly Vector[]): Vector {
    if (pieces.length === 1) return pieces[0];
    if (!pieces.every((piece) => piece.kind === "dictionary")) return concat(pieces);
    const codes = scratch.int32(totalLength(pieces));
    pieces.reduce((at, piece) => (codes.set(piece.codes, at), at + piece.length), 0);
    return dictionaryVector(codes, this.#dictionary!.entries);
  }

  /** The memory of its pages and its dictionary. */
  get heldBytes(): number {
    const blocks = [...this.#blocks, ...this.#passedBlocks].reduce((sum, { bytes }) => sum + bytes.length, 0);
    return blocks + (this.#slidingPage?.byteCount ?? 0) + (this.#dictionary ? this.#dictionaryHeader!.size : 0);
  }

  /** Gives back the memory of what has been read. No vector may still point into it. */
  releasePassed(): void {
    this.#slidingPage?.unpin();
    if (this.#passedBlocks.length > 0) {
      for (const block of this.#passedBlocks.splice(0)) block.release();
    }
  }

  release(): void {
    this.#leavePage();
    this.releasePassed();
    this.#dictionary?.release();
  }
}

function uncompressedLevelBytes({ repetitionBytes, definitionBytes, size, storedSize }: PageHeader): number {
  const levelBytes = repetitionBytes + definitionBytes;
  if (levelBytes > Math.min(size, storedSize)) throw damaged("a page's levels run past its end");
  return levelBytes;
}

function runLengthBooleans(page: PageBytes): PageValues {
  const bits = new HybridReader(page, 4, page.bytes.length, 1);
  return {
    read(start: number, count: number, picks: Int32Array | null): Vector {
      const values = scratch.uint8(picks?.length ?? count);
      values.set(bits.read(start, count, picks));
      return booleanVector(values);
    },
  };
}

/** The obsolete BIT_PACKED levels, whose bits run from the most significant, as one packed run of the hybrid. */
function bitPackedAsHybrid(packed: Uint8Array, width: number): Block {
  const groups = Math.ceil(packed.length / width);
  const headerBytes = 5;
  const block = new Block(headerBytes + groups * width);
  const bytes = block.bytes.fill(0);
  for (let i = 0; i < headerBytes; i++) bytes[i] = ((2 * groups + 1) >>> (7 * i)) | (i < headerBytes - 1 ? 0x80 : 0);
  for (let bit = 0; bit < 8 * packed.length; bit++) {
    const to = bit + width - 1 - 2 * (bit % width);
    bytes[headerBytes + (to >>> 3)] |= ((packed[bit >>> 3] >> (7 - (bit & 7))) & 1) << (to & 7);
  }
  return block;
}
