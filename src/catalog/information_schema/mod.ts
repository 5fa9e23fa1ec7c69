// The tables of `information_schema`.
import { SETTING_KEYS, SETTING_PREFIX, SETTINGS } from "../../common/settings.ts";
import type { FullName, Table } from "../../plan/catalog.ts";
import { printExpr } from "../../plan/print_expr.ts";
import type { TableSource } from "../../plan/table_source.ts";
import { type DataType, type Field, field, UInt64 } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type { Value } from "../../types/value.ts";
import { INFORMATION_SCHEMA, SYSTEM_TABLE_NAMES, type SystemTableName } from "./names.ts";
import { FUNCTIONS, PARAMETERS, ROUTINES } from "./routines.ts";
import { computedSource, type Inventory, type SystemTable, textFields } from "./system_table.ts";

export type { Inventory, ListedFunction } from "./system_table.ts";

const TABLE_NAME = textFields("table_catalog", "table_schema", "table_name");

function nameCells({ catalog, schema, table }: FullName): Value[] {
  return [catalog, schema, table];
}

const TABLES: SystemTable = {
  fields: [...TABLE_NAME, ...textFields("table_type")],
  rows: async (inventory) => [
    ...(await inventory.tables()).map((
      { name, table },
    ) => [...nameCells(name), table.kind === "view" ? "VIEW" : "BASE TABLE"]),
    ...inventory.catalogNames().flatMap((catalog) =>
      SYSTEM_TABLE_NAMES.map((name) => [catalog, INFORMATION_SCHEMA, name, "VIEW"])
    ),
  ],
};

const VIEWS: SystemTable = {
  fields: [...TABLE_NAME, ...textFields("definition?")],
  rows: async (inventory) =>
    (await inventory.tables()).map(({ name, table }) => [...nameCells(name), table.definition ?? null]),
};

const MEASURES = [
  "character_maximum_length",
  "character_octet_length",
  "numeric_precision",
  "numeric_precision_radix",
  "numeric_scale",
  "datetime_precision",
];

const COLUMNS: SystemTable = {
  fields: [
    ...TABLE_NAME,
    ...textFields("column_name"),
    field("ordinal_position", UInt64, false),
    ...textFields("column_default?", "is_nullable", "data_type"),
    ...MEASURES.map((name) => field(name, UInt64)),
    ...textFields("interval_type?"),
  ],
  rows: async (inventory) =>
    (await inventory.tables()).flatMap(({ name: tableName, table }) =>
      fieldsOf(table).map(({ name, type, nullable }, position) => {
        const initial = table.kind === "table" ? table.defaults?.[position] : null;
        const description = [
          name,
          position,
          initial ? printExpr(initial) : null,
          nullable ? "YES" : "NO",
          typeName(type),
        ];
        return [...nameCells(tableName), ...description, null, octetLength(type), ...precisionOf(type), null, null];
      })
    ),
};

function fieldsOf(table: Table): readonly Field[] {
  return table.kind === "view" ? table.plan.schema : table.source.fields;
}

function octetLength(type: DataType): Value {
  if ((type.kind !== "string" && type.kind !== "binary") || type.variant === "view") return null;
  return type.variant === "large" ? 2n ** 63n - 1n : 2 ** 31 - 1;
}

/** The precision, its radix and the scale. */
function precisionOf(type: DataType): Value[] {
  if (type.kind === "int") return [type.bits, 2, null];
  if (type.kind === "float") return [{ 16: 11, 32: 24, 64: 53 }[type.bits], 2, null];
  if (type.kind === "decimal") return [type.precision, 10, type.scale < 0 ? null : type.scale];
  return [null, null, null];
}

const SCHEMATA: SystemTable = {
  fields: textFields(
    "catalog_name",
    "schema_name",
    "schema_owner?",
    "default_character_set_catalog?",
    "default_character_set_schema?",
    "default_character_set_name?",
    "sql_path?",
  ),
  rows: (inventory) =>
    inventory.schemas().map(({ catalog, schema }) => [catalog, schema, null, null, null, null, null]),
};

const DF_SETTINGS: SystemTable = {
  fields: textFields("name", "value?", "description?"),
  rows: ({ settings }) =>
    SETTING_KEYS.map((
      key,
    ) => [SETTING_PREFIX + key, settings[key] === null ? null : String(settings[key]), SETTINGS[key].doc]),
};

const LISTED: Readonly<Record<SystemTableName, SystemTable>> = {
  tables: TABLES,
  views: VIEWS,
  columns: COLUMNS,
  df_settings: DF_SETTINGS,
  schemata: SCHEMATA,
  routines: ROUTINES,
  parameters: PARAMETERS,
};

/** One of `SYSTEM_TABLE_NAMES`; or `functions`, which only `SHOW FUNCTIONS` reads. */
export function systemTable(name: string, inventory: () => Inventory): TableSource {
  const { fields, rows } = name === "functions" ? FUNCTIONS : LISTED[name as SystemTableName];
  return computedSource(fields, () => rows(inventory()));
}
