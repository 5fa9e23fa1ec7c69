// Finds the schema and the messages of an IPC file, from its footer, or of a stream, by walking it.
import { QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import { damaged } from "./damage.ts";
import { decodeSchema, type StoredField } from "./decode_schema.ts";
import { FlatTable } from "./flat_reader.ts";
import { type Block, decodeMessage, FILE_MAGIC, headerRange, type Message, PREFIX_BYTES } from "./message.ts";

/** The most that a footer or a message's header may take. */
const MAX_METADATA_BYTES = 2 ** 28;
/** Headers are read with this much after them, which often holds the next ones. */
const READ_AHEAD_BYTES = 64 * 1024;

/** Values that replace a dictionary or, as a delta, extend it. A footer gives no ids, and a file replaces nothing. */
export interface DictionaryEntry {
  readonly kind: "dictionary";
  readonly block: Block;
  readonly id: number | null;
  readonly isDelta: boolean;
}

type Entry = DictionaryEntry | { readonly kind: "batch"; readonly block: Block; readonly rowCount: number };

export interface Contents {
  readonly fields: readonly StoredField[];
  /** In the order in which they take effect. The row counts of a file's batches are estimates. */
  readonly entries: readonly Entry[];
}

export async function readContents(file: ReadableFile): Promise<Contents> {
  const reader = new MetadataReader(file);
  const start = await reader.read(0, Math.min(file.size, FILE_MAGIC.length));
  return decodeUtf8(start) === FILE_MAGIC ? readFooter(reader, file.size) : walkStream(reader, file.size);
}

async function readFooter(reader: MetadataReader, size: number): Promise<Contents> {
  const tailLength = 4 + FILE_MAGIC.length;
  const tail = await reader.read(size - tailLength, tailLength);
  if (decodeUtf8(tail, 4) !== FILE_MAGIC) damaged("it is cut short, and has no footer");
  const length = new DataView(tail.buffer, tail.byteOffset).getUint32(0, true);
  const footer = FlatTable.root(await reader.read(size - tailLength - length, length));
  const fields = decodeSchema(footer.table(1) ?? damaged("its footer has no schema"));
  const [dictionaries, batches] = [2, 3].map((slot) =>
    footer.structs(slot, [8, 4, 8]).map(([offset, headerLength, bodyLength]) => {
      return checked({ offset, headerLength, bodyLength }, size);
    })
  );
  const first = batches.at(0);
  const firstRows = first ? rowCountOf(decodeMessage(await reader.read(first.offset, first.headerLength))) : 0;
  const estimate = ({ bodyLength }: Block): number => Math.ceil(firstRows * (bodyLength + 1) / (first!.bodyLength + 1));
  const entries: Entry[] = [
    ...dictionaries.map((block) => ({ kind: "dictionary", block, id: null, isDelta: true } as const)),
    ...batches.map((block) => ({ kind: "batch", block, rowCount: estimate(block) } as const)),
  ];
  return { fields, entries };
}

async function walkStream(reader: MetadataReader, size: number): Promise<Contents> {
  let fields: StoredField[] | undefined;
  const entries: Entry[] = [];
  for (let offset = 0; offset < size;) {
    const { start, end } = headerRange(await reader.read(offset, Math.min(PREFIX_BYTES, size - offset)));
    if (end === start || (offset === 0 && start < PREFIX_BYTES && end > size)) break;
    const message = decodeMessage(await reader.read(offset, end));
    const { kind, header, bodyLength } = message;
    const block = checked({ offset, headerLength: end, bodyLength }, size);
    if (offset === 0 && kind === "schema") fields = decodeSchema(header);
    else if (kind === "batch") entries.push({ kind, block, rowCount: rowCountOf(message) });
    else if (kind === "dictionary") entries.push({ kind, block, id: header.integer(0, 8), isDelta: header.flag(2) });
    else damaged("a message is neither a record batch nor a dictionary");
    offset += end + bodyLength;
  }
  if (fields === undefined) throw new QuernError("data", "This is not an Arrow IPC file or stream");
  return { fields, entries };
}

function rowCountOf({ header }: Message): number {
  return Math.max(0, header.integer(0, 8));
}

function checked(block: Block, size: number): Block {
  const { offset, headerLength, bodyLength } = block;
  if (Math.min(offset, headerLength, bodyLength) < 0 || offset + headerLength + bodyLength > size) {
    damaged("it is cut short, or a message lies outside it");
  }
  return block;
}

class MetadataReader {
  readonly #file: ReadableFile;
  #bytes: Uint8Array = new Uint8Array(0);
  #start: number = 0;

  constructor(file: ReadableFile) {
    this.#file = file;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    const { size } = this.#file;
    if (offset < 0 || offset + length > size) damaged("it is cut short");
    if (length > MAX_METADATA_BYTES) damaged(`its metadata is beyond the limit of ${MAX_METADATA_BYTES} bytes`);
    if (offset < this.#start || offset + length > this.#start + this.#bytes.length) {
      this.#bytes = await this.#file.read(offset, Math.min(size - offset, length + READ_AHEAD_BYTES));
      this.#start = offset;
    }
    return this.#bytes.subarray(offset - this.#start, offset - this.#start + length);
  }
}
