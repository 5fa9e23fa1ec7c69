// How each step changes the type of a frame's rows. A frame of untyped rows stays untyped.
import type { Decimal } from "../values/decimal.ts";
import type { IfTyped, Untyped } from "../values/js_types.ts";
import type { Expr } from "./expressions/expr.ts";
import type { ColumnLike, Literal, OneOrMore, Resolved } from "./expressions/types.ts";

/** The names of a row's columns. */
export type ColumnName<Row> = Extract<keyof Row, string>;

/** A column, an expression, or an object that names several. */
export type Selection<Name extends string = string> = OneOrMore<
  ColumnLike<Name> | { readonly [alias: string]: ColumnLike<Name> }
>;

/** Makes an editor show the columns, not how they came about. */
export type Spelled<Row> = { [Name in keyof Row]: Row[Name] } & unknown;

/** The value of a column or an expression over `Row`. */
export type ValueIn<Row, Item> = Item extends Expr<infer Value> ? Resolved<Value, Row>
  : Item extends keyof Row ? Row[Item]
  : Untyped;

/** `[name, value]` for each result. An expression without an alias has a name that the compiler cannot know. */
type Entries<Row, Item> = Item extends readonly (infer Each)[] ? Entries<Row, Each>
  : Item extends string ? [Item, ValueIn<Row, Item>]
  : Item extends Expr<Untyped, Untyped, infer Name> ? [Name, string extends Name ? Untyped : ValueIn<Row, Item>]
  : { [Name in keyof Item]: [Name, ValueIn<Row, Item[Name]>] }[keyof Item];

type RowOf<Pairs> = {
  [Pair in Pairs as Pair extends [infer Name extends string, unknown] ? Name : never]: Second<Pair>;
};

type Second<Pair> = Pair extends [unknown, infer Value] ? Value : never;

/** The row of some selections. */
export type Selected<Row, Items> = IfTyped<Row, Spelled<RowOf<Entries<Row, Items>>>>;

/** A row with further columns, which take the place of any of the same name. */
export type Extended<Row, Added> = IfTyped<Row, Spelled<Without<Row, KnownKeys<Added>> & Added>>;

/** Unlike `Omit`, it keeps the known columns of a row that has unknown ones too. */
export type Without<Row, Names> = { [Name in keyof Row as Name extends Names ? never : Name]: Row[Name] };

type KnownKeys<Row> = keyof { [Name in keyof Row as string extends Name ? never : Name]: unknown };

export type Renamed<Row, From, To extends string> = IfTyped<
  Row,
  Spelled<{ [Name in keyof Row as Name extends From ? To : Name]: Row[Name] }>
>;

export type Dropped<Row, Names> = IfTyped<Row, Spelled<Without<Row, Names>>>;

/** A value for each of some columns. */
export type Fillers<Name extends string> = { readonly [Key in Name]: NonNullable<Literal> } & object;

/** A row in which some columns are no longer NULL. */
export type Filled<Row, Names> = IfTyped<
  Row,
  Spelled<{ [Name in keyof Row]: Name extends Names ? Exclude<Row[Name], null> : Row[Name] }>
>;

/** The keys of a pivot, and columns whose names only the data knows. Without an `Index`, the keys are those not `Used`. */
export type Pivoted<Row, Used, Index> = IfTyped<
  Row,
  Spelled<
    & ([Index] extends [never] ? Without<Row, Used> : Pick<Row, Index & keyof Row>)
    & { [name: string]: Untyped }
  >
>;

/** A row whose columns `On` have given way to one for their names and one for their values. */
export type Unpivoted<Row, On extends keyof Row, Name extends string, Value extends string> = IfTyped<
  Row,
  Spelled<Without<Row, On> & Record<Name, On> & Record<Value, Stacked<Row[On]>>>
>;

/** Text and other values in one column are all text. */
type Stacked<Value> = [Extract<Value, string>] extends [never] ? Value : string | Extract<Value, null>;

/** What `summarize` tells of one column. A statistic that does not apply to its type is NULL. */
export type ColumnSummary = {
  column_name: string;
  column_type: string;
  min: string | null;
  max: string | null;
  approx_unique: number;
  avg: string | null;
  std: string | null;
  q25: string | null;
  q50: string | null;
  q75: string | null;
  count: number;
  null_percentage: Decimal | null;
};

/** A list gives its items. A struct gives columns whose names begin with its own. */
export type Unnested<Row, Names> = IfTyped<Row, Spelled<Without<Row, Names> & RowOf<Parts<Row, Names & keyof Row>>>>;

type Parts<Row, Name extends keyof Row> = Name extends string
  ? NonNullable<Row[Name]> extends readonly (infer Item)[] ? [Name, Item | null] : Members<Name, NonNullable<Row[Name]>>
  : never;

type Members<Prefix extends string, Struct> = {
  [Name in keyof Struct & string]: [`${Prefix}.${Name}`, Struct[Name] | null];
}[keyof Struct & string];

/** The columns of both rows, by name. One that only one side has may be NULL. */
export type Merged<Left, Right> = IfTyped<
  Left | Right,
  Spelled<{ [Name in keyof Left | keyof Right]: ValueOrNull<Left, Name> | ValueOrNull<Right, Name> }>
>;

type ValueOrNull<Row, Name> = Name extends keyof Row ? Row[Name] : null;

/** Which rows a join gives. `semi` and `anti` give the left rows with and without a match, as do `left...`. */
export type JoinType =
  | "inner"
  | "left"
  | "right"
  | "full"
  | "cross"
  | "semi"
  | "anti"
  | "leftSemi"
  | "leftAnti"
  | "rightSemi"
  | "rightAnti";

/** A condition over both sides of a join. */
export type JoinCondition<Left, Right> = Expr<Untyped, ColumnName<Left> | ColumnName<Right>>;

/** A name that both sides have, a `[left, right]` pair of names within a list, or a condition. */
export type JoinKeys<Left, Right> =
  | (ColumnName<Left> & ColumnName<Right>)
  | JoinCondition<Left, Right>
  | readonly (
    | (ColumnName<Left> & ColumnName<Right>)
    | readonly [ColumnName<Left>, ColumnName<Right>]
    | JoinCondition<Left, Right>
  )[];

/** A name that both sides have, or a `[left, right]` pair of names. */
export type NamedJoinKey<Left, Right> =
  | (ColumnName<Left> & ColumnName<Right>)
  | readonly [ColumnName<Left>, ColumnName<Right>];

/** The names among `On` that stand for a column of both sides. */
export type SharedKeys<On> = On extends string ? On : On extends readonly (infer Key)[] ? Extract<Key, string> : never;

export type Joined<Left, Right, How, Keys, Suffix extends string> = How extends
  "semi" | "anti" | "leftSemi" | "leftAnti" ? Left
  : How extends "rightSemi" | "rightAnti" ? Right
  : IfTyped<
    Left | Right,
    Spelled<
      & {
        [Name in keyof Left]: Name extends Keys ? KeyValue<Left[Name], ValueOrNull<Right, Name>, How>
          : Padded<Left[Name], How, "right">;
      }
      & { [Name in keyof Right as RightName<Name, Left, Keys, Suffix>]: Padded<Right[Name], How, "left"> }
    >
  >;

type Padded<Value, How, OtherSide> = How extends OtherSide | "full" ? Value | null : Value;

type KeyValue<Left, Right, How> = How extends "right" ? Right : How extends "full" ? Left | Right : Left;

type RightName<Name, Left, Keys, Suffix extends string> = Name extends Keys ? never
  : Name extends ColumnName<Left> ? `${Name}${Suffix}`
  : Name;
