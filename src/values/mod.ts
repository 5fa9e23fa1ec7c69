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
export type { Decimal } from "./decimal.ts";
export type { RowSource } from "./row_stream.ts";
export type { ValueOptions } from "./to_js.ts";
export type { TypeSpec } from "./type_spec.ts";
