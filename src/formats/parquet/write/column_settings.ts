import { closestName } from "../../../common/closest_name.ts";
import { QuernError } from "../../../common/errors.ts";
import type { Leaf } from "../column_tree.ts";
import type { ColumnOptions, ParquetOptions } from "../options.ts";
import { canEncode, type DirectEncoding } from "./encode_values.ts";

/** How one leaf is written: its own options over the file's, over the defaults. */
export interface ColumnSettings {
  readonly path: readonly string[];
  readonly compression: NonNullable<ColumnOptions["compression"]>;
  readonly encoding: DirectEncoding;
  /** By default a dictionary is used where the first page shows that values repeat. */
  readonly dictionary: boolean | "ifRepetitive";
  readonly dictionaryBytes: number;
  /** A dictionary of this size is judged without waiting for the first page to fill. */
  readonly trialBytes: number;
  readonly statistics: "none" | "chunk" | "page";
  readonly statisticsLength: number;
  readonly indexLength: number;
  readonly bloom: { readonly falsePositiveRate: number; readonly expectedCount: number | undefined } | undefined;
  readonly pageBytes: number;
  readonly pageRows: number;
  readonly isV2: boolean;
}

/** Well under what a reader takes, with room for the rows that are added between checks. */
const MAX_PAGE_BYTES = 2 ** 27;
/** Keeps codes within the 24 bits that the bit packer handles. */
const MAX_DICTIONARY_BYTES = 2 ** 25;

export function columnSettings(leaf: Leaf, path: readonly string[], options: ParquetOptions): ColumnSettings {
  const own = { ...options.columns.get(path[0]), ...options.columns.get(leaf.name) };
  const given = { ...options, ...own };
  if (own.encoding !== undefined && !canEncode(own.encoding, leaf)) {
    const reason = `The Parquet encoding ${own.encoding} does not suit ${leaf.physical} values`;
    throw new QuernError("config", reason, { column: leaf.name, option: `encoding::${leaf.name}` });
  }
  const encoding = given.encoding !== undefined && canEncode(given.encoding, leaf) ? given.encoding : undefined;
  const hasBloom = given.bloomFilterEnabled ?? (given.bloomFilterFpp ?? given.bloomFilterNdv) !== undefined;
  const isBoolean = leaf.physical === "BOOLEAN";
  const dictionaryBytes = Math.min(MAX_DICTIONARY_BYTES, given.dictionaryPageSizeLimit ?? 2 ** 22);
  return {
    path,
    compression: given.compression ?? { codec: "snappy" },
    encoding: encoding ?? "PLAIN",
    dictionary: !isBoolean && (given.dictionaryEnabled ?? (encoding === undefined && "ifRepetitive")),
    dictionaryBytes,
    trialBytes: Math.min(dictionaryBytes, given.dataPagesizeLimit ?? Infinity),
    statistics: given.statisticsEnabled ?? "page",
    statisticsLength: given.statisticsTruncateLength ?? 64,
    indexLength: given.columnIndexTruncateLength ?? 64,
    bloom: hasBloom && !isBoolean
      ? { falsePositiveRate: given.bloomFilterFpp ?? 0.05, expectedCount: given.bloomFilterNdv }
      : undefined,
    pageBytes: Math.min(MAX_PAGE_BYTES, given.dataPagesizeLimit ?? 2 ** 20),
    pageRows: given.dataPageRowCountLimit ?? 32768,
    isV2: given.writerVersion === "2.0",
  };
}

/** Refuses options for a column that is not there. */
export function checkColumnNames(options: ParquetOptions, paths: readonly (readonly string[])[]): void {
  const names = new Set(paths.flatMap((path) => [path[0], path.join(".")]));
  for (const name of options.columns.keys()) {
    if (names.has(name)) continue;
    const suggestion = closestName(name, [...names]);
    throw new QuernError("config", `A Parquet option names the column "${name}", which is not written`, { suggestion });
  }
}
