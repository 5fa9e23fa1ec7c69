// ClickHouse's tables, and the types that their columns have here.
import * as types from "../../types/data_type.ts";
import { valuesOf } from "../../vector/values.ts";
import type { Batch } from "../../vector/vector.ts";
import type { RemoteColumn, TableDefinition } from "../engine.ts";

export interface ClickHouseColumn extends RemoteColumn {
  /** Whether it must be turned into a string to compare as one. */
  readonly needsCast: boolean;
  /** Its type there, without `Nullable` and `LowCardinality`. */
  readonly bareType: string;
}

export interface ClickHouseTable extends TableDefinition<ClickHouseColumn> {
  /** Such as `MergeTree` or `Distributed`. */
  readonly engine: string;
}

const PLAIN_TYPES: ReadonlyMap<string, types.DataType> = new Map<string, types.DataType>([
  ...(["Int8", "Int16", "Int32", "Int64", "UInt8", "UInt16", "UInt32", "UInt64", "Float32", "Float64", "Bool"] as const)
    .map((name) => [name, types[name]] as const),
  ["String", types.Utf8],
  ["Date", types.Date32],
  ["Date32", types.Date32],
]);

/** By the digits of a second, in threes. */
const UNITS = ["s", "ms", "us", "ns"] as const;

const COLUMNS = `
  SELECT columns.database AS c1, columns.table AS c2, toString(tables.total_rows) AS c3, columns.name AS c4,
    columns.type AS c5, timezone() AS c6, tables.engine AS c7
  FROM system.columns AS columns JOIN system.tables AS tables
    ON tables.database = columns.database AND tables.name = columns.table
  WHERE lower(columns.database) NOT IN ('', 'system', 'information_schema') AND columns.default_kind != 'EPHEMERAL'
  ORDER BY columns.database, columns.table, columns.position`;

const DESCRIPTION = ["database", "table", "rows", "column", "type", "zone", "engine"].map((name) =>
  types.field(name, types.Utf8)
);

/** The tables and views that the user may see. Each database is a schema. */
export async function readTables(
  run: (sql: string, fields: readonly types.Field[]) => AsyncIterable<Batch>,
): Promise<ClickHouseTable[]> {
  const tables: (ClickHouseTable & { columns: ClickHouseColumn[] })[] = [];
  for await (const batch of run(COLUMNS, DESCRIPTION)) {
    const cells = batch.columns.map((column) => valuesOf(column) as string[]);
    for (let row = 0; row < batch.length; row++) {
      const [schema, name, rowCount, column, type, zone, engine] = cells.map((values) => values[row]);
      if (tables.at(-1)?.name !== name || tables.at(-1)?.schema !== schema) {
        tables.push({ schema, name, engine, columns: [], rowCount: Number(rowCount) || undefined });
      }
      tables.at(-1)!.columns.push(columnOf(column, type, zone));
    }
  }
  return tables;
}

function columnOf(name: string, remoteType: string, serverZone: string): ClickHouseColumn {
  const unwrapped = /^LowCardinality\((.*)\)$/s.exec(remoteType)?.[1] ?? remoteType;
  const bareType = /^Nullable\((.*)\)$/s.exec(unwrapped)?.[1] ?? unwrapped;
  const needsCast = /^(UUID$|IPv[46]$|Enum(8|16)\()/.test(bareType);
  const type = needsCast ? types.Utf8 : typeOf(bareType, serverZone);
  const nullable = bareType !== unwrapped;
  return { name, type: type ?? types.Utf8, nullable, remoteType, isRefused: !type, needsCast, bareType };
}

function typeOf(name: string, serverZone: string): types.DataType | undefined {
  const decimal = /^Decimal\((\d+), (\d+)\)$/.exec(name);
  if (decimal) return types.decimalType(Number(decimal[1]), Number(decimal[2]));
  const time = /^DateTime(?:64)?(?:\((\d)?(?:, )?(?:'(.+)')?\))?$/.exec(name);
  if (time) return types.timestampType(UNITS[Math.ceil(Number(time[1] ?? 0) / 3)], time[2] ?? serverZone);
  return PLAIN_TYPES.get(name);
}
