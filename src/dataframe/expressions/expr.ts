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
  /** What the rows of one partition agree in. By default, all the rows are one partition. */
  readonly partitionBy?: OneOrMore<ColumnLike>;
  /** The order of the rows within a partition. */
  readonly orderBy?: OneOrMore<SortKey>;
}

/** Where NULLs go in an ordering. By default they count as the greatest values. */
export interface SortOptions {
  /** Whether NULLs come before all other values. */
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
 *
 * @example Combine comparisons
 * ```ts
 * import assert from "node:assert/strict";
 * import { col, SessionContext } from "quern";
 *
 * const sacks = new SessionContext().fromColumns({ kg: [25, 10, 5] });
 * const isMiddling = col("kg").gt(7).and(col("kg").lt(20));
 * assert.deepEqual(await sacks.filter(isMiddling).toArray(), [{ kg: 10 }]);
 * ```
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

  /**
   * Names the result.
   *
   * @param name The exact name of the column that it makes.
   * @returns The same computation under that name.
   */
  alias<Alias extends string>(name: Alias): Expr<Value, Reads, Alias> {
    return new Expr(this.item.expr, identifier(name));
  }

  /**
   * Compares with `=`. Nothing equals NULL: see `isNull`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The condition, which is NULL if either side is.
   */
  eq<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary("=", other);
  }

  /**
   * Compares with `<>`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The condition, which is NULL if either side is.
   */
  neq<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary("<>", other);
  }

  /**
   * Compares with `<`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The condition, which is NULL if either side is.
   */
  lt<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary("<", other);
  }

  /**
   * Compares with `<=`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The condition, which is NULL if either side is.
   */
  lte<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary("<=", other);
  }

  /**
   * Compares with `>`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The condition, which is NULL if either side is.
   */
  gt<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary(">", other);
  }

  /**
   * Compares with `>=`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The condition, which is NULL if either side is.
   */
  gte<Other extends Operand>(other: Other): Test<Value, Reads, Other> {
    return this.#binary(">=", other);
  }

  /**
   * Tests whether two values differ, with NULL as a value like any other.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The condition, which is never NULL.
   */
  isDistinctFrom<Other extends Operand>(other: Other): Expr<boolean, Reads | ReadsOf<Other>> {
    return this.#binary("is distinct from", other);
  }

  /**
   * Tests whether two values are equal, with NULL as a value like any other.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The condition, which is never NULL.
   */
  isNotDistinctFrom<Other extends Operand>(other: Other): Expr<boolean, Reads | ReadsOf<Other>> {
    return this.#binary("is not distinct from", other);
  }

  /**
   * Adds, as `+` does.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The sum.
   */
  add<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("+", other);
  }

  /**
   * Subtracts, as `-` does.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The difference.
   */
  sub<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("-", other);
  }

  /**
   * Multiplies, as `*` does.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The product.
   */
  mul<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("*", other);
  }

  /**
   * Divides, as `/` does.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The quotient. That of two integers is an integer.
   */
  div<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("/", other);
  }

  /**
   * Divides for the remainder, as `%` does.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The remainder, with the sign of this value.
   */
  mod<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("%", other);
  }

  /**
   * Combines two integers with `&`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The bits that are set in both.
   */
  bitwiseAnd<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("&", other);
  }

  /**
   * Combines two integers with `|`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The bits that are set in either.
   */
  bitwiseOr<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("|", other);
  }

  /**
   * Combines two integers with `^`.
   *
   * @param other An expression, or a plain value as a constant.
   * @returns The bits that are set in only one.
   */
  bitwiseXor<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("^", other);
  }

  /**
   * Shifts an integer's bits with `<<`.
   *
   * @param other The number of places.
   * @returns The shifted integer.
   */
  shiftLeft<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary("<<", other);
  }

  /**
   * Shifts an integer's bits with `>>`.
   *
   * @param other The number of places.
   * @returns The shifted integer.
   */
  shiftRight<Other extends Operand>(other: Other): Calculation<Value, Reads, Other> {
    return this.#binary(">>", other);
  }

  /**
   * Negates a number or an interval.
   *
   * @returns The value with the opposite sign.
   */
  neg(): Expr<Computed<Value>, Reads> {
    return new Expr({ kind: "unary", operator: "-", operand: this.item.expr });
  }

  /**
   * Joins strings, bytes or lists with `||`.
   *
   * @param other What follows this value.
   * @returns The two as one. Unlike the function `concat`, it is NULL if either string is.
   */
  concat<Other extends Operand>(other: Other): Expr<Untyped, Reads | ReadsOf<Other>> {
    return this.#binary("||", other);
  }

  /**
   * Combines conditions with `AND`.
   *
   * @param other Another condition.
   * @param more Further conditions.
   * @returns Whether all of them hold.
   */
  and<Other extends Operand, More extends readonly Operand[] = []>(
    other: Other,
    ...more: More
  ): Test<Value, Reads, Other | More[number]> {
    return new Expr({ kind: "and", operands: [this, other, ...more].map(operandNode) });
  }

  /**
   * Combines conditions with `OR`.
   *
   * @param other Another condition.
   * @param more Further conditions.
   * @returns Whether any of them holds.
   */
  or<Other extends Operand, More extends readonly Operand[] = []>(
    other: Other,
    ...more: More
  ): Test<Value, Reads, Other | More[number]> {
    return new Expr({ kind: "or", operands: [this, other, ...more].map(operandNode) });
  }

  /**
   * Negates any condition, as in `isIn(list).not()`.
   *
   * @returns The opposite condition. NULL stays NULL.
   */
  not(): Test<Value, Reads, never> {
    const { expr } = this.item;
    return new Expr(
      "negated" in expr ? { ...expr, negated: !expr.negated } : { kind: "unary", operator: "not", operand: expr },
    );
  }

  /**
   * Tests with `IS NULL`.
   *
   * @returns Whether the value is NULL.
   */
  isNull(): Expr<boolean, Reads> {
    return new Expr({ kind: "is", test: "null", operand: this.item.expr, negated: false });
  }

  /**
   * Tests with `IS NOT NULL`.
   *
   * @returns Whether there is a value.
   */
  isNotNull(): Expr<boolean, Reads> {
    return new Expr({ kind: "is", test: "null", operand: this.item.expr, negated: true });
  }

  /**
   * Tests with `IS TRUE`.
   *
   * @returns The condition, which is false for NULL.
   */
  isTrue(): Expr<boolean, Reads> {
    return new Expr({ kind: "is", test: "true", operand: this.item.expr, negated: false });
  }

  /**
   * Tests with `IS FALSE`.
   *
   * @returns The condition, which is false for NULL.
   */
  isFalse(): Expr<boolean, Reads> {
    return new Expr({ kind: "is", test: "false", operand: this.item.expr, negated: false });
  }

  /**
   * Tests with `IN`.
   *
   * @param values A list or set of values, or a frame of one column.
   * @returns Whether the value is among them. Where it is not and they include NULL, it is NULL.
   */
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

  /**
   * Compares with each row of a frame, as `ANY` does.
   *
   * @param operator One of `=`, `<>`, `<`, `<=`, `>` and `>=`.
   * @param rows A frame of one column.
   * @returns Whether the comparison holds with some row.
   */
  compareAny(operator: ast.ComparisonOperator, rows: Subquery): Expr<boolean | null, Reads> {
    return this.#quantified(operator, "any", rows);
  }

  /**
   * Compares with each row of a frame, as `ALL` does.
   *
   * @param operator One of `=`, `<>`, `<`, `<=`, `>` and `>=`.
   * @param rows A frame of one column.
   * @returns Whether the comparison holds with every row.
   */
  compareAll(operator: ast.ComparisonOperator, rows: Subquery): Expr<boolean | null, Reads> {
    return this.#quantified(operator, "all", rows);
  }

  /**
   * Tests with `BETWEEN`.
   *
   * @param low The least value that passes.
   * @param high The greatest value that passes.
   * @returns Whether the value lies in that range.
   */
  between<Low extends Operand, High extends Operand>(low: Low, high: High): Test<Value, Reads, Low | High> {
    const bounds = { low: operandNode(low), high: operandNode(high) };
    return new Expr({ kind: "between", operand: this.item.expr, ...bounds, negated: false });
  }

  /**
   * Matches text with `LIKE`.
   *
   * @param pattern A pattern in which `%` is any text and `_` any one character.
   * @param escape The character that makes the next one literal.
   * @returns Whether the whole text matches.
   */
  like<Pattern extends Operand>(pattern: Pattern, escape?: string): Test<Value, Reads, Pattern> {
    return this.#match("like", pattern, escape);
  }

  /**
   * Matches text with `ILIKE`, which ignores case.
   *
   * @param pattern A pattern in which `%` is any text and `_` any one character.
   * @param escape The character that makes the next one literal.
   * @returns Whether the whole text matches.
   */
  ilike<Pattern extends Operand>(pattern: Pattern, escape?: string): Test<Value, Reads, Pattern> {
    return this.#match("ilike", pattern, escape);
  }

  /**
   * Matches text with `SIMILAR TO`.
   *
   * @param pattern A regular expression in SQL's own form.
   * @param escape The character that makes the next one literal.
   * @returns Whether the text matches.
   */
  similarTo<Pattern extends Operand>(pattern: Pattern, escape?: string): Test<Value, Reads, Pattern> {
    return this.#match("similar to", pattern, escape);
  }

  /**
   * Converts with `CAST`. A value that does not convert is an error.
   *
   * @param type A SQL type such as `"DECIMAL(10, 2)"`, or an apache-arrow type.
   * @returns The value in that type.
   */
  cast<Spec extends TypeSpec>(type: Spec): Expr<JsValue<Spec> | NullOf<Value>, Reads> {
    return new Expr({ kind: "cast", operand: this.item.expr, type: typeNode(type), lenient: false });
  }

  /**
   * Converts with `TRY_CAST`.
   *
   * @param type A SQL type such as `"DECIMAL(10, 2)"`, or an apache-arrow type.
   * @returns The value in that type, or NULL if it does not convert.
   */
  tryCast<Spec extends TypeSpec>(type: Spec): Expr<JsValue<Spec> | null, Reads> {
    return new Expr({ kind: "cast", operand: this.item.expr, type: typeNode(type), lenient: true });
  }

  /**
   * Applies `AT TIME ZONE` to a timestamp.
   *
   * @param zone A name such as `Europe/Paris`, or an offset.
   * @returns The timestamp in that zone.
   */
  atTimeZone(zone: string): Expr<Date | NullOf<Value>, Reads> {
    return new Expr({ kind: "atTimeZone", operand: this.item.expr, zone: literalNode(zone) });
  }

  /**
   * Reads a part of a struct, a map or a list.
   *
   * @param key A member's name, a map's key, or a position counted from 1.
   * @returns The part.
   */
  get<Key extends Operand>(key: Key): Expr<Untyped, Reads | ReadsOf<Key>> {
    return new Expr({ kind: "element", operand: this.item.expr, index: operandNode(key) });
  }

  /**
   * Sorts from least to greatest.
   *
   * @param options Where NULLs go.
   * @returns A key for `sort` or `orderBy`.
   */
  asc(options: SortOptions = {}): SortExpr<Reads> {
    return this.#sorted(false, options);
  }

  /**
   * Sorts from greatest to least.
   *
   * @param options Where NULLs go.
   * @returns A key for `sort` or `orderBy`.
   */
  desc(options: SortOptions = {}): SortExpr<Reads> {
    return this.#sorted(true, options);
  }

  /**
   * Makes an aggregate take each value once.
   *
   * @returns The call with `DISTINCT`.
   */
  distinct(): Expr<Value, Reads, Name> {
    return this.#modified("distinct", () => ({ distinct: true }));
  }

  /**
   * Makes an aggregate take only the rows that meet a condition.
   *
   * @param condition An expression, or the name of a boolean column.
   * @returns The call with `FILTER`.
   */
  filter<Condition extends ColumnLike>(condition: Condition): Expr<Value, Reads | KeyReads<Condition>, Name> {
    const node = columnNode(condition);
    return this.#modified(
      "filter",
      ({ filter }) => ({ filter: filter ? { kind: "and", operands: [filter, node] } : node }),
    );
  }

  /**
   * Makes an aggregate such as `arrayAgg` take its rows in an order.
   *
   * @param keys Names or expressions, ascending unless they end in `desc()`.
   * @returns The call with `ORDER BY`.
   */
  orderBy<const Keys extends readonly SortKey[]>(...keys: Keys): Expr<Value, Reads | KeyReads<Keys>, Name> {
    return this.#modified("orderBy", () => ({ orderBy: orderItems(keys) }));
  }

  /**
   * `WITHIN GROUP (ORDER BY key)`, which supplies the first argument of an aggregate such as `percentileCont`.
   *
   * @param key The values, as a name or an expression, with any direction.
   * @returns The call with `WITHIN GROUP`.
   */
  withinGroup<const Key extends SortKey>(key: Key): Expr<Value, Reads | KeyReads<Key>, Name> {
    return this.#modified("withinGroup", () => ({ withinGroup: orderItems(key) }));
  }

  /**
   * Makes a function such as `lag` or `firstValue` skip NULLs.
   *
   * @returns The call with `IGNORE NULLS`.
   */
  ignoreNulls(): Expr<Value, Reads, Name> {
    return this.#modified("ignoreNulls", () => ({ nulls: "ignore" }));
  }

  /**
   * Computes a window function or an aggregate for each row, over that row's window.
   *
   * @param window The partitions, their order and the frame. By default, all the rows.
   * @returns The call with `OVER`.
   *
   * @example Keep a running total
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext, sum } from "quern";
   *
   * const sacks = new SessionContext().fromColumns({ kg: [25, 10, 5] });
   * const running = sum("kg").over({ orderBy: "kg", rows: [-Infinity, 0] });
   * assert.deepEqual((await sacks.withColumn("running", running).sort("kg").toColumns()).running, [5, 15, 40]);
   * ```
   */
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
  checkOptionNames(window, ["partitionBy", "orderBy", ...FRAME_UNITS, "exclude"], "window option");
  return {
    partitionBy: listOf(window.partitionBy).map(columnNode),
    orderBy: orderItems(window.orderBy),
    frame: frameSpec(window, operandNode),
  };
}
