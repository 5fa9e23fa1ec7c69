// What the compiler knows of the values in rows.
import type { Decimal } from "./decimal.ts";

/** A row or a value of which nothing is declared. It is `any` so that untyped use needs no casts. */
// deno-lint-ignore no-explicit-any
export type Untyped = any;

/** `Untyped` if `Given` is, and otherwise `Result`. */
export type IfTyped<Given, Result> = 0 extends 1 & Given ? Untyped : Result;

type Sized<Name extends string> = Name | `${Name}(${string})`;
type Integer = "TINYINT" | "SMALLINT" | "INT" | "INTEGER" | "BIGINT";

/** The JavaScript value of a SQL type such as `"DOUBLE"`. A `BIGINT` counts as a `number`, which it is up to 2^53. */
export type JsValue<Spec> = Spec extends string ? NamedValue<Uppercase<Spec>> : Untyped;

type NamedValue<Name> = Name extends `${infer Item}[]` ? (NamedValue<Item> | null)[]
  : Name extends Integer | `${Integer} UNSIGNED` | "REAL" | "FLOAT" | "DOUBLE" | "DOUBLE PRECISION" ? number
  : Name extends Sized<"VARCHAR" | "CHAR"> | "TEXT" | "STRING" | "TIME" | "INTERVAL" ? string
  : Name extends "BOOLEAN" | "BOOL" ? boolean
  : Name extends Sized<"DECIMAL" | "NUMERIC"> ? Decimal
  : Name extends "DATE" | `TIMESTAMP${string}` ? Date
  : Name extends "BYTEA" ? Uint8Array
  : Untyped;

/** A value as `ValueOptions` change it. The compiler cannot tell which numbers are 64-bit integers. */
export type Converted<Value, Options> = [Extract<keyof Options, "int64" | "decimals" | "timestamps">] extends [never]
  ? Value
  : IfTyped<Value, Changed<Value, Options>>;

type Changed<Value, Options> = Value extends Decimal ? Chosen<Options, "decimals", Decimal>
  : Value extends Date ? Chosen<Options, "timestamps", Date>
  : Value extends number ? number | Chosen<Options, "int64", number>
  : Value extends bigint ? Chosen<Options, "int64", bigint>
  : Value extends Uint8Array ? Value
  : Value extends Map<infer Key, infer Item> ? Map<Changed<Key, Options>, Changed<Item, Options>>
  : { [Key in keyof Value]: Changed<Value[Key], Options> };

type Chosen<Options, Option, Default> = Option extends keyof Options ? Choice<Options[Option], Default> : Default;

type Choice<Name, Default> = Name extends "number" ? number
  : Name extends "string" ? string
  : Name extends "bigint" ? bigint
  : Default;

/** The row that comes back for an object that went in: what was missing is NULL, and a small `bigint` a `number`. */
export type Stored<Row> = IfTyped<Row, { -readonly [Key in keyof Row]-?: StoredValue<Row[Key]> }>;

/** The row that `fromColumns` makes of its arrays. */
export type RowOfColumns<Columns> = {
  -readonly [Key in keyof Columns]: Columns[Key] extends ArrayLike<infer Value> ? StoredValue<Value> : never;
};

type StoredValue<Value> = Value extends undefined ? null : Value extends bigint ? number | bigint : Value;
