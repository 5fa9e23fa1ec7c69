// Reads a range of an IPC file or stream, one record batch at a time.
import { mapConcurrently } from "../../common/map_concurrently.ts";
import { type ByteRange, mergeRanges } from "../../fs/byte_range.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { sameType, valueType } from "../../types/data_type.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { Arena } from "../../vector/arena.ts";
import { PRIVATE_PAGES } from "../../vector/page_heap.ts";
import { dictionaryEntries } from "../../vector/arrow/layouts.ts";
import { slice, take } from "../../vector/take.ts";
import type { FlatVector, LazyBatch, Vector } from "../../vector/vector.ts";
import type { ReadRequest, ScanCounters } from "../format.ts";
import { type Body, bufferRanges, readBody } from "./body.ts";
import { damaged } from "./damage.ts";
import { decodeArray, type DictionaryLookup } from "./decode_array.ts";
import type { StoredField } from "./decode_schema.ts";
import { type Block, decodeMessage } from "./message.ts";

/** Some record batches, after and among the dictionaries that they need. Plain data. */
export interface BlockRange {
  readonly fields: readonly StoredField[];
  readonly blocks: readonly Block[];
}

const CONCURRENT_HEADERS = 8;

/** What reading the blocks fetches. To leave out the unwanted columns of a large batch, its header is read first. */
export async function blockRangeBytes(
  file: ReadableFile,
  { fields, blocks }: BlockRange,
  { columns }: ReadRequest,
): Promise<ByteRange[]> {
  const gap = file.mergeGap ?? 0;
  const ranges = await mapConcurrently(blocks, CONCURRENT_HEADERS, async (block) => {
    const { offset, headerLength, bodyLength } = block;
    if (bodyLength <= gap || columns.length === fields.length) return [{ offset, length: headerLength + bodyLength }];
    const { kind, header, version } = decodeMessage(await file.read(offset, headerLength));
    const buffers = kind === "batch" ? bufferRanges({ header, version, block }, fields, columns) : [];
    return [{ offset, length: headerLength }, ...buffers];
  });
  return mergeRanges(ranges.flat(), gap);
}

export async function* readBlockRange(
  file: ReadableFile,
  { fields, blocks }: BlockRange,
  request: ReadRequest,
  counters: ScanCounters,
): AsyncGenerator<LazyBatch> {
  const wanted = request.columns.map((position) => fields[position]);
  const dictionaries = new Dictionaries(wanted);
  // A dictionary outlives the record batch that first needs it.
  const entriesOf: DictionaryLookup = (field) => withScratch(heap, () => dictionaries.entriesOf(field));
  for (const block of blocks) {
    const { kind, header, version } = decodeMessage(await file.read(block.offset, block.headerLength));
    counters.bytesRead += block.headerLength;
    if (kind === "batch") {
      const arena = new Arena(PRIVATE_PAGES);
      try {
        const body = await readBody(file, { header, version, block }, fields, request.columns, counters, arena);
        yield* batchesOf(body, wanted, entriesOf, request.batchSize, arena);
      } finally {
        arena.clear();
      }
      continue;
    }
    if (kind !== "dictionary") damaged("a message is neither a record batch nor a dictionary");
    const id = header.integer(0, 8);
    const values = dictionaries.valuesField(id);
    if (values === undefined) continue;
    const data = header.table(1) ?? damaged("a dictionary has no values");
    dictionaries.add(
      id,
      await readBody(file, { header: data, version, block }, [values], [0], counters),
      header.flag(2),
    );
  }
}

/** A column is decoded once for all the slices of its record batch, so it cannot be in scratch memory. */
function* batchesOf(
  body: Body,
  fields: readonly StoredField[],
  entriesOf: DictionaryLookup,
  batchSize: number,
  arena: Arena,
): Generator<LazyBatch> {
  const decoded: (Vector | undefined)[] = [];
  for (let start = 0; start < body.length; start += batchSize) {
    const end = Math.min(body.length, start + batchSize);
    yield {
      length: end - start,
      column(i, rows) {
        const whole = decoded[i] ??= withScratch(arena, () => decodeArray(body, body.columns[i], fields[i], entriesOf));
        return rows === null ? slice(whole, start, end) : take(slice(whole, start, end), rows);
      },
    };
  }
}

/** The dictionaries of the wanted columns, as they stand at some point of a stream. Each is decoded on first use. */
class Dictionaries {
  readonly #valueFields: Map<number, StoredField> = new Map();
  readonly #bodies: Map<number, Body[]> = new Map();
  readonly #entries: Map<number, FlatVector> = new Map();

  constructor(fields: readonly StoredField[]) {
    for (const field of fields) this.#register(field);
  }

  /** How the values of a dictionary are stored; undefined if no wanted column uses it. */
  valuesField(id: number): StoredField | undefined {
    return this.#valueFields.get(id);
  }

  add(id: number, body: Body, isDelta: boolean): void {
    this.#bodies.set(id, [...(isDelta ? this.#bodies.get(id) ?? [] : []), body]);
    this.#entries.delete(id);
  }

  entriesOf({ dictionaryId }: StoredField): FlatVector {
    const id = dictionaryId!;
    if (!this.#entries.has(id)) {
      const field = this.#valueFields.get(id)!;
      const bodies = this.#bodies.get(id) ?? damaged("a batch comes before its dictionary");
      const parts = bodies.map((body) => decodeArray(body, body.columns[0], field, (inner) => this.entriesOf(inner)));
      this.#entries.set(id, dictionaryEntries(valueType(field.field.type), parts));
    }
    return this.#entries.get(id)!;
  }

  #register(stored: StoredField): void {
    for (const child of stored.children) this.#register(child);
    if (stored.dictionaryId === null) return;
    const type = valueType(stored.field.type);
    const earlier = this.#valueFields.get(stored.dictionaryId);
    // This also rules out a dictionary that contains itself.
    if (earlier && !sameType(earlier.field.type, type)) damaged("one dictionary has two types");
    if (!earlier) {
      this.#valueFields.set(stored.dictionaryId, { ...stored, dictionaryId: null, field: { ...stored.field, type } });
    }
  }
}
