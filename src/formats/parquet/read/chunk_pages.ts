// The pages of one column chunk. Headers are walked in order, but a page's body is touched only when it is loaded.
import { crc32 } from "../../../compression/crc32.ts";
import { scratch } from "../../../vector/allocator.ts";
import { concat, totalLength } from "../../../vector/concat.ts";
import { booleanVector, constantVector, dictionaryVector, type Vector } from "../../../vector/vector.ts";
import type { Leaf } from "../column_tree.ts";
import { bitWidth, type Encoding } from "../constants.ts";
import { damaged } from "../damaged.ts";
import type { ChunkPlan } from "../split.ts";
import type { Decompressor } from "./decompress.ts";
import { Dictionary } from "./dictionary.ts";
import { HybridReader } from "./hybrid.ts";
import { type PageHeader, readPageHeader } from "./page_header.ts";
import { Block, type PageBytes } from "./page_memory.ts";
import type { PageSource } from "./page_source.ts";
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
  readonly decompress: Decompressor | undefined;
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
    this.#passedBlocks.push(...this.#blocks.splice(0));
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
    const page = this.#keep(this.#readBody(header));
    let at = 0;
    const levels = (greatest: number, encoding: Encoding, v2Length: number): DataPage["definitions"] => {
      const width = bitWidth(greatest);
      let start = at;
      if (header.type === "DATA_PAGE_V2") at += v2Length;
      else if (greatest === 0) return undefined;
      else if (encoding === "RLE") at = (start += 4) + page.view.getUint32(at, true);
      else if (encoding === "BIT_PACKED") at += Math.ceil((header.valueCount * width) / 8);
      else throw damaged(`a page's levels have the encoding ${encoding}`);
      if (at > page.bytes.length) throw damaged("a page's levels run past its end");
      if (greatest === 0) return undefined;
      const end = at;
      if (encoding === "RLE") return () => new HybridReader(page, start, end, width);
      const hybrid = this.#keep(bitPackedAsHybrid(page.bytes.subarray(start, end), width));
      return () => new HybridReader(hybrid, 0, hybrid.bytes.length, width);
    };
    const repetitions = levels(this.leaf.repetition, header.repetitionEncoding, header.repetitionBytes);
    const definitions = levels(this.leaf.definition, header.definitionEncoding, header.definitionBytes);
    return { repetitions, definitions, values: this.#values(header, page, at) };
  }

  #values({ encoding, valueCount }: PageHeader, page: PageBytes, start: number): PageValues {
    const { leaf } = this;
    if (leaf.type.kind === "null") {
      return { read: (_, count, picks) => constantVector(leaf.type, null, picks?.length ?? count) };
    }
    if (encoding === "PLAIN") return new PlainValues(leaf, page, start);
    if (encoding === "RLE_DICTIONARY" || encoding === "PLAIN_DICTIONARY") {
      return (this.#dictionary ??= this.#loadDictionary()).valuesOf(page, start);
    }
    if (encoding === "RLE" && leaf.physical === "BOOLEAN") return runLengthBooleans(page, start);
    return new PlainValues(leaf, this.#keep(rewriteAsPlain(leaf, encoding, page, start, valueCount)), 0);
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

  #readBody(header: PageHeader): Block {
    const { source, decompress, verifiesChecksums } = this.#access;
    const { size, storedSize, checksum } = header;
    const read = (target: Uint8Array): void => {
      source(header.offset, target);
      if (verifiesChecksums && checksum !== undefined && crc32(target) !== checksum) {
        throw damaged("a page does not match its checksum").with({ option: "verify_checksums" });
      }
    };
    if (decompress === undefined || !header.isCompressed) {
      const block = new Block(storedSize);
      return block.fill(() => read(block.bytes));
    }
    const levelBytes = header.repetitionBytes + header.definitionBytes;
    if (levelBytes > Math.min(size, storedSize)) throw damaged("a page's levels run past its end");
    const block = new Block(size, storedSize);
    return block.fill((staging) => {
      read(staging.subarray(0, storedSize));
      if (levelBytes > 0) block.bytes.set(staging.subarray(0, levelBytes));
      if (levelBytes === size) return;
      decompress(staging.subarray(levelBytes, storedSize), block.bytes.subarray(levelBytes), block.memory);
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

  /** Gives back the memory of the pages before the current one. */
  releasePassed(): void {
    if (this.#passedBlocks.length > 0) {
      for (const block of this.#passedBlocks.splice(0)) block.release();
    }
  }

  release(): void {
    this.releasePassed();
    for (const block of this.#blocks.splice(0)) block.release();
    this.#dictionary?.release();
  }
}

function runLengthBooleans(page: PageBytes, start: number): PageValues {
  const bits = new HybridReader(page, start + 4, page.bytes.length, 1);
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
