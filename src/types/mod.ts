/**
 * Data types, the rules by which they meet, and the exact arithmetic and text of single values.
 *
 * `DataType` and `Field` describe columns, and a `Value` is one cell. `Condition` and `TableStatistics` let a scan skip
 * data.
 *
 * May import: common.
 *
 * @module
 */
export type { Condition } from "./condition.ts";
export type { DataType, Field } from "./data_type.ts";
export type { TableStatistics } from "./statistics.ts";
export type { Value } from "./value.ts";
