// Arrow IPC, as a file or as a stream.
import { loadArrowTypes } from "../../deps/arrow_types.ts";
import type { FileFormat, Split } from "../format.ts";
import { parseOptions } from "../options.ts";
import { type Contents, type DictionaryEntry, readContents } from "./contents.ts";
import type { Block } from "./message.ts";
import { type ArrowConfig, OPTIONS } from "./options.ts";
import { type BlockRange, blockRangeBytes, readBlockRange } from "./read.ts";

/** A split takes record batches until it has this many rows or bytes. */
const SPLIT_ROWS = 100_000;
const SPLIT_BYTES = 16 * 2 ** 20;

/** Each split begins with the dictionaries that are in force where it starts. */
function splitsOf({ fields, entries }: Contents): Split<BlockRange>[] {
  const splits: { rowCount: number; byteCount: number; detail: BlockRange & { blocks: Block[] } }[] = [];
  let inForce: DictionaryEntry[] = [];
  let open: typeof splits[number] | undefined;
  for (const entry of entries) {
    if (entry.kind === "dictionary") {
      if (!entry.isDelta) inForce = inForce.filter(({ id }) => id !== entry.id);
      inForce.push(entry);
      open?.detail.blocks.push(entry.block);
      continue;
    }
    if (open === undefined) {
      splits.push(open = { rowCount: 0, byteCount: 0, detail: { fields, blocks: inForce.map(({ block }) => block) } });
    }
    open.detail.blocks.push(entry.block);
    open.rowCount += entry.rowCount;
    open.byteCount += entry.block.headerLength + entry.block.bodyLength;
    if (open.rowCount >= SPLIT_ROWS || open.byteCount >= SPLIT_BYTES) open = undefined;
  }
  return splits;
}

export const format: FileFormat<ArrowConfig, Contents, BlockRange> = {
  options: (raw) => parseOptions("Arrow", OPTIONS, raw),
  extension: ({ stream }) => stream ? ".arrows" : ".arrow",
  async inspect(file) {
    const contents = await readContents(file);
    const rowCount = contents.entries.reduce((rows, entry) => rows + (entry.kind === "batch" ? entry.rowCount : 0), 0);
    return { fields: contents.fields.map(({ field }) => field), statistics: { rowCount }, layout: contents };
  },
  split: ({ layout }) => Promise.resolve(splitsOf(layout)),
  byteRanges: (file, { detail }, request) => blockRangeBytes(file, detail, request),
  read: (file, { detail }, request, counters) => readBlockRange(file, detail, request, counters),
  async writer(sink, fields, options, signal) {
    await loadArrowTypes();
    return new (await import("./write.ts")).ArrowWriter(sink, fields, options, signal);
  },
};
