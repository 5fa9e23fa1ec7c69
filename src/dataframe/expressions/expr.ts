// Expressions as methods build them: SQL's own syntax tree, so the binder alone says what they mean.
import { checkArityOfMethods, checkFlags } from "../../common/arguments.ts";
import { QuernError } from "../../common/errors.ts";
import { checkOptionNames } from "../../common/option_names.ts";
import { isFrame } from "../../plan/frame.ts";
import type * as ast from "../../sql/ast.ts";
import { describeKind, isList } from "../../values/from_js.ts";
import type { JsValue, Untyped } from "../../values/js_types.ts";
import type { TypeSpec } from "../../values/type_spec.ts";
import { queryOf, type Subquery } from "./frame_query.ts";
import { identifier, listOf, literalNode, nameNode, typeNode } from "./syntax.ts";
import type { ColumnLike, Computed, KeyReads, NullOf, OneOrMore, Operand, ReadsOf, SortKey, ValueOf } from "./types.ts";
import { FRAME_UNITS, frameSpec, type WindowFrame } from "./window_frame.ts";

/** The rows that a window function sees. With nothing given, all of them. */
export interface Window extends WindowFrame {
  readonly partitionBy?: OneOrMore<ColumnLike>;
  readonly orderBy?: OneOrMore<SortKey>;
}

/** Where NULLs go in an ordering. By default they count as the greatest values. */
export interface SortOptions {
  readonly nullsFirst?: boolean;
}

/** A truth value, which is NULL where an operand is. */
type Test<Value, Reads extends string, Other> = Expr<boolean | NullOf<Value | ValueOf<Other>>, Reads | ReadsOf<Other>>;

type Calculation<Value, Reads extends string, Other> = Expr<Computed<Value | ValueOf<Other>>, Reads | ReadsOf<Other>>;

/** An expression with a direction, from `asc` or `desc`. */
export class SortExpr<out Reads extends string = string> {
  /** @internal */
  readonly order: ast.OrderItem;
  /** Only the compiler sees this. */
  declare readonly "~reads": Reads;

  /** @internal */
  constructor(order: ast.OrderItem) {
    this.order = order;
  }
}

/**
 * A computation on the columns of a frame. It never changes, and belongs to no frame until it is passed to one.
 * The compiler follows its `Value`, the columns that it `Reads` and the `Name` of its result.
 */
export class Expr<out Value = Untyped, out Reads extends string = Untyped, out Name extends string = string> {
  /** @internal */
  readonly item: ast.SelectItem;
  /** Only the compiler sees this. */
  declare readonly "~types": { readonly value: Value; readonly reads: Reads; readonly name: Name };

  /** @internal */
  constructor(expr: ast.Expression, alias?: ast.Identifier) {
    this.item = { expr, alias };
  }

  /** Names the result. */
  alias<Alias extends string>(name: Alias): Expr<Value, Reads, Alias> {
    return new Expr(this.item.expr, identifier(name));
  }

  /** `=`. Nothing equals NULL: see `isNull`. */
  eq<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary("=", other);
  }

  /** `<>` */
  neq<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary("<>", other);
  }

  /** `<` */
  lt<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary("<", other);
  }

  /** `<=` */
  lte<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary("<=", other);
  }

  /** `>` */
  gt<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary(">", other);
  }

  /** `>=` */
  gte<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary(">=", other);
  }

  /** As `neq`, with NULL as a value like any other. */
  isDistinctFrom<Other extends Operand>(other: Other): Expr<boolean, Reads | ReadsOf<Other>> {
    return this.#binary("is distinct from", other);
  }

  /** As `eq`, with NULL as a value like any other. */
  isNotDistinctFrom<Other extends Operand>(other: Other): Expr<boolean, Reads | ReadsOf<Other>> {
    return this.#binary("is not distinct from", other);
  }

  /** `+` */
  add<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("+", other);
  }

  /** `-` */
  sub<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("-", other);
  }

  /** `*` */
  mul<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("*", other);
  }

  /** `/`. Of two integers it is an integer. */
  div<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("/", other);
  }

  /** `%` */
  mod<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("%", other);
  }

  /** `&` */
  bitwiseAnd<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("&", other);
  }

  /** `|` */
  bitwiseOr<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("|", other);
  }

  /** `^` */
  bitwiseXor<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("^", other);
  }

  /** `<<` */
  shiftLeft<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("<<", other);
  }

  /** `>>` */
  shiftRight<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary(">>", other);
  }

  /** The value with the opposite sign. */
  neg(): Expr<Computed<Value>, Reads> {
    return new Expr({ kind: "unary", operator: "-", operand: this.item.expr });
  }

  /** `||`, of strings, bytes or lists. Unlike the function `concat`, it is NULL if either is. */
  concat<Other extends Operand>(other: Other): Expr<Untyped, Reads | ReadsOf<Other>> {
    return this.#binary("||", other);
  }

  /** `AND` */
  and<Other extends Operand, More extends readonly Operand[] = []>(
    other: Other,
    ...more: More
  ): Test<Value, Reads, Other | More[number]> {
    return new Expr({ kind: "and", operands: [this, other, ...more].map(operandNode) });
  }

  /** `OR` */
  or<Other extends Operand, More extends readonly Operand[] = []>(
    other: Other,
    ...more: More
  ): Test<Value, Reads, Other | More[number]> {
    return new Expr({ kind: "or", operands: [this, other, ...more].map(operandNode) });
  }

  /** `NOT`. Any test is negated with it, as in `isIn(list).not()`. */
  not(): Test<Value, Reads, never> {
    const { expr } = this.item;
    return new Expr(
      "negated" in expr ? { ...expr, negated: !expr.negated } : { kind: "unary", operator: "not", operand: expr },
    );
  }

  /** `IS NULL` */
  isNull(): Expr<boolean, Reads> {
    return new Expr({ kind: "is", test: "null", operand: this.item.expr, negated: false });
  }

  /** `IS NOT NULL` */
  isNotNull(): Expr<boolean, Reads> {
    return new Expr({ kind: "is", test: "null", operand: this.item.expr, negated: true });
  }

  /** `IS TRUE`, which is false for NULL. */
  isTrue(): Expr<boolean, Reads> {
    return new Expr({ kind: "is", test: "true", operand: this.item.expr, negated: false });
  }

  /** `IS FALSE`, which is false for NULL. */
  isFalse(): Expr<boolean, Reads> {
    return new Expr({ kind: "is", test: "false", operand: this.item.expr, negated: false });
  }

  /** `IN`, with a list of values or a frame of one column. */
  isIn<Item extends Operand = never>(
    values: readonly Item[] | ReadonlySet<Item> | Subquery,
  ): Expr<boolean | null, Reads | ReadsOf<Item>> {
    const test = { operand: this.item.expr, negated: false };
    if (isFrame(values) || typeof values === "function") {
      return new Expr({ ...test, kind: "inQuery", query: queryOf(values) });
    }
    if (!isList(values)) throw new QuernError("config", `isIn takes a list or a frame, not ${describeKind(values)}`);
    return new Expr({ ...test, kind: "inList", list: Array.from(values, operandNode) });
  }

  /** Whether the comparison holds with some row of a frame of one column. */
  compareAny(operator: ast.ComparisonOperator, rows: Subquery): Expr<boolean | null, Reads> {
    return this.#quantified(operator, "any", rows);
  }

  /** Whether the comparison holds with every row of a frame of one column. */
  compareAll(operator: ast.ComparisonOperator, rows: Subquery): Expr<boolean | null, Reads> {
    return this.#quantified(operator, "all", rows);
  }

  /** `BETWEEN`, which includes both ends. */
  between<Low extends Operand, High extends Operand>(low: Low, high: High): Test<Value, Reads, Low | High> {
    const bounds = { low: operandNode(low), high: operandNode(high) };
    return new Expr({ kind: "between", operand: this.item.expr, ...bounds, negated: false });
  }

  /** `LIKE`, in which `%` is any text and `_` any one character. */
  like<Pattern extends Operand>(pattern: Pattern, escape?: string): Test<Value, Reads, Pattern> {
    return this.#match("like", pattern, escape);
  }

  /** As `like`, whatever the case. */
  ilike<Pattern extends Operand>(pattern: Pattern, escape?: string): Test<Value, Reads, Pattern> {
    return this.#match("ilike", pattern, escape);
  }

  /** `SIMILAR TO` */
  similarTo<Pattern extends Operand>(pattern: Pattern, escape?: string): Test<Value, Reads, Pattern> {
    return this.#match("similar to", pattern, escape);
  }

  /** `CAST`, to a SQL type such as `"DECIMAL(10, 2)"` or to an apache-arrow type. */
  cast<Spec extends TypeSpec>(type: Spec): Expr<JsValue<Spec> | NullOf<Value>, Reads> {
    return new Expr({ kind: "cast", operand: this.item.expr, type: typeNode(type), lenient: false });
  }

  /** As `cast`, with NULL for a value that does not convert. */
  tryCast<Spec extends TypeSpec>(type: Spec): Expr<JsValue<Spec> | null, Reads> {
    return new Expr({ kind: "cast", operand: this.item.expr, type: typeNode(type), lenient: true });
  }

  /** `AT TIME ZONE` */
  atTimeZone(zone: string): Expr<Date | NullOf<Value>, Reads> {
    return new Expr({ kind: "atTimeZone", operand: this.item.expr, zone: literalNode(zone) });
  }

  /** The member of a struct, the value under a map's key, or the item of a list, counted from 1. */
  get<Key extends Operand>(key: Key): Expr<Untyped, Reads | ReadsOf<Key>> {
    return new Expr({ kind: "element", operand: this.item.expr, index: operandNode(key) });
  }

  /** Sorts from least to greatest. */
  asc(options: SortOptions = {}): SortExpr<Reads> {
    return this.#sorted(false, options);
  }

  /** Sorts from greatest to least. */
  desc(options: SortOptions = {}): SortExpr<Reads> {
    return this.#sorted(true, options);
  }

  /** Makes an aggregate take each value once. */
  distinct(): Expr<Value, Reads, Name> {
    return this.#modified("distinct", () => ({ distinct: true }));
  }

  /** Makes an aggregate take only the rows that meet a condition. */
  filter<Condition extends ColumnLike>(condition: Condition): Expr<Value, Reads | KeyReads<Condition>, Name> {
    const node = columnNode(condition);
    return this.#modified(
      "filter",
      ({ filter }) => ({ filter: filter ? { kind: "and", operands: [filter, node] } : node }),
    );
  }

  /** Makes an aggregate such as `arrayAgg` take its rows in an order. */
  orderBy<const Keys extends readonly SortKey[]>(...keys: Keys): Expr<Value, Reads | KeyReads<Keys>, Name> {
    return this.#modified("orderBy", () => ({ orderBy: orderItems(keys) }));
  }

  /** `WITHIN GROUP (ORDER BY key)`, which supplies the first argument of an aggregate such as `percentileCont`. */
  withinGroup<const Key extends SortKey>(key: Key): Expr<Value, Reads | KeyReads<Key>, Name> {
    return this.#modified("withinGroup", () => ({ withinGroup: orderItems(key) }));
  }

  /** Makes a function such as `lag` or `firstValue` skip NULLs. */
  ignoreNulls(): Expr<Value, Reads, Name> {
    return this.#modified("ignoreNulls", () => ({ nulls: "ignore" }));
  }

  /** Computes a window function or an aggregate for each row, over that row's window. */
  over<const Spec extends Window = Record<never, never>>(
    window?: Spec,
  ): Expr<Value, Reads | KeyReads<Spec[keyof Spec & ("partitionBy" | "orderBy")]>, Name> {
    return this.#modified("over", () => ({ over: windowSpec(window ?? {}) }));
  }

  #binary(operator: ast.BinaryOperator, other: Operand): Expr {
    return new Expr({ kind: "binary", operator, left: this.item.expr, right: operandNode(other) });
  }

  #quantified(operator: ast.ComparisonOperator, quantifier: "any" | "all", rows: Subquery): Expr {
    if (!COMPARISONS.includes(operator)) {
      throw new QuernError("config", `The operator must be one of ${COMPARISONS.join(" ")}`);
    }
    const right = { kind: "subquery", query: queryOf(rows) } as const;
    return new Expr({ kind: "quantified", operator, quantifier, left: this.item.expr, right });
  }

  #match(operator: ast.MatchNode["operator"], pattern: Operand, escape: string | undefined): Expr {
    const args = { pattern: operandNode(pattern), escape: escape === undefined ? undefined : literalNode(escape) };
    return new Expr({ kind: "match", operator, operand: this.item.expr, ...args, negated: false });
  }

  #sorted(descending: boolean, options: SortOptions): SortExpr<Reads> {
    checkOptionNames(options, ["nullsFirst"]);
    checkFlags(options, "nullsFirst");
    return new SortExpr({ expr: this.item.expr, descending, nullsFirst: options.nullsFirst });
  }

  #modified(method: string, changes: (call: ast.CallNode) => Partial<ast.CallNode>): Expr<Value, Untyped, Name> {
    const { expr, alias } = this.item;
    if (expr.kind === "call") return new Expr({ ...expr, ...changes(expr) }, alias);
    throw new QuernError("plan", `${method} must follow the call of an aggregate or a window function`);
  }
}

checkArityOfMethods(Expr.prototype, {
  and: Infinity,
  or: Infinity,
  like: 2,
  ilike: 2,
  similarTo: 2,
  asc: 1,
  desc: 1,
  orderBy: Infinity,
  over: 1,
});

const COMPARISONS: readonly ast.ComparisonOperator[] = ["=", "<>", "<", "<=", ">", ">="];

/** Where a plain value is a literal. */
export function operandNode(operand: unknown): ast.Expression {
  return operand instanceof Expr ? operand.item.expr : literalNode(operand);
}

/** Where a string is the name of a column. */
export function columnNode(column: unknown): ast.Expression {
  if (column instanceof Expr) return column.item.expr;
  if (typeof column === "string") return nameNode(column);
  throw new QuernError("config", `A column's name or an expression is expected, not ${describeKind(column)}`, {
    hint: typeof column === "function"
      ? "To call a closure, register it with registerUdf."
      : "lit(value) makes a constant.",
  });
}

export function orderItems(keys: OneOrMore<OneOrMore<SortKey>> | undefined): ast.OrderItem[] {
  return listOf(keys).flat().map((key) =>
    key instanceof SortExpr ? key.order : { expr: columnNode(key), descending: false }
  );
}

function windowSpec(window: Window): ast.WindowSpec {
  checkOptionNames(window, ["partitionBy", "orderBy", ...FRAME_UNITS], "window option");
  return {
    partitionBy: listOf(window.partitionBy).map(columnNode),
    orderBy: orderItems(window.orderBy),
    frame: frameSpec(window, operandNode),
  };
}
