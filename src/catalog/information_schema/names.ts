/** The schema that every catalog has, which describes all of them. */
export const INFORMATION_SCHEMA = "information_schema";

const NAMES = ["tables", "views", "columns", "df_settings", "schemata", "routines", "parameters"] as const;

export type SystemTableName = typeof NAMES[number];

/** The tables of `information_schema`. */
export const SYSTEM_TABLE_NAMES: readonly string[] = NAMES;
