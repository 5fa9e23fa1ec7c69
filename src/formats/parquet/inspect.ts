import { QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import type { Field } from "../../types/data_type.ts";
import type { ColumnStatistics } from "../../types/statistics.ts";
import type { FileSummary } from "../format.ts";
import { type ColumnNode, type Leaf, leavesOf } from "./column_tree.ts";
import { ARROW_SCHEMA_KEY, PHYSICAL_TYPES } from "./constants.ts";
import { damaged } from "./damaged.ts";
import { type Footer, readFooter } from "./footer.ts";
import type { ParquetOptions } from "./options.ts";
import { readPageHeader } from "./read/page_header.ts";
import { readSchema } from "./schema.ts";
import { estimateColumn } from "./statistics.ts";

/** What is kept of a file between queries. */
export interface ParquetLayout {
  readonly footer: Footer;
  /** One for each field. */
  readonly columns: readonly ColumnNode[];
  readonly options: ParquetOptions;
}

export async function inspectFile(
  file: ReadableFile,
  options: ParquetOptions,
  declared?: readonly Field[],
): Promise<FileSummary<ParquetLayout>> {
  try {
    return await summarize(file, options, declared);
  } catch (error) {
    throw error instanceof QuernError ? error.with({ file: file.path }) : error;
  }
}

async function summarize(
  file: ReadableFile,
  options: ParquetOptions,
  declared: readonly Field[] | undefined,
): Promise<FileSummary<ParquetLayout>> {
  const footer = await readFooter(file, options.metadataSizeHint);
  const hints = await arrowFields(footer);
  const schema = readSchema(footer.schema, hints, options, declared);
  const columns = schema.map(({ node }) => node);
  checkChunks(footer, columns.flatMap(leavesOf));
  const keepsMetadata = options.skipMetadata === false && hints?.length === columns.length;
  const fields = schema.map(({ field }, i) => keepsMetadata ? { ...field, metadata: hints[i].metadata } : field);

  const rowCount = footer.rowGroups.reduce((sum, group) => sum + group.rowCount, 0);
  const sizes = columns.map((node) => node.kind === "leaf" ? dictionarySize(file, footer, node) : undefined);
  let estimates: (ColumnStatistics | undefined)[] | undefined;
  const statistics = {
    rowCount,
    get columns(): (ColumnStatistics | undefined)[] {
      return estimates ??= columns.map((node, i) =>
        node.kind === "leaf" ? estimateColumn(footer, node, sizes[i]) : undefined
      );
    },
  };
  return { fields, statistics, layout: { footer, columns, options } };
}

/** The embedded Arrow schema only refines types, so one that cannot be read is skipped. */
async function arrowFields({ metadata }: Footer): Promise<readonly Field[] | undefined> {
  const encoded = metadata.get(ARROW_SCHEMA_KEY);
  if (encoded === undefined) return undefined;
  const { decodeSchemaMessage } = await import("../arrow/schema_message.ts");
  try {
    return decodeSchemaMessage(Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0)));
  } catch {
    return undefined;
  }
}

function checkChunks({ rowGroups }: Footer, leaves: readonly Leaf[]): void {
  for (const { chunks, rowCount } of rowGroups) {
    if (chunks.length !== leaves.length) throw damaged("a row group does not have the columns of the schema");
    for (const { index, name, physical, repetition } of leaves) {
      const { physicalType, valueCount } = chunks[index];
      const isRightCount = repetition === 0 ? valueCount === rowCount : valueCount >= rowCount;
      if (isRightCount && PHYSICAL_TYPES[physicalType ?? -1] === physical) continue;
      throw damaged("a column chunk does not match its schema or its row group").with({ column: name });
    }
  }
}

/** A writer gives up on a dictionary at about a megabyte, so one of that size says little. */
const MAX_TELLING_DICTIONARY_BYTES = 900_000;

/** Below this, a better estimate would not repay the read. */
const MIN_ROWS_TO_ESTIMATE = 1000;

/** The entries of the first row group's dictionary, where that is cheap to find and the statistics lack a count. */
function dictionarySize(file: ReadableFile, { rowGroups: [group] }: Footer, leaf: Leaf): number | undefined {
  if (file.readSync === undefined || group === undefined || group.rowCount < MIN_ROWS_TO_ESTIMATE) return undefined;
  const { offset, length, statistics } = group.chunks[leaf.index];
  if (statistics?.number(4) !== undefined) return undefined;
  try {
    const header = readPageHeader((at, target) => file.readSync!(at, target), offset, offset + length);
    return header.type === "DICTIONARY_PAGE" && header.size < MAX_TELLING_DICTIONARY_BYTES
      ? header.valueCount
      : undefined;
  } catch (error) {
    // Damage is reported if the column is read.
    if (error instanceof QuernError && error.kind === "data") return undefined;
    throw error;
  }
}
