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
