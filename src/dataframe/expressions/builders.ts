// The expressions that are not calls of functions.
import { checkArity, checkArityOfMethods, checkOneArgument } from "../../common/arguments.ts";
import { QuernError } from "../../common/errors.ts";
import type * as ast from "../../sql/ast.ts";
import type { Untyped } from "../../values/js_types.ts";
import { call } from "./call.ts";
import { columnNode, Expr, operandNode } from "./expr.ts";
import { queryOf, type Subquery } from "./frame_query.ts";
import { identifier, listOf, literalNode, nameNode } from "./syntax.ts";
import type {
  ColumnLike,
  ColumnValue,
  KeyReads,
  Known,
  Literal,
  OneOrMore,
  Operand,
  ReadsOf,
  ValueOf,
} from "./types.ts";

/**
 * Reads a column.
 *
 * @param name Its exact name, dots and capitals included.
 * @returns An expression for the column.
 *
 * @example Compute from a column
 * ```ts
 * import assert from "node:assert/strict";
 * import { col, SessionContext } from "quern";
 *
 * const sacks = new SessionContext().fromColumns({ kg: [25, 10, 5] });
 * assert.deepEqual(await sacks.select({ twice: col("kg").mul(2) }).toColumns(), { twice: [50, 20, 10] });
 * ```
 */
export function col<Name extends string>(name: Name): Expr<ColumnValue<Name>, Known<Name>, Name>;
/**
 * Reads a column of one table among several.
 *
 * @param table The exact name or alias of the table.
 * @param name The exact name of the column.
 * @returns An expression for the column.
 */
export function col<Name extends string>(table: string, name: Name): Expr<Untyped, Known<Name>, Name>;
export function col(...parts: readonly string[]): Expr {
  checkArity("col", parts, 2);
  // `names.map(col)` and `Array.from(names, col)` pass an index too.
  const isQualified = parts[1] !== undefined && !Number.isInteger(parts[1]);
  return new Expr(isQualified ? nameNode(parts[0], parts[1]) : nameNode(parts[0]));
}

/**
 * Makes a constant. A whole number is a `BIGINT`, any other number a `DOUBLE`, and a `Date` a timestamp in UTC.
 *
 * @param value Any value that a row can hold, or `null`.
 * @returns An expression for the constant.
 */
export function lit<Value extends Literal>(value: Value): Expr<ValueOf<Value>, never> {
  checkOneArgument("lit", arguments);
  return new Expr(literalNode(value));
}

/**
 * Makes a constant interval.
 *
 * @param text Its length, such as `"1 month 2 days"`.
 * @returns An expression for the interval.
 */
export function interval(text: string): Expr<string, never> {
  checkOneArgument("interval", arguments);
  return new Expr({ kind: "interval", value: literalNode(text), unit: null });
}

/**
 * Makes a parameter, whose value `withParamValues` gives later.
 *
 * @param name A position from 1, or a name.
 * @returns An expression for `$1` or `$name`.
 */
export function param(name: string | number): Expr<Untyped, never> {
  checkOneArgument("param", arguments);
  const text = typeof name === "number" ? String(name) : identifier(name).text;
  return new Expr({ kind: "parameter", name: text.replace(/^\$/, "") });
}

/**
 * Combines conditions with `AND`.
 *
 * @param conditions Any number of them.
 * @returns Whether all of them hold. With none, true.
 */
export function and<Args extends readonly Operand[]>(...conditions: Args): Expr<boolean | null, ReadsOf<Args[number]>> {
  return new Expr(conditions.length === 0 ? literalNode(true) : { kind: "and", operands: conditions.map(operandNode) });
}

/**
 * Combines conditions with `OR`.
 *
 * @param conditions Any number of them.
 * @returns Whether any of them holds. With none, false.
 */
export function or<Args extends readonly Operand[]>(...conditions: Args): Expr<boolean | null, ReadsOf<Args[number]>> {
  return new Expr(conditions.length === 0 ? literalNode(false) : { kind: "or", operands: conditions.map(operandNode) });
}

/**
 * Negates a condition.
 *
 * @param condition An expression or a boolean.
 * @returns The opposite condition. NULL stays NULL.
 */
export function not<Condition extends Operand>(condition: Condition): Expr<boolean | null, ReadsOf<Condition>> {
  checkOneArgument("not", arguments);
  return new Expr(operandNode(condition)).not() as Expr;
}

/** `CASE`, so far. As it stands, it is NULL where no condition holds. */
export class CaseExpr<Value, Reads extends string> extends Expr<Value | null, Reads> {
  readonly #branches: ast.CaseNode["branches"];

  /** @internal */
  constructor(branches: ast.CaseNode["branches"]) {
    super({ kind: "case", branches });
    this.#branches = branches;
  }

  /**
   * Adds a branch, for the rows that no earlier one takes.
   *
   * @param condition The branch's test.
   * @param then The result where it holds.
   * @returns The `CASE` with that branch.
   */
  when<Condition extends Operand, Then extends Operand>(
    condition: Condition,
    then: Then,
  ): CaseExpr<Value | ValueOf<Then>, Reads | ReadsOf<Condition | Then>> {
    return new CaseExpr([...this.#branches, { when: operandNode(condition), then: operandNode(then) }]);
  }

  /**
   * Ends the `CASE` with `ELSE`.
   *
   * @param value The result where no condition holds.
   * @returns The whole expression.
   */
  otherwise<Else extends Operand>(value: Else): Expr<Value | ValueOf<Else>, Reads | ReadsOf<Else>> {
    return new Expr({ kind: "case", branches: this.#branches, otherwise: operandNode(value) });
  }
}

checkArityOfMethods<CaseExpr<Untyped, Untyped>, Expr>(CaseExpr.prototype, {});

/**
 * Begins a `CASE`.
 *
 * @param condition The test of the first branch.
 * @param then The result where it holds.
 * @returns The `CASE`, to which `when` and `otherwise` add.
 *
 * @example Label ranges
 * ```ts
 * import assert from "node:assert/strict";
 * import { col, SessionContext, when } from "quern";
 *
 * const sacks = new SessionContext().fromColumns({ kg: [25, 10, 5] });
 * const size = when(col("kg").lt(10), "small").when(col("kg").lt(20), "medium").otherwise("large");
 * assert.deepEqual(await sacks.select({ size }).toColumns(), { size: ["large", "medium", "small"] });
 * ```
 */
export function when<Condition extends Operand, Then extends Operand>(
  condition: Condition,
  then: Then,
): CaseExpr<ValueOf<Then>, ReadsOf<Condition | Then>> {
  checkArity("when", arguments, 2);
  return new CaseExpr<never, never>([]).when(condition, then);
}

/**
 * Tests a subquery with `EXISTS`.
 *
 * @param rows A frame, or a function that builds one from the enclosing frame's columns.
 * @returns Whether it has any row.
 */
export function exists(rows: Subquery): Expr<boolean, never> {
  checkOneArgument("exists", arguments);
  return new Expr({ kind: "exists", query: queryOf(rows) });
}

/**
 * Uses a subquery as a value. More than one row is an error.
 *
 * @param rows A frame of one column, or a function that builds one from the enclosing frame's columns.
 * @returns Its one value, or NULL if it has no row.
 *
 * @example Compare with an average
 * ```ts
 * import assert from "node:assert/strict";
 * import { avg, col, scalarSubquery, SessionContext } from "quern";
 *
 * const sacks = new SessionContext().fromColumns({ kg: [25, 10, 5] });
 * assert.deepEqual(await sacks.filter(col("kg").gt(scalarSubquery(sacks.select(avg("kg"))))).toArray(), [{ kg: 25 }]);
 * ```
 */
export function scalarSubquery(rows: Subquery): Expr<Untyped, never> {
  checkOneArgument("scalarSubquery", arguments);
  return new Expr({ kind: "subquery", query: queryOf(rows) });
}

/**
 * Flattens a value in a selection.
 *
 * @param nested A list or a struct.
 * @returns An expression that makes a row for each item, or a column for each member.
 */
export function unnest<Nested extends Operand>(nested: Nested): Expr<Untyped, ReadsOf<Nested>> {
  checkOneArgument("unnest", arguments);
  return call("unnest", nested);
}

/** Keys, each of which may be a list that counts as one. */
type Keys = readonly OneOrMore<ColumnLike>[];

/**
 * Groups by all of some keys, then by all but the last, and so on down to none.
 *
 * @param keys Names or expressions. A list counts as one key.
 * @returns A key for `groupBy`.
 */
export function rollup<const Given extends Keys>(...keys: Given): Expr<Untyped, KeyReads<Given>> {
  return grouping("rollup", keys);
}

/**
 * Groups by every subset of some keys.
 *
 * @param keys Names or expressions. A list counts as one key.
 * @returns A key for `groupBy`.
 */
export function cube<const Given extends Keys>(...keys: Given): Expr<Untyped, KeyReads<Given>> {
  return grouping("cube", keys);
}

/**
 * Groups by each of several lists of keys.
 *
 * @param sets The lists, of names or expressions.
 * @returns A key for `groupBy`.
 */
export function groupingSets<const Given extends Keys>(...sets: Given): Expr<Untyped, KeyReads<Given>> {
  return grouping("sets", sets);
}

function grouping(form: ast.GroupingNode["form"], keys: Keys): Expr {
  if (keys.flat().some((key) => key instanceof Expr && key.item.alias)) {
    throw new QuernError("plan", "A subtotalled key cannot have an alias", { hint: "Add it with withColumn first." });
  }
  const items = keys.map((key): ast.TupleNode => ({ kind: "tuple", items: listOf(key).map(columnNode) }));
  return new Expr({ kind: "grouping", form, items });
}
