// What the statistics in a file prove about a column, and what they suggest to the planner.
import { QuernError } from "../../common/errors.ts";
import type { ColumnBounds } from "../../types/condition.ts";
import { type ColumnStatistics, combineExact, type ExactColumn, extreme } from "../../types/statistics.ts";
import { compareValues, type Value } from "../../types/value.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import { valueAt } from "../../vector/values.ts";
import type { FileSummary } from "../format.ts";
import type { Leaf } from "./column_tree.ts";
import type { Footer, RowGroup } from "./footer.ts";
import type { ParquetLayout } from "./inspect.ts";
import { looseBytes } from "./read/page_memory.ts";
import { wholePage } from "./read/page_window.ts";
import { PlainValues } from "./read/plain.ts";
import type { ThriftStruct } from "./thrift.ts";

/** The statistics of a chunk or a page, as stored. */
export interface StoredStatistics {
  readonly min: Uint8Array | undefined;
  readonly max: Uint8Array | undefined;
  readonly nullCount: number | undefined;
  readonly nanCount: number | undefined;
  readonly rowCount: number;
}

/** The members of the ColumnOrder union. */
const TYPE_ORDER = 1;
const IEEE_754_TOTAL_ORDER = 2;

/** What is certain of a top-level leaf in a row group. */
export function chunkBounds(footer: Footer, leaf: Leaf, group: RowGroup): ColumnBounds {
  return provenBounds(footer, leaf, storedStatistics(leaf, group));
}

/** Only what holds whichever writer made the file. */
export function provenBounds(footer: Footer, leaf: Leaf, stored: StoredStatistics): ColumnBounds {
  if (leaf.type.kind === "null") return { hasOnlyNulls: true };
  const { min, max } = range(leaf, footer.columnOrders[leaf.index], stored);
  return {
    min,
    // Writers leave NaN out, and it sorts above everything.
    max: leaf.type.kind === "float" && stored.nanCount !== 0 ? undefined : max,
    hasNoNulls: leaf.definition === 0 || stored.nullCount === 0,
    hasOnlyNulls: leaf.definition > 0 && stored.nullCount === stored.rowCount,
  };
}

/** The extremes and the NULLs of a file's column, as far as the footer gives them exactly. */
export function exactColumn({ layout }: FileSummary<ParquetLayout>, position: number): ExactColumn {
  const { footer, columns: { [position]: node }, options } = layout;
  if (node.kind !== "leaf" || options.pruning === false) return {};
  return combineExact(footer.rowGroups.map((group) => exactChunk(footer, node, group)));
}

/** The fields of Statistics that say whether a bound is one of the values. */
const IS_MAX_EXACT = 7;
const IS_MIN_EXACT = 8;

function exactChunk(footer: Footer, leaf: Leaf, group: RowGroup): ExactColumn {
  const stored = storedStatistics(leaf, group);
  const { min, max, hasNoNulls, hasOnlyNulls } = provenBounds(footer, leaf, stored);
  if (hasOnlyNulls) return { min: null, max: null, nullCount: group.rowCount };
  const { statistics } = group.chunks[leaf.index];
  const mayBeCutShort = leaf.physical.endsWith("BYTE_ARRAY") && leaf.type.kind !== "decimal";
  const ifExact = (bound: Value | undefined, flag: number): Value | undefined => {
    // A bound of zero is written with the sign that is safest, whichever the values have.
    if (leaf.type.kind === "float" && bound === 0) return undefined;
    return (statistics?.boolean(flag) ?? !mayBeCutShort) ? bound : undefined;
  };
  const { nullCount = -1 } = stored;
  return {
    min: ifExact(min, IS_MIN_EXACT),
    max: ifExact(max, IS_MAX_EXACT),
    nullCount: hasNoNulls ? 0 : nullCount >= 0 && nullCount < group.rowCount ? nullCount : undefined,
  };
}

function storedStatistics(leaf: Leaf, { chunks, rowCount }: RowGroup): StoredStatistics {
  const { statistics } = chunks[leaf.index];
  // The older pair of fields is in signed order, whatever the type.
  const isUnsigned = leaf.type.kind === "int" && !leaf.type.signed;
  const usesOldFields = !leaf.physical.endsWith("BYTE_ARRAY") && !isUnsigned && statistics?.bytes(6) === undefined;
  return {
    min: statistics?.bytes(usesOldFields ? 2 : 6),
    max: statistics?.bytes(usesOldFields ? 1 : 5),
    nullCount: statistics?.number(3),
    nanCount: statistics?.number(9),
    rowCount,
  };
}

function range(leaf: Leaf, order: ThriftStruct | undefined, stored: StoredStatistics): { min?: Value; max?: Value } {
  const isKnownOrder = order === undefined || order.struct(TYPE_ORDER) || order.struct(IEEE_754_TOTAL_ORDER);
  if (!isKnownOrder || leaf.physical === "INT96" || leaf.type.kind === "interval") return {};
  const min = stored.min && decodeStatistic(leaf, stored.min);
  const max = stored.max && decodeStatistic(leaf, stored.max);
  // A NaN that got into one bound may have upset the comparisons behind the other.
  if (Number.isNaN(min) || Number.isNaN(max)) return {};
  return min !== undefined && max !== undefined && compareValues(min, max) > 0 ? {} : { min, max };
}

/** Undefined for bytes that are not a value, such as text cut in the middle of a character. */
export function decodeStatistic(leaf: Leaf, bytes: Uint8Array): Value | undefined {
  const isVariable = leaf.physical === "BYTE_ARRAY";
  if (!isVariable && bytes.length !== Math.max(1, leaf.width)) return undefined;
  const common = leaf.storedType ? undefined : decodeCommonStatistic(leaf, bytes);
  if (common !== undefined) return common;
  const fixed: Leaf = isVariable ? { ...leaf, physical: "FIXED_LEN_BYTE_ARRAY", width: bytes.length } : leaf;
  try {
    return valueAt(new PlainValues(fixed, wholePage(looseBytes(bytes)), 0).read(0, 1, null), 0) ?? undefined;
  } catch (error) {
    if (error instanceof QuernError) return undefined;
    throw error;
  }
}

/** A footer has thousands of statistics, so signed integers and ASCII skip the making of a vector. */
function decodeCommonStatistic({ type, physical }: Leaf, bytes: Uint8Array): Value | undefined {
  if (type.kind === "string") return bytes.some((byte) => byte >= 0x80) ? undefined : decodeUtf8(bytes);
  const isAsStored = type.kind === "int" ? type.signed && type.bits >= 32 : type.kind !== "date" || type.bits === 32;
  if (!isAsStored || (physical !== "INT32" && physical !== "INT64")) return undefined;
  let value = (bytes[bytes.length - 1] << 24) >> 24;
  for (let at = bytes.length - 2; at >= 0; at--) value = 256 * value + bytes[at];
  return Number.isSafeInteger(value) ? value : undefined;
}

/** Estimates for the planner. `dictionarySize` counts the entries in the first row group's dictionary, if known. */
export function estimateColumn(footer: Footer, leaf: Leaf, dictionarySize: number | undefined): ColumnStatistics {
  const stored = footer.rowGroups.map((group) => storedStatistics(leaf, group));
  const ranges = stored.filter(({ nullCount, rowCount }) => nullCount !== rowCount)
    .map((statistics) => range(leaf, footer.columnOrders[leaf.index], statistics));
  const nullCount = leaf.definition === 0 ? 0 : stored.reduce((sum, group) => sum + (group.nullCount ?? NaN), 0);
  const isAscending = ranges.every(({ min }, i) =>
    i === 0 || compareValues(ranges[i - 1].max ?? null, min ?? null) <= 0
  );
  const min = extreme(ranges.map(({ min }) => min), -1) ?? undefined;
  const max = extreme(ranges.map(({ max }) => max), 1) ?? undefined;
  const isClustered = min !== undefined && max !== undefined && compareValues(min, max) < 0 && isAscending;
  return {
    min,
    max,
    nullCount: nullCount >= 0 ? nullCount : undefined,
    distinctCount: estimateDistinct(footer, leaf, dictionarySize, isClustered),
  };
}

/** Row groups share their values, unless their ranges show otherwise or their values seldom repeat. */
function estimateDistinct(
  { rowGroups }: Footer,
  leaf: Leaf,
  dictionarySize: number | undefined,
  isClustered: boolean,
): number | undefined {
  if (rowGroups.length === 0) return undefined;
  const [first] = rowGroups;
  const count = first.chunks[leaf.index].statistics?.number(4) ?? dictionarySize;
  if (count === undefined || count <= 0) return undefined;
  const rowCount = rowGroups.reduce((sum, group) => sum + group.rowCount, 0);
  if (isClustered || count > first.rowCount / 2) {
    return Math.min(rowCount, Math.ceil((count * rowCount) / first.rowCount));
  }
  return rowGroups.reduce((most, { chunks }) => Math.max(most, chunks[leaf.index].statistics?.number(4) ?? 0), count);
}
