import { checkArityOfMethods, checkFlags } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { guarded } from "../common/public_error.ts";
import {
  buildAggregate,
  buildAlias,
  buildDistinct,
  buildDistinctOn,
  buildFilter,
  buildLimit,
  buildSort,
  buildUnnest,
  checkPlanSize,
  outputsOf,
} from "../plan/builder/mod.ts";
import type { SetOperationOptions } from "../plan/builder/set_operation.ts";
import type { Plan } from "../plan/plan.ts";
import type { RunOptions } from "../session/execution.ts";
import { type ExplainOptions, explainQuery } from "../session/explanation.ts";
import type { Session } from "../session/session.ts";
import type { Untyped } from "../values/js_types.ts";
import type { SqlParameters } from "../values/parameters.ts";
import { drop, extend, fillNan, fillNull, rename, select } from "./columns.ts";
import { lit } from "./expressions/builders.ts";
import type { Expr } from "./expressions/expr.ts";
import type { Subquery } from "./expressions/frame_query.ts";
import { parseExpr } from "./expressions/parse.ts";
import { identifier, listOf } from "./expressions/syntax.ts";
import type { ColumnLike, Literal, OneOrMore, SortKey } from "./expressions/types.ts";
import { join, type JoinOptions } from "./join.ts";
import { loadActions } from "./load_actions.ts";
import { bindParameters } from "./parameters.ts";
import { QueryResult } from "./query_result.ts";
import type * as rows from "./row_types.ts";
import type { ColumnName, JoinType, Selected, Selection } from "./row_types.ts";
import { combine, recurse } from "./set_operations.ts";
import { Step } from "./step.ts";

/** A frame's groups, waiting for what to compute of each. */
export interface GroupedFrame<Row, Keys> {
  /** A row for each group: its keys, then these results. */
  agg<const Items extends readonly Selection<ColumnName<Row>>[]>(
    ...results: Items
  ): DataFrame<Selected<Row, Keys | Items>>;
}

/**
 * A query that has not been run. It never changes: each step gives a new frame, and reports a wrong name or type at
 * once. Where a column is expected, a string is its exact name.
 *
 * ```ts
 * import { col, SessionContext, sum } from "./mod.ts";
 *
 * const sacks = new SessionContext().fromRows([{ grain: "rye", kg: 25 }, { grain: "rye", kg: 5 }]);
 * const totals = await sacks.groupBy("grain").agg({ kg: sum(col("kg")) }).toArray();
 * ```
 */
export class DataFrame<Row = Untyped> extends QueryResult<Row> {
  readonly #session: Session;

  /** Get one from a `SessionContext`. */
  constructor(session: Session, plan: Plan) {
    super(session, plan);
    this.#session = session;
  }

  /** The same frame, with a row type that the compiler takes on trust. Without one, it is untyped. */
  typed<Other = Untyped>(): DataFrame<Other> {
    return new DataFrame(this.#session, this.logicalPlan());
  }

  /** These columns and expressions. An object names each of its values. */
  select<const Items extends readonly Selection<ColumnName<Row>>[]>(...items: Items): DataFrame<Selected<Row, Items>> {
    return this.#then((step) => select(step, items));
  }

  /** As `select`, with each item in SQL: `"kg * 2 AS twice"`, `"* EXCLUDE (id)"`. */
  selectExprs<Result = Untyped>(...texts: readonly OneOrMore<string>[]): DataFrame<Result> {
    return this.#then((step) => select(step, texts.flat().map((text) => parseExpr(this.#session, text))));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<Name extends string, const Value extends ColumnLike<ColumnName<Row>>>(
    name: Name,
    value: Value,
  ): DataFrame<rows.Extended<Row, Record<Name, rows.ValueIn<Row, Value>>>> {
    return this.#then((step) => extend(step, [{ [identifier(name).text]: value }]));
  }

  /** As `withColumn`, for several at once. Each reads the columns as they were before. */
  withColumns<const Items extends readonly Selection<ColumnName<Row>>[]>(
    ...items: Items
  ): DataFrame<rows.Extended<Row, Selected<Row, Items>>> {
    return this.#then((step) => extend(step, items));
  }

  /** Adds the results of window functions as columns. They may stand in `select` and `withColumn` too. */
  window<const Items extends readonly Selection<ColumnName<Row>>[]>(
    ...calls: Items
  ): DataFrame<rows.Extended<Row, Selected<Row, Items>>> {
    return this.#then((step) => extend(step, calls));
  }

  /** Gives a column another name. */
  withColumnRenamed<From extends ColumnName<Row>, To extends string>(
    from: From | Expr<Untyped, Untyped, From>,
    to: To,
  ): DataFrame<rows.Renamed<Row, From, To>> {
    return this.#then((step) => rename(step, from, identifier(to).text));
  }

  /** Leaves out some columns. */
  dropColumns<Name extends ColumnName<Row>>(
    ...columns: readonly OneOrMore<Name | Expr<Untyped, Untyped, Name>>[]
  ): DataFrame<rows.Dropped<Row, Name>> {
    return this.#then((step) => drop(step, step.columns(columns)));
  }

  /** The rows for which a condition is true. */
  filter(condition: ColumnLike<ColumnName<Row>>, ...more: readonly ColumnLike<ColumnName<Row>>[]): DataFrame<Row> {
    return this.#then((step) =>
      [condition, ...more].reduce((input, each) => buildFilter(input, step.expr(each)), step.input)
    );
  }

  /** A row for each group: its keys, then the results. With no keys, all the rows are one group. */
  aggregate<
    const Keys extends Selection<ColumnName<Row>>,
    const Results extends Selection<ColumnName<Row>>,
  >(keys: Keys, results: Results): DataFrame<Selected<Row, Keys | Results>> {
    return this.#then((step) =>
      buildAggregate(step.context, step.input, step.grouping([keys]), step.outputs([results]))
    );
  }

  /** As `aggregate`, in two steps: `groupBy("grain").agg({ sacks: count() })`. */
  groupBy<const Keys extends readonly Selection<ColumnName<Row>>[]>(...keys: Keys): GroupedFrame<Row, Keys> {
    const by = guarded(() => this.#step().grouping(keys));
    return {
      agg: (...results) => this.#then((step) => buildAggregate(step.context, step.input, by, step.outputs(results))),
    };
  }

  /** The rows in order. Those that tie keep the order that they had. */
  sort(...keys: readonly OneOrMore<SortKey<ColumnName<Row>>>[]): DataFrame<Row> {
    return this.#then((step) => buildSort(step.input, step.sortKeys(keys), { keepsTies: true }));
  }

  /** At most `count` rows, after the first `offset`. A `count` of `null` means all. */
  limit(count: number | null, offset?: number): DataFrame<Row> {
    if (count === undefined) throw new QuernError("config", "limit needs a number of rows, or null for all");
    return this.#then((step) => {
      const fetch = count === null ? undefined : step.expr(lit(count));
      return buildLimit(step.input, {
        fetch,
        skip: offset === undefined || offset === 0 ? undefined : step.expr(lit(offset)),
      });
    });
  }

  /** Each different row once. */
  distinct(...keys: readonly OneOrMore<ColumnLike<ColumnName<Row>>>[]): DataFrame<Row> {
    const on = keys.flatMap((key) => listOf<ColumnLike<ColumnName<Row>>>(key));
    return on.length > 0 ? this.distinctOn(on) : this.#then(({ input }) => buildDistinct(input));
  }

  /**
   * The first row of each set that agrees in `keys`, as SQL's `DISTINCT ON`. `order` says which is first, and must
   * begin with the keys. Without `items`, all the columns are kept.
   */
  distinctOn<const Items extends Selection<ColumnName<Row>> | undefined = undefined>(
    keys: OneOrMore<ColumnLike<ColumnName<Row>>>,
    items?: Items,
    order?: OneOrMore<SortKey<ColumnName<Row>>>,
  ): DataFrame<Items extends undefined ? Row : Selected<Row, Items>> {
    return this.#then((step) => {
      const outputs = items === undefined ? outputsOf(step.input.schema) : step.outputs([items]);
      const on = listOf(keys).map((key) => step.expr(key));
      return buildDistinctOn(step.context, step.input, on, outputs, step.sortKeys(listOf(order)));
    });
  }

  /**
   * Pairs each row with those of `right` that match it. A key that has one name on both sides is one column of the
   * result. Where `right` is a function, the frame that it builds may read the left row, as with `LATERAL`.
   */
  join<
    Right,
    const On extends rows.JoinKeys<Row, Right> = never,
    How extends JoinType = "inner",
    Suffix extends string = never,
  >(
    right: Subquery<DataFrame<Right>>,
    options: JoinOptions<How, Suffix> & { readonly on?: On },
  ): DataFrame<rows.Joined<Row, Right, How, rows.SharedKeys<On>, Suffix>> {
    return this.#then((step) => join(step, right, options?.on, options ?? {}));
  }

  /** As `join`, where all of the conditions hold. */
  joinOn<Right, How extends JoinType = "inner", Suffix extends string = never>(
    right: Subquery<DataFrame<Right>>,
    conditions: OneOrMore<rows.JoinCondition<Row, NoInfer<Right>>>,
    options: JoinOptions<How, Suffix> = {},
  ): DataFrame<rows.Joined<Row, Right, How, never, Suffix>> {
    checkOptionNames(options, ["how", "suffix"]);
    return this.#then((step) => join(step, right, conditions, options));
  }

  /** The rows of all the frames, with columns matched by position: `UNION ALL`. */
  union(...others: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine(others, { operator: "union", all: true });
  }

  /** As `union`, with each different row once. */
  unionDistinct(...others: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine(others, { operator: "union" });
  }

  /** As `union`, with columns matched by name. One that a frame lacks is NULL in its rows. */
  unionByName<Other>(...others: readonly DataFrame<Other>[]): DataFrame<rows.Merged<Row, Other>> {
    return this.#combine(others, { operator: "union", all: true, byName: true });
  }

  /** The rows that both frames have, as often as both have them: `INTERSECT ALL`. */
  intersect(other: DataFrame, ...more: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine([other, ...more], { operator: "intersect", all: true });
  }

  /** Each row that both frames have, once. */
  intersectDistinct(other: DataFrame, ...more: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine([other, ...more], { operator: "intersect" });
  }

  /** The rows that are left when each of the other frame's has cancelled one like it: `EXCEPT ALL`. */
  except(other: DataFrame, ...more: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine([other, ...more], { operator: "except", all: true });
  }

  /** Each row that the other frame lacks, once. */
  exceptDistinct(other: DataFrame, ...more: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine([other, ...more], { operator: "except" });
  }

  /**
   * These rows, then those that `next` derives from the rows last found, until it finds none: `WITH RECURSIVE`. With
   * `distinct`, a row that was found before is dropped, which ends a cycle.
   */
  recursive(
    next: (lastRows: DataFrame<Row>) => DataFrame,
    options: { readonly distinct?: boolean } = {},
  ): DataFrame<Row> {
    checkOptionNames(options, ["distinct"]);
    checkFlags(options, "distinct");
    if (typeof next !== "function") {
      throw new QuernError("config", "recursive takes a function from a frame to a frame");
    }
    return this.#then(({ input }) =>
      recurse(input, (last) => next(new DataFrame(this.#session, last)), !options.distinct)
    );
  }

  /** A row for each item of these lists, side by side, and a column for each member of these structs. */
  unnestColumns<Name extends ColumnName<Row>>(
    ...columns: readonly OneOrMore<Name>[]
  ): DataFrame<rows.Unnested<Row, Name>> {
    return this.#then((step) => buildUnnest(step.context, step.input, [...step.columns(columns)]));
  }

  /** Puts a value in place of NULL, in the columns named, or else in all of the value's kind that can hold it. */
  fillNull<Name extends ColumnName<Row>>(values: rows.Fillers<Name>): DataFrame<rows.Filled<Row, Name>>;
  fillNull<Name extends ColumnName<Row> = never>(
    value: NonNullable<Literal>,
    columns?: readonly Name[],
  ): DataFrame<rows.Filled<Row, Name>>;
  fillNull(value: unknown, columns?: readonly string[]): DataFrame {
    return this.#then((step) => fillNull(step, value, columns));
  }

  /** Puts a number or NULL in place of NaN, in the columns named or else in all. */
  fillNan(value: number | null, columns?: readonly ColumnName<Row>[]): DataFrame<Row> {
    return this.#then((step) => fillNan(step, value, columns));
  }

  /** Puts the columns under a table name, so that `col(name, column)` tells them from another frame's. */
  alias(name: string): DataFrame<Row> {
    return this.#then(({ input }) => buildAlias(input, identifier(name).text));
  }

  /** Gives values to the parameters that are still open. */
  withParamValues(params: SqlParameters): DataFrame<Row> {
    return this.#then(({ input }) => bindParameters(input, params));
  }

  /** The plans of this query, as rows. */
  explain(options: ExplainOptions = {}): DataFrame<{ plan_type: string; plan: string }> {
    checkOptionNames(options, ["analyze", "verbose"]);
    checkFlags(options, "analyze", "verbose");
    return this.#then(({ input }) => explainQuery(this.#session, input, options));
  }

  /** Runs the query for each column's count, NULL count, mean, standard deviation, minimum, maximum and median. */
  async describe(options?: RunOptions): Promise<DataFrame> {
    const { describe } = await loadActions();
    return new DataFrame(this.#session, await describe(this.#session, this.logicalPlan(), options));
  }

  /** Runs the query once, and gives a frame of its rows in memory. */
  async cache(options: RunOptions = {}): Promise<DataFrame<Row>> {
    const { cache } = await loadActions();
    return new DataFrame(this.#session, await cache(this.#session, this.logicalPlan(), options));
  }

  #step(): Step {
    return new Step(this.#session.planContext(), this.logicalPlan());
  }

  #then(build: (step: Step) => Plan): DataFrame {
    return new DataFrame(this.#session, guarded(() => checkPlanSize(build(this.#step()))));
  }

  #combine(others: readonly DataFrame[], options: SetOperationOptions): DataFrame {
    return this.#then(({ input }) => combine(input, others.flat(), options));
  }
}

checkArityOfMethods<DataFrame, QueryResult<Untyped>>(DataFrame.prototype, {
  select: Infinity,
  selectExprs: Infinity,
  withColumns: Infinity,
  window: Infinity,
  dropColumns: Infinity,
  filter: Infinity,
  groupBy: Infinity,
  sort: Infinity,
  limit: 2,
  distinct: Infinity,
  distinctOn: 3,
  joinOn: 3,
  union: Infinity,
  unionDistinct: Infinity,
  unionByName: Infinity,
  intersect: Infinity,
  intersectDistinct: Infinity,
  except: Infinity,
  exceptDistinct: Infinity,
  recursive: 2,
  unnestColumns: Infinity,
  fillNull: 2,
  fillNan: 2,
  explain: 1,
  describe: 1,
  cache: 1,
});
