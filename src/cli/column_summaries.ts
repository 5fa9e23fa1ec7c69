// What each column of a table holds. It only writes SQL and reads text, so the playground uses it too.
import { quoteName } from "../sql/parser/keywords.ts";

/** Runs a query, and gives its cells as text. */
export type Query = (sql: string) => Promise<readonly (readonly (string | null)[])[]>;

export interface ColumnSummary {
  readonly name: string;
  readonly type: string;
  readonly min: string | null;
  readonly max: string | null;
  /** An estimate. */
  readonly distinct: number;
  /** NULLs included. */
  readonly rows: number;
  /** From 0 to 100. Null if there are no rows. */
  readonly nullPercentage: number | null;
  /** Equal ranges from least to greatest, or the commonest values, or nothing. */
  readonly histogram: readonly Bar[];
}

export interface Bar {
  /** The value that is counted. A range has none. */
  readonly value?: string;
  readonly count: number;
}

type Statistics = Omit<ColumnSummary, "histogram">;

const MAX_BARS = 10;

/** Text with more distinct values is not counted, which would take memory and tell little. */
const MAX_CATEGORIES = 10_000;

const NUMBER_TYPE = /^(U?Int\d|Float|Decimal)/;
const TEMPORAL_TYPE = /^(Date|Time|Duration)/;
const DISCRETE_TYPE = /^(U?Int\d|Date32)/;
const CATEGORY_TYPE = /^(Boolean|(Large)?Utf8|Dictionary\(\w+, ((Large)?Utf8|U?Int))/;

/** `table` is a name as SQL spells it. It is read at most four times, however many columns it has. */
export async function summarizeColumns(table: string, query: Query): Promise<ColumnSummary[]> {
  const rows = await query(
    `SELECT column_name, column_type, min, max, approx_unique, count, null_percentage FROM (SUMMARIZE ${table})`,
  );
  const columns = rows.map(([name, type, min, max, distinct, count, nulls]): Statistics => {
    const nullPercentage = nulls === null ? null : Number(nulls);
    return { name: name!, type: type!, min, max, distinct: Number(distinct), rows: Number(count), nullPercentage };
  });
  const measures = columns.filter(({ type }) => NUMBER_TYPE.test(type) || TEMPORAL_TYPE.test(type));
  const categories = columns.filter(({ type, distinct }) => CATEGORY_TYPE.test(type) && distinct <= MAX_CATEGORIES);
  const ranges = await countRanges(table, measures, query);
  const values = await countKeys(table, categories.map(({ name }) => `CAST(${quoteName(name)} AS VARCHAR)`), query);
  return columns.map((column) => {
    return { ...column, histogram: ranges[measures.indexOf(column)] ?? values[categories.indexOf(column)] ?? [] };
  });
}

async function countRanges(table: string, columns: readonly Statistics[], query: Query): Promise<Bar[][]> {
  if (columns.length === 0) return [];
  const numbers = columns.map(finiteNumber);
  const [bounds] = await query(`SELECT ${numbers.map((number) => `min(${number}), max(${number})`)} FROM ${table}`);
  const scales = columns.map(({ type }, i) => {
    const [low, high] = [Number(bounds[2 * i]), Number(bounds[2 * i + 1])];
    const isDiscrete = DISCRETE_TYPE.test(type) || low === high;
    const bars = isDiscrete ? Math.min(MAX_BARS, high - low + 1) : MAX_BARS;
    // Halves are subtracted, since the whole span may be too large for a float.
    const halfSpan = high / 2 - low / 2 + (isDiscrete ? 0.5 : 0);
    const position = `(${numbers[i]} / 2 - ${double(low / 2)}) / ${double(halfSpan / bars)}`;
    // The greatest value lies on the last range's upper edge, and a source may change between scans.
    const bar = `CAST(greatest(0, least(floor(${position}), ${bars - 1})) AS INT)`;
    return { bars, key: `CASE WHEN ${numbers[i]} IS NOT NULL THEN ${bar} END` };
  });
  const counts = await countKeys(table, scales.map(({ key }) => key), query);
  return scales.map(({ bars }, i) => {
    const histogram = Array.from({ length: counts[i].length === 0 ? 0 : bars }, () => ({ count: 0 }));
    for (const { value, count } of counts[i]) histogram[Number(value)].count += count;
    return histogram;
  });
}

/** The column as a float, with NULL for NaN and the infinities. */
function finiteNumber({ name, type }: Statistics): string {
  const number = `CAST(${TEMPORAL_TYPE.test(type) ? `CAST(${quoteName(name)} AS BIGINT)` : quoteName(name)} AS DOUBLE)`;
  return type.startsWith("Float") ? `CASE WHEN abs(${number}) < ${double(Infinity)} THEN ${number} END` : number;
}

function double(value: number): string {
  return `CAST('${value}' AS DOUBLE)`;
}

/** The commonest values of each of some expressions of one type, in one scan. */
async function countKeys(table: string, keys: readonly string[], query: Query): Promise<Bar[][]> {
  if (keys.length === 0) return [];
  const rows = await query(`
    SELECT position, key, count(*) AS n
    FROM (SELECT unnest([${[...keys.keys()]}]) AS position, unnest([${keys}]) AS key FROM ${table})
    WHERE key IS NOT NULL
    GROUP BY position, key
    QUALIFY row_number() OVER (PARTITION BY position ORDER BY n DESC, key) <= ${MAX_BARS}
    ORDER BY n DESC, key`);
  const bars = keys.map((): Bar[] => []);
  for (const [position, value, count] of rows) bars[Number(position)].push({ value: value!, count: Number(count) });
  return bars;
}
