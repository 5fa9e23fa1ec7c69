/**
 * JavaScript values in and out: rows, columns and parameters to vectors, and vectors to row objects, JSON and text.
 *
 * A `RowSource` is rows that a user gives, and a `TypeSpec` a type as a user writes it. `ValueOptions` choose the
 * values that come out, among them `Decimal`.
 *
 * May import: common, deps, types, runtime, vector, plan, sql, catalog.
 *
 * @module
 */
