// Bound expressions: names are resolved, types are known and every implicit cast is written out.
import type { ColumnNote, TextForm } from "../formats/column_note.ts";
import type { DataType, Field } from "../types/data_type.ts";
import type { Value } from "../types/value.ts";
import type { Plan } from "./plan.ts";

/** Identifies a column throughout a plan, so that rewrites never rename or renumber. */
export type ColumnId = number;

/** The name of a table, as far as it was spelled out. */
export interface TableName {
  readonly catalog?: string;
  readonly schema?: string;
  readonly table: string;
}

/** A column that some plan node produces. Its name and relation serve only binding and display. */
export interface Column extends Field {
  readonly id: ColumnId;
  readonly relation: TableName | null;
  /** For floats that come from fractional literals: the type that they take beside a decimal. */
  readonly decimalType?: DataType;
  /** For values that come straight from a text file: what detection has to say of them. */
  readonly note?: ColumnNote;
}

let lastColumnId: ColumnId = 0;

/** A column that no plan has yet. */
export function newColumn({ name, type, nullable, metadata }: Field, relation: TableName | null = null): Column {
  return { id: ++lastColumnId, relation, name, type, nullable, metadata };
}

/** How text is compared: by code point, or without regard to case, to accents or to both. */
export type Collation = "binary" | "nocase" | "noaccent" | "nocase.noaccent";

interface Typed {
  readonly type: DataType;
  /** Set where a float type was asked for by name, so that it stays one even beside a decimal. */
  readonly declared?: true;
  /** Set where `COLLATE` follows it. Only the building of plans reads this. */
  readonly collation?: Collation;
  /** Set on a call or a cast that passes on values whose text a file has. See `textFormOf`. */
  readonly textForm?: TextForm;
}

/** A column of the node's input or, within a subquery or lateral join, of an enclosing query. */
export interface ColumnExpr extends Typed {
  readonly kind: "column";
  readonly column: Column;
}

export interface LiteralExpr extends Typed {
  readonly kind: "literal";
  readonly value: Value;
  /** For a Float64: its text, which may have more digits than the value. */
  readonly digits?: string;
}

/** `$1` or `$name`, without the `$`. It is replaced by a literal before the plan is optimized. */
export interface ParameterExpr extends Typed {
  readonly kind: "parameter";
  readonly name: string;
}

/** A scalar function or an operator, by its name in the registry. */
export interface CallExpr extends Typed {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Expr[];
  readonly nullable: boolean;
  readonly metadata?: ReadonlyMap<string, string>;
  /** For a volatile function, a number that tells this call from others of the same form. */
  readonly occurrence?: number;
}

export interface CastExpr extends Typed {
  readonly kind: "cast";
  readonly operand: Expr;
  /** Whether a value that does not convert gives NULL, as in `TRY_CAST`, instead of an error. */
  readonly lenient: boolean;
  /** Set where the result is only compared: a timestamp or duration out of range becomes the nearest that is not. */
  readonly saturating?: true;
}

/** Any number of operands, so that long chains stay shallow. */
export interface LogicalExpr extends Typed {
  readonly kind: "and" | "or";
  readonly operands: readonly Expr[];
}

/** The searched form. A condition or result is evaluated only for the rows that reach it. */
export interface CaseExpr extends Typed {
  readonly kind: "case";
  readonly branches: readonly { readonly when: Expr; readonly then: Expr }[];
  readonly otherwise: Expr;
}

/** The first operand that is not NULL. Each is evaluated only for the rows that reach it. */
export interface CoalesceExpr extends Typed {
  readonly kind: "coalesce";
  readonly operands: readonly Expr[];
}

/** `operand IN (list)`, all of one type. */
export interface InListExpr extends Typed {
  readonly kind: "inList";
  readonly operand: Expr;
  readonly list: readonly Expr[];
}

/** The last argument of a function such as `array_transform`. Its type is its body's. */
export interface LambdaExpr extends Typed {
  readonly kind: "lambda";
  readonly parameters: readonly Column[];
  readonly body: Expr;
}

/** The optimizer turns every subquery into joins. `ALL` is written as a negated `any` of the opposite test. */
export interface SubqueryExpr extends Typed {
  readonly kind: "subquery";
  readonly mode: "scalar" | "exists" | "any";
  readonly plan: Plan;
  /** For `any`: a comparison of outer values with the plan's columns. The result is its OR over the plan's rows. */
  readonly test: Expr | null;
}

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** In a finished plan it stands only in an aggregate node's list. `count(*)` has no arguments. */
export interface AggregateExpr extends Typed {
  readonly kind: "aggregate";
  readonly name: string;
  readonly args: readonly Expr[];
  readonly nullable: boolean;
  readonly distinct: boolean;
  readonly filter: Expr | null;
  readonly orderBy: readonly SortKey[];
  readonly ignoreNulls: boolean;
  /** Whether the `WITHIN GROUP` order is descending. Its expression is the first argument. */
  readonly descending: boolean;
}

/** An offset counts rows or groups as an integer; in a `range` frame it is a number or an interval. */
export type FrameBound =
  | { readonly kind: "unbounded" | "current" }
  | { readonly kind: "preceding" | "following"; readonly offset: LiteralExpr };

export interface WindowFrame {
  readonly units: "rows" | "range" | "groups";
  readonly start: FrameBound;
  readonly end: FrameBound;
  /** What is left out: the row itself, all that tie with it, or those but itself. */
  readonly exclude?: "current row" | "group" | "ties";
}

/** In a finished plan it stands only in a window node's list. */
export interface WindowExpr extends Typed {
  readonly kind: "window";
  /** Which kind of function `name` is. */
  readonly of: "window" | "aggregate";
  readonly name: string;
  readonly args: readonly Expr[];
  readonly nullable: boolean;
  readonly distinct: boolean;
  readonly filter: Expr | null;
  readonly ignoreNulls: boolean;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly frame: WindowFrame;
}

/** A bound expression: plain, readonly data. */
export type Expr =
  | ColumnExpr
  | LiteralExpr
  | ParameterExpr
  | CallExpr
  | CastExpr
  | LogicalExpr
  | CaseExpr
  | CoalesceExpr
  | InListExpr
  | LambdaExpr
  | SubqueryExpr
  | AggregateExpr
  | WindowExpr;

export function columnExpr(column: Column): ColumnExpr {
  return { kind: "column", type: column.type, column };
}

export function literal(value: Value, type: DataType): LiteralExpr {
  return { kind: "literal", type, value };
}

export function idsOf(columns: readonly Column[]): Set<ColumnId> {
  const ids = new Set<ColumnId>();
  for (const { id } of columns) ids.add(id);
  return ids;
}
