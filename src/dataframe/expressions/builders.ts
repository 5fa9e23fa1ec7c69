// The expressions that are not calls of functions.
import { checkArity, checkArityOfMethods } from "../../common/arguments.ts";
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

/** The column with exactly this name, dots and capitals included. With two names, the first is its table or alias. */
export function col<Name extends string>(name: Name): Expr<ColumnValue<Name>, Known<Name>, Name>;
export function col<Name extends string>(table: string, name: Name): Expr<Untyped, Known<Name>, Name>;
export function col(...parts: readonly string[]): Expr {
  checkArity("col", parts, 2);
  // `names.map(col)` and `Array.from(names, col)` pass an index too.
  const isQualified = parts[1] !== undefined && !Number.isInteger(parts[1]);
  return new Expr(isQualified ? nameNode(parts[0], parts[1]) : nameNode(parts[0]));
}

/** A constant. A whole number is a `BIGINT`, any other number a `DOUBLE`, and a `Date` a timestamp in UTC. */
export function lit<Value extends Literal>(value: Value): Expr<ValueOf<Value>, never> {
  checkArity("lit", arguments, 1);
  return new Expr(literalNode(value));
}

/** An interval, from text such as `"1 month 2 days"`. */
export function interval(text: string): Expr<string, never> {
  checkArity("interval", arguments, 1);
  return new Expr({ kind: "interval", value: literalNode(text), unit: null });
}

/** `$1` or `$name`, whose value `withParamValues` gives later. */
export function param(name: string | number): Expr<Untyped, never> {
  checkArity("param", arguments, 1);
  const text = typeof name === "number" ? String(name) : identifier(name).text;
  return new Expr({ kind: "parameter", name: text.replace(/^\$/, "") });
}

/** Whether all the conditions hold. With none, true. */
export function and<Args extends readonly Operand[]>(...conditions: Args): Expr<boolean | null, ReadsOf<Args[number]>> {
  return new Expr(conditions.length === 0 ? literalNode(true) : { kind: "and", operands: conditions.map(operandNode) });
}

/** Whether any of the conditions holds. With none, false. */
export function or<Args extends readonly Operand[]>(...conditions: Args): Expr<boolean | null, ReadsOf<Args[number]>> {
  return new Expr(conditions.length === 0 ? literalNode(false) : { kind: "or", operands: conditions.map(operandNode) });
}

/** The opposite of a condition. */
export function not<Condition extends Operand>(condition: Condition): Expr<boolean | null, ReadsOf<Condition>> {
  checkArity("not", arguments, 1);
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

  /** Adds a branch, for the rows that no earlier one takes. */
  when<Condition extends Operand, Then extends Operand>(
    condition: Condition,
    then: Then,
  ): CaseExpr<Value | ValueOf<Then>, Reads | ReadsOf<Condition | Then>> {
    return new CaseExpr([...this.#branches, { when: operandNode(condition), then: operandNode(then) }]);
  }

  /** The result where no condition holds. */
  otherwise<Else extends Operand>(value: Else): Expr<Value | ValueOf<Else>, Reads | ReadsOf<Else>> {
    return new Expr({ kind: "case", branches: this.#branches, otherwise: operandNode(value) });
  }
}

checkArityOfMethods<CaseExpr<Untyped, Untyped>, Expr>(CaseExpr.prototype, {});

/**
 * Begins a `CASE`.
 *
 * ```ts
 * import { col, when } from "./mod.ts";
 *
 * const size = when(col("kg").lt(10), "small").when(col("kg").lt(50), "medium").otherwise("large");
 * ```
 */
export function when<Condition extends Operand, Then extends Operand>(
  condition: Condition,
  then: Then,
): CaseExpr<ValueOf<Then>, ReadsOf<Condition | Then>> {
  checkArity("when", arguments, 2);
  return new CaseExpr<never, never>([]).when(condition, then);
}

/** Whether a frame has any row. */
export function exists(rows: Subquery): Expr<boolean, never> {
  checkArity("exists", arguments, 1);
  return new Expr({ kind: "exists", query: queryOf(rows) });
}

/** The one value of a frame of one column. It is NULL if there is no row, and an error if there are more. */
export function scalarSubquery(rows: Subquery): Expr<Untyped, never> {
  checkArity("scalarSubquery", arguments, 1);
  return new Expr({ kind: "subquery", query: queryOf(rows) });
}

/** In a selection: a row for each item of a list, or a column for each member of a struct. */
export function unnest<Nested extends Operand>(nested: Nested): Expr<Untyped, ReadsOf<Nested>> {
  checkArity("unnest", arguments, 1);
  return call("unnest", nested);
}

/** Keys, each of which may be a list that counts as one. */
type Keys = readonly OneOrMore<ColumnLike>[];

/** As a key of `groupBy`: groups by all of the keys, then by all but the last, and so on down to none. */
export function rollup<const Given extends Keys>(...keys: Given): Expr<Untyped, KeyReads<Given>> {
  return grouping("rollup", keys);
}

/** As a key of `groupBy`: groups by every subset of the keys. */
export function cube<const Given extends Keys>(...keys: Given): Expr<Untyped, KeyReads<Given>> {
  return grouping("cube", keys);
}

/** As a key of `groupBy`: groups by each of the lists of keys. */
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
