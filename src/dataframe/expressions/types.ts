// What the compiler knows of an expression. It meets its frame only later, so its value may be a stand-in till then.
import type { Decimal } from "../../values/decimal.ts";
import type { IfTyped, Untyped } from "../../values/js_types.ts";
import type { Expr, SortExpr } from "./expr.ts";

/** Stands for the value of a column. */
export interface ColumnValue<Name> {
  readonly "~column": Name;
}

/** Stands for the result of arithmetic on some values. */
export interface Computed<Operands> {
  readonly "~computed": Operands;
}

/** Stands for NULL where one of some values may be NULL. */
export interface NullOf<Operands> {
  readonly "~nullOf": Operands;
}

/** Stands for some values, but not NULL. */
export interface Present<Operands> {
  readonly "~present": Operands;
}

/** A value with its stand-ins filled in from `Row`. */
export type Resolved<Value, Row> = IfTyped<
  Value,
  Value extends ColumnValue<infer Name> ? (Name extends keyof Row ? Row[Name] : Untyped)
    : Value extends Computed<infer Operands> ? Arithmetic<Resolved<Operands, Row>>
    : Value extends NullOf<infer Operands> ? (null extends Resolved<Operands, Row> ? null : never)
    : Value extends Present<infer Operands> ? Exclude<Resolved<Operands, Row>, null>
    : Value
>;

type Arithmetic<Value> = Value extends number ? number
  : Value extends bigint ? number | bigint
  : Value extends Decimal | null ? Value
  : Untyped;

/** A JavaScript value that can be a literal. */
export type Literal =
  | string
  | number
  | bigint
  | boolean
  | null
  | Date
  | Decimal
  | Uint8Array
  | readonly unknown[]
  | ReadonlyMap<unknown, unknown>
  | { readonly [member: string]: unknown };

/** An argument of a function or a method. A plain value, a string too, is a literal. */
export type Operand = Expr | Literal;

/** A function of a list's item and its position, which is called once to build an expression. */
export type Lambda = (item: Expr<Untyped, never>, position: Expr<number, never>) => Operand;

/** A column by its exact name, or an expression. */
export type ColumnLike<Name extends string = string> = Name | Expr<Untyped, Name>;

/** What to sort by. Without a direction it ascends. */
export type SortKey<Name extends string = string> = ColumnLike<Name> | SortExpr<Name>;

/** One item, or a list of them. */
export type OneOrMore<Item> = Item | readonly Item[];

/** The value of an operand. */
export type ValueOf<Given> = Given extends Expr<infer Value> ? Value
  : Given extends string ? string
  : Given extends number ? number
  : Given extends bigint ? number | bigint
  : Given extends boolean ? boolean
  : Given extends undefined ? never
  : Given;

/** The names of the columns that an operand reads. */
export type ReadsOf<Given> = 0 extends 1 & Given ? never
  : Given extends Expr<Untyped, infer Reads> ? Known<Reads>
  : Given extends SortExpr<infer Reads> ? Known<Reads>
  : Given extends (...parameters: never[]) => infer Body ? ReadsOf<Body>
  : never;

/** The names that some keys read, where a string is a name. */
export type KeyReads<Given> = Given extends string ? Known<Given>
  : Given extends readonly (infer Key)[] ? KeyReads<Key>
  : ReadsOf<Given>;

/** A name that only the running program knows cannot be checked. */
export type Known<Name extends string> = string extends Name ? never : Name;
