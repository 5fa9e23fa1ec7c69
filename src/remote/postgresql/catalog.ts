// PostgreSQL's tables, and the types that their columns have here.
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import { POSTGRESQL } from "../../sql/unparser/postgresql/mod.ts";
import * as types from "../../types/data_type.ts";
import type { RemoteColumn, TableDefinition } from "../engine.ts";
import type { Connector } from "./connection.ts";
import type { Row } from "./drivers.ts";

export interface PostgresColumn extends RemoteColumn {
  /** Its type without a domain or a length. A cast to this cuts nothing off. */
  readonly baseType: string;
  /** The plain text, or array of it, that it must be turned into to compare as strings do here. */
  readonly castTo?: "TEXT" | "TEXT[]";
}

const MIN_VERSION = 140000;
const MAX_PRECISION = 76;

/** For a `numeric` with no precision. It has the places of most of the server's quotients, and room for products. */
export const LOOSE_NUMERIC: types.TypeOf<"decimal"> = types.decimalType(MAX_PRECISION, 24);

const PLAIN_TYPES: ReadonlyMap<string, types.DataType> = new Map<string, types.DataType>([
  ["boolean", types.Bool],
  ["smallint", types.Int16],
  ["integer", types.Int32],
  ["bigint", types.Int64],
  ["real", types.Float32],
  ["double precision", types.Float64],
  ["numeric", LOOSE_NUMERIC],
  ["text", types.Utf8],
  ["character varying", types.Utf8],
  ["bytea", types.Binary],
  ["date", types.Date32],
  ["time without time zone", types.timeType("us")],
  ["timestamp without time zone", types.timestampType("us")],
  ["interval", types.IntervalMonthDayNano],
]);

/** Those whose text says all that there is to a value. So does an enum's. */
const TEXT_TYPES: ReadonlySet<string> = new Set(["bpchar", "name", "citext", "uuid", "json", "jsonb"]);

const SERVER = "SELECT current_setting('server_version_num'), current_setting('server_encoding')";

/** A foreign table's NOT NULL is not enforced, and nor is one that is not validated yet. */
const COLUMNS = `
  SELECT n.nspname::text, c.relname::text, c.reltuples::text, a.attname::text,
    format_type(a.atttypid, a.atttypmod), format_type(base.oid, -1),
    format_type(base.oid, CASE t.typtype WHEN 'd' THEN t.typtypmod ELSE a.atttypmod END),
    (COALESCE(item.typtype, base.typtype) = 'e')::text, (a.attcollation NOT IN (0, 100))::text,
    (a.attnotnull AND c.relkind <> 'f' AND NOT EXISTS (
      SELECT FROM pg_constraint k WHERE k.conrelid = c.oid AND k.contype = 'n' AND NOT k.convalidated))::text
  FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    JOIN pg_type t ON t.oid = a.atttypid
    JOIN pg_type base ON base.oid = CASE t.typtype WHEN 'd' THEN t.typbasetype ELSE t.oid END
    LEFT JOIN pg_type item ON item.typarray = base.oid
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
    AND has_schema_privilege(n.oid, 'USAGE') AND has_any_column_privilege(c.oid, 'SELECT, INSERT')
  ORDER BY n.nspname, c.relname, a.attnum`;

/** The tables and views that the user may read or load. */
export async function readTables(connect: Connector, settings: Settings): Promise<TableDefinition<PostgresColumn>[]> {
  const connection = await connect("read");
  try {
    checkServer((await connection.run(SERVER))[0]);
    const tables: (TableDefinition & { columns: PostgresColumn[] })[] = [];
    for (const [schema, name, estimate, ...column] of await connection.run(COLUMNS) as string[][]) {
      if (tables.at(-1)?.name !== name || tables.at(-1)?.schema !== schema) {
        tables.push({ schema, name, columns: [], rowCount: Number(estimate) > 0 ? Number(estimate) : undefined });
      }
      tables.at(-1)!.columns.push(columnOf(column, settings));
    }
    return tables;
  } finally {
    await connection.release();
  }
}

/** In another encoding, text would sort and count otherwise. Before 14, `extract` is not exact. */
function checkServer([version, encoding]: Row): void {
  if (Number(version) < MIN_VERSION) throw new QuernError("config", "The server is older than PostgreSQL 14");
  if (encoding !== "UTF8") throw new QuernError("config", `The database's encoding is ${encoding}, and must be UTF8`);
}

function columnOf(description: readonly string[], settings: Settings): PostgresColumn {
  const [name, remoteType, baseType, sizedType, isEnum, hasCollation, isNotNull] = description;
  const isArray = baseType.endsWith("[]");
  const [baseItem, sizedItem] = [baseType, sizedType].map((text) => text.replace(/\[\]$/, ""));
  const isReadAsText = isEnum === "true" || TEXT_TYPES.has(baseItem);
  const item = isReadAsText ? types.Utf8 : typeOf(baseItem, sizedItem, settings);
  const type = item && isArray ? types.listType(item) : item;
  const textType = isArray ? "TEXT[]" : "TEXT";
  return {
    name,
    type: type ?? types.Utf8,
    nullable: isNotNull !== "true",
    remoteType,
    isRefused: type === undefined,
    baseType,
    castTo: isReadAsText || hasCollation === "true" ? textType : undefined,
  };
}

function typeOf(baseType: string, sizedType: string, settings: Settings): types.DataType | undefined {
  if (baseType === "timestamp with time zone") {
    return types.timestampType("us", settings["execution.time_zone"] ?? "+00:00");
  }
  const numeric = /^numeric\((\d+),(-?\d+)\)$/.exec(sizedType);
  if (!numeric) return PLAIN_TYPES.get(baseType);
  const [precision, scale] = numeric.slice(1).map(Number);
  const isOrdinary = precision <= MAX_PRECISION && scale >= 0 && scale <= precision;
  return isOrdinary ? types.decimalType(precision, scale) : LOOSE_NUMERIC;
}

export function qualifiedName({ schema, name }: TableDefinition): string {
  return [schema, name].map(POSTGRESQL.identifier).join(".");
}

/** What stands in `FROM` for these columns of a table. */
export function tableSql(table: TableDefinition<PostgresColumn>, projection: readonly number[]): string {
  const columns = projection.map((position) => table.columns[position]);
  if (!columns.some(({ castTo }) => castTo)) return qualifiedName(table);
  const items = columns.map(({ name, castTo }) => {
    const column = POSTGRESQL.identifier(name);
    return castTo ? `CAST(${column} AS ${castTo}) COLLATE "default" AS ${column}` : column;
  });
  return `(SELECT ${items.join(", ")} FROM ${qualifiedName(table)})`;
}
