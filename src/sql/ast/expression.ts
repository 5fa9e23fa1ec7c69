// Names, types and expressions as they were written.
import type { Span } from "../../common/errors.ts";
import type { Expr, WindowFrame } from "../../plan/expr.ts";
import type { ComparisonOperator } from "../../types/comparison.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import type { Query } from "./query.ts";

/** A node that may know its place in the SQL text. */
export interface Located {
  readonly span?: Span;
}

/** A name without its quotes. A quoted name is exact; any other is folded to lower case when it is bound. */
export interface Identifier extends Located {
  readonly text: string;
  readonly quoted: boolean;
}

/** A dotted name, such as `catalog.schema.table`. A file's path is one quoted part. */
export interface ObjectName extends Located {
  readonly parts: readonly Identifier[];
}

/** A type as SQL spells it. */
export type TypeNode =
  & Located
  & (
    /** `name` is in upper case with single spaces, as in `INT UNSIGNED`. `args` are the numbers in parentheses. */
    | { readonly kind: "named"; readonly name: string; readonly args: readonly number[] }
    | { readonly kind: "array"; readonly item: TypeNode; readonly size: number | null }
    | { readonly kind: "struct"; readonly fields: readonly StructMember[] }
    | { readonly kind: "map"; readonly key: TypeNode; readonly value: TypeNode }
    | { readonly kind: "resolved"; readonly type: DataType }
  );

export interface StructMember {
  readonly name: Identifier | null;
  readonly type: TypeNode;
}

export type { ComparisonOperator };

export type BinaryOperator =
  | ComparisonOperator
  | "+"
  | "-"
  | "*"
  | "/"
  | "//"
  | "**"
  | "&&"
  | "%"
  | "&"
  | "|"
  | "^"
  | "<<"
  | ">>"
  | "||"
  | "@>"
  | "<@"
  | "is distinct from"
  | "is not distinct from";

/** A column, with any qualifiers before it and struct members after it. */
export interface NameNode extends ObjectName {
  readonly kind: "name";
}

/** A number as it was written, with any minus sign, or the digits of `X'00'`. */
export interface NumberNode extends Located {
  readonly kind: "number" | "hex";
  readonly text: string;
}

/** A value whose type is known: a string, TRUE, NULL or a program's own value. */
export interface LiteralNode extends Located {
  readonly kind: "literal";
  readonly value: Value;
  readonly type: DataType;
}

/** `INTERVAL '1' DAY`. `unit` is in lower case. */
export interface IntervalNode extends Located {
  readonly kind: "interval";
  readonly value: Expression;
  readonly unit: string | null;
}

/** `$1` or `$name`, without the `$`. Each `?` is numbered by its place. */
export interface ParameterNode extends Located {
  readonly kind: "parameter";
  readonly name: string;
}

export interface UnaryNode extends Located {
  readonly kind: "unary";
  readonly operator: "-" | "+" | "~" | "not";
  readonly operand: Expression;
}

/** A chain of these may lean to the left to any depth. */
export interface BinaryNode extends Located {
  readonly kind: "binary";
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface LogicalNode extends Located {
  readonly kind: "and" | "or";
  readonly operands: readonly Expression[];
}

interface Predicate extends Located {
  readonly operand: Expression;
  readonly negated: boolean;
}

export interface IsNode extends Predicate {
  readonly kind: "is";
  readonly test: "null" | "true" | "false" | "unknown";
}

export interface BetweenNode extends Predicate {
  readonly kind: "between";
  readonly low: Expression;
  readonly high: Expression;
}

/** A match against a pattern. */
export interface MatchNode extends Predicate {
  readonly kind: "match";
  readonly operator: "like" | "ilike" | "similar to" | "~" | "~*";
  readonly pattern: Expression;
  readonly escape?: Expression;
}

export interface InListNode extends Predicate {
  readonly kind: "inList";
  readonly list: readonly Expression[];
}

export interface InQueryNode extends Predicate {
  readonly kind: "inQuery";
  readonly query: Query;
}

/** `left = ANY (right)`, where `right` is a subquery or a list. */
export interface QuantifiedNode extends Located {
  readonly kind: "quantified";
  readonly operator: ComparisonOperator;
  readonly quantifier: "any" | "all";
  readonly left: Expression;
  readonly right: Expression;
}

export interface SubqueryNode extends Located {
  readonly kind: "subquery" | "exists";
  readonly query: Query;
}

export interface CaseNode extends Located {
  readonly kind: "case";
  /** What each `when` is compared with, in the simple form. */
  readonly operand?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
  readonly otherwise?: Expression;
}

/** `CAST`, `TRY_CAST` (which is `lenient`), `::` and typed literals such as `DATE '2024-01-01'`. */
export interface CastNode extends Located {
  readonly kind: "cast";
  readonly operand: Expression;
  readonly type: TypeNode;
  readonly lenient: boolean;
}

export interface AtTimeZoneNode extends Located {
  readonly kind: "atTimeZone";
  readonly operand: Expression;
  readonly zone: Expression;
}

export interface CollateNode extends Located {
  readonly kind: "collate";
  readonly operand: Expression;
  readonly collation: string;
}

/** A call of any function. `EXTRACT`, `TRIM`, `[1, 2]`, `{a: 1}` and the like are parsed into calls too. */
export interface CallNode extends Located {
  readonly kind: "call";
  readonly name: Identifier;
  /** Those of a name with dots. If no function has that name, `x.f(y)` is `f(x, y)`. */
  readonly parts?: readonly Identifier[];
  readonly args: readonly Expression[];
  readonly distinct?: boolean;
  readonly orderBy?: readonly OrderItem[];
  readonly withinGroup?: readonly OrderItem[];
  readonly filter?: Expression;
  readonly nulls?: "ignore" | "respect";
  readonly over?: WindowSpec;
}

/** `name => value` among a call's arguments. */
export interface NamedArgumentNode extends Located {
  readonly kind: "namedArgument";
  readonly name: Identifier;
  readonly value: Expression;
}

export interface LambdaNode extends Located {
  readonly kind: "lambda";
  readonly parameters: readonly Identifier[];
  readonly body: Expression;
}

/** `*` or `t.*`, in a select list or as the argument of `count`. */
export interface WildcardNode extends Located {
  readonly kind: "wildcard";
  readonly qualifier?: ObjectName;
  readonly exclude?: readonly ObjectName[];
  readonly replace?: readonly { readonly expr: Expression; readonly name: Identifier }[];
  readonly rename?: readonly { readonly name: Identifier; readonly alias: Identifier }[];
}

/** `(a, b)`: a struct, or a row to compare. */
export interface TupleNode extends Located {
  readonly kind: "tuple";
  readonly items: readonly Expression[];
}

/** `operand.name` */
export interface MemberNode extends Located {
  readonly kind: "member";
  readonly operand: Expression;
  readonly name: Identifier;
}

/** `operand[index]`, of a list, map or struct. */
export interface ElementNode extends Located {
  readonly kind: "element";
  readonly operand: Expression;
  readonly index: Expression;
}

/** `operand[from:to:stride]` */
export interface SliceNode extends Located {
  readonly kind: "slice";
  readonly operand: Expression;
  readonly from?: Expression;
  readonly to?: Expression;
  readonly stride?: Expression;
}

/** `ROLLUP`, `CUBE` or `GROUPING SETS`, in `GROUP BY`. An item may be a tuple, or in `sets` another of these. */
export interface GroupingNode extends Located {
  readonly kind: "grouping";
  readonly form: "rollup" | "cube" | "sets";
  readonly items: readonly Expression[];
}

/** Syntax of another dialect, whose meaning depends on the types of its operands. */
export interface TypedNode extends Located {
  readonly kind: "typed";
  readonly operands: readonly Expression[];
  meaning(operands: readonly BoundNode[]): Expression;
}

/** An operand of a typed node, once it is bound. */
export interface BoundNode extends Located {
  readonly kind: "bound";
  readonly expr: Expr;
}

export type Expression =
  | NameNode
  | NumberNode
  | LiteralNode
  | IntervalNode
  | ParameterNode
  | UnaryNode
  | BinaryNode
  | LogicalNode
  | IsNode
  | BetweenNode
  | MatchNode
  | InListNode
  | InQueryNode
  | QuantifiedNode
  | SubqueryNode
  | CaseNode
  | CastNode
  | AtTimeZoneNode
  | CollateNode
  | CallNode
  | NamedArgumentNode
  | LambdaNode
  | WildcardNode
  | TupleNode
  | MemberNode
  | ElementNode
  | SliceNode
  | GroupingNode
  | TypedNode
  | BoundNode;

export interface OrderItem {
  readonly expr: Expression;
  readonly descending: boolean;
  /** Left out, the `default_null_ordering` setting decides. */
  readonly nullsFirst?: boolean;
}

export interface WindowSpec extends Located {
  /** The named window that this one is, or adds to. */
  readonly base?: Identifier;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderItem[];
  readonly frame?: FrameSpec;
}

export interface FrameSpec extends Located {
  readonly units: "rows" | "range" | "groups";
  readonly start: BoundSpec;
  readonly end: BoundSpec;
  readonly exclude?: WindowFrame["exclude"];
}

/** A null offset is `UNBOUNDED`. */
export type BoundSpec =
  | { readonly kind: "current" }
  | { readonly kind: "preceding" | "following"; readonly offset: Expression | null };
