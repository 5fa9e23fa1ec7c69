import { checkArityOfMethods, checkFlags } from "../common/arguments.ts";
import { ifLoaded, loadingAsNeeded } from "../common/deferred.ts";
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
import { buildTail } from "../plan/builder/positions.ts";
import type { SetOperationOptions } from "../plan/builder/set_operation.ts";
import { buildSummary } from "../plan/builder/summarize.ts";
import type { Plan } from "../plan/plan.ts";
import type { RunOptions } from "../session/execution.ts";
import { type ExplainOptions, explainQuery } from "../session/explanation.ts";
import { type Recipe, runFrame } from "../session/revisable_plan.ts";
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
import { join, joinAsof, type JoinAsofOptions, type JoinOptions } from "./join.ts";
import { loadActions } from "./load_actions.ts";
import { bindParameters } from "./parameters.ts";
import type { PivotOptions } from "./pivot.ts";
import { QueryResult } from "./query_result.ts";
import type * as rows from "./row_types.ts";
import type { ColumnName, JoinType, Selected, Selection } from "./row_types.ts";
import { dropNulls, rowCount, sample, type SampleOptions, valueCounts } from "./rows.ts";
import { combine, recurse } from "./set_operations.ts";
import { Step } from "./step.ts";
import { unpivot, type UnpivotOptions } from "./unpivot.ts";

/** A frame's groups, waiting for what to compute of each. */
export interface GroupedFrame<Row, Keys> {
  /**
   * Computes aggregates for each group.
   *
   * @param results Aggregates, or objects that name them.
   * @returns A row for each group: its keys, then these results.
   */
  agg<const Items extends readonly Selection<ColumnName<Row>>[]>(
    ...results: Items
  ): DataFrame<Selected<Row, Keys | Items>>;
}

/**
 * A query that has not been run. It never changes: each step gives a new frame, and reports a wrong name or type at
 * once. Where a column is expected, a string is its exact name.
 *
 * @example Filter, group and sort
 * ```ts
 * import assert from "node:assert/strict";
 * import { col, SessionContext, sum } from "quern";
 *
 * const ctx = new SessionContext();
 * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
 * const totals = sacks.filter(col("kg").gt(7)).groupBy("grain").agg({ kg: sum("kg") }).sort("grain");
 * assert.deepEqual(await totals.toArray(), [{ grain: "oats", kg: 10 }, { grain: "rye", kg: 25 }]);
 * ```
 */
export class DataFrame<Row = Untyped> extends QueryResult<Row> {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session, plan: Plan | undefined, recipe?: Recipe) {
    super(session, plan, recipe);
    this.#session = session;
  }

  /**
   * Gives the frame a row type that the compiler takes on trust. Without one, it becomes untyped.
   *
   * @returns The same query.
   */
  typed<Other = Untyped>(): DataFrame<Other> {
    const build = (): Plan => this.logicalPlan();
    return new DataFrame(this.#session, ifLoaded(build), { inputs: [this], build });
  }

  /**
   * Chooses and computes columns. Aggregates among them make one row.
   *
   * @param items Names, expressions, objects that name their values, or lists of these.
   * @returns A frame of only those columns.
   *
   * @example Keep one column and compute another
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
   * const first = sacks.select("grain", { grams: col("kg").mul(1000) }).limit(1);
   * assert.deepEqual(await first.toArray(), [{ grain: "rye", grams: 25000 }]);
   * ```
   */
  select<const Items extends readonly Selection<ColumnName<Row>>[]>(...items: Items): DataFrame<Selected<Row, Items>> {
    return this.#then((step) => select(step, items));
  }

  /**
   * Chooses and computes columns, with each item in SQL.
   *
   * @param texts Items of a select list, such as `"kg * 2 AS twice"` or `"* EXCLUDE (id)"`.
   * @returns A frame of only those columns.
   */
  selectExprs<Result = Untyped>(...texts: readonly OneOrMore<string>[]): DataFrame<Result> {
    return this.#then((step) => select(step, texts.flat().map((text) => parseExpr(this.#session, text))));
  }

  /**
   * Adds a column, or replaces the one of that name.
   *
   * @param name The column's exact name.
   * @param value An expression, or the name of a column to copy.
   * @returns The frame with that column.
   *
   * @example Add a column
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const sacks = new SessionContext().fromColumns({ kg: [25, 10, 5] });
   * assert.deepEqual((await sacks.withColumn("heavy", col("kg").gt(7)).toColumns()).heavy, [true, true, false]);
   * ```
   */
  withColumn<Name extends string, const Value extends ColumnLike<ColumnName<Row>>>(
    name: Name,
    value: Value,
  ): DataFrame<rows.Extended<Row, Record<Name, rows.ValueIn<Row, Value>>>> {
    return this.#then((step) => extend(step, [{ [identifier(name).text]: value }]));
  }

  /**
   * Adds or replaces several columns at once. Each reads the columns as they were before.
   *
   * @param items Expressions with aliases, or objects that name their values.
   * @returns The frame with those columns.
   */
  withColumns<const Items extends readonly Selection<ColumnName<Row>>[]>(
    ...items: Items
  ): DataFrame<rows.Extended<Row, Selected<Row, Items>>> {
    return this.#then((step) => extend(step, items));
  }

  /**
   * Adds the results of window functions as columns. They may stand in `select` and `withColumn` too.
   *
   * @param calls Calls that end in `over`, with aliases or in objects that name them.
   * @returns The frame with those columns.
   */
  window<const Items extends readonly Selection<ColumnName<Row>>[]>(
    ...calls: Items
  ): DataFrame<rows.Extended<Row, Selected<Row, Items>>> {
    return this.#then((step) => extend(step, calls));
  }

  /**
   * Gives a column another name.
   *
   * @param from The column's present name, or its `col`.
   * @param to Its new name, which no other column may have.
   * @returns The frame with the column renamed in place.
   */
  withColumnRenamed<From extends ColumnName<Row>, To extends string>(
    from: From | Expr<Untyped, Untyped, From>,
    to: To,
  ): DataFrame<rows.Renamed<Row, From, To>> {
    return this.#then((step) => rename(step, from, identifier(to).text));
  }

  /**
   * Leaves out some columns.
   *
   * @param columns Their names or `col`s. An unknown one is an error.
   * @returns A frame of the other columns.
   */
  dropColumns<Name extends ColumnName<Row>>(
    ...columns: readonly OneOrMore<Name | Expr<Untyped, Untyped, Name>>[]
  ): DataFrame<rows.Dropped<Row, Name>> {
    return this.#then((step) => drop(step, step.columns(columns)));
  }

  /**
   * Keeps the rows for which conditions are true. After an aggregate or a window, it is `HAVING` or `QUALIFY`.
   *
   * @param condition An expression, or the name of a boolean column.
   * @param more Further conditions, which must hold too.
   * @returns A frame of the rows that pass.
   *
   * @example Test two columns
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
   * assert.equal(await sacks.filter(col("grain").eq("rye"), col("kg").gt(7)).count(), 1);
   * ```
   */
  filter(condition: ColumnLike<ColumnName<Row>>, ...more: readonly ColumnLike<ColumnName<Row>>[]): DataFrame<Row> {
    return this.#then((step) =>
      [condition, ...more].reduce((input, each) => buildFilter(input, step.expr(each)), step.input)
    );
  }

  /**
   * Groups the rows, and computes aggregates for each group.
   *
   * @param keys What to group by. With an empty list, all the rows are one group.
   * @param results Aggregates, or an object that names them.
   * @returns A row for each group: its keys, then the results.
   */
  aggregate<
    const Keys extends Selection<ColumnName<Row>>,
    const Results extends Selection<ColumnName<Row>>,
  >(keys: Keys, results: Results): DataFrame<Selected<Row, Keys | Results>> {
    return this.#then((step) =>
      buildAggregate(step.context, step.input, step.grouping([keys]), step.outputs([results]))
    );
  }

  /**
   * Groups the rows, for `agg` to compute aggregates of.
   *
   * @param keys Names, expressions, or a `rollup`, `cube` or `groupingSets`.
   * @returns The groups.
   *
   * @example Count and add up
   * ```ts
   * import assert from "node:assert/strict";
   * import { count, SessionContext, sum } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
   * const totals = sacks.groupBy("grain").agg({ sacks: count(), kg: sum("kg") }).sort("grain");
   * assert.deepEqual(await totals.toColumns(), { grain: ["oats", "rye"], sacks: [1, 2], kg: [10, 30] });
   * ```
   */
  groupBy<const Keys extends readonly Selection<ColumnName<Row>>[]>(...keys: Keys): GroupedFrame<Row, Keys> {
    // A bad key is reported here, not by `agg`.
    ifLoaded(() => guarded(() => this.#step().grouping(keys)));
    return {
      agg: (...results) =>
        this.#then((step) => buildAggregate(step.context, step.input, step.grouping(keys), step.outputs(results))),
    };
  }

  /**
   * Counts the rows that have each value of a column. NULL is counted too.
   *
   * @param column The column's name.
   * @returns The column and `count`, with the most frequent value first.
   */
  valueCounts<Name extends ColumnName<Row>>(
    column: Name,
  ): DataFrame<rows.Extended<Selected<Row, Name>, { count: number }>> {
    return this.#then((step) => valueCounts(step, column));
  }

  /**
   * Makes a column for each value of another, as `PIVOT` does. It runs a query to find the values, and leaves out NULL.
   *
   * @param options `on` has the values, and `agg` names the function that aggregates `values` for each. `index` has the
   * keys of the result, which by default are all the other columns.
   * @returns A row for each group: its keys, then the new columns in the order of their names.
   *
   * @example Add up each grain in a column of its own
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const sacks = new SessionContext().fromColumns({ mill: [1, 1, 1], grain: ["rye", "oats", "rye"], kg: [25, 10, 5] });
   * const wide = await sacks.pivot({ on: "grain", values: "kg", agg: "sum" });
   * assert.deepEqual(await wide.toArray(), [{ mill: 1, oats: 10, rye: 30 }]);
   * ```
   */
  async pivot<On extends ColumnName<Row>, Values extends ColumnName<Row>, Index extends ColumnName<Row> = never>(
    options: PivotOptions<On, Values, Index>,
  ): Promise<DataFrame<rows.Pivoted<Row, On | Values, Index>>> {
    const { pivot } = await loadActions();
    return new DataFrame(
      this.#session,
      await pivot(this.#session, await loadingAsNeeded(() => this.logicalPlan()), options ?? {}),
    );
  }

  /**
   * Stacks columns into one, as `UNPIVOT INCLUDE NULLS` does.
   *
   * @param options `on` lists the columns. `name` and `value` name the two that take their place.
   * @returns For each row and each of those columns, a row: the other columns, then its name and its value.
   *
   * @example Make a row for each grain
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const wide = new SessionContext().fromRows([{ mill: 1, oats: 10, rye: 30 }]);
   * const long = wide.unpivot({ on: ["oats", "rye"], name: "grain", value: "kg" });
   * assert.deepEqual(await long.toColumns(), { mill: [1, 1], grain: ["oats", "rye"], kg: [10, 30] });
   * ```
   */
  unpivot<On extends ColumnName<Row>, Name extends string = "variable", Value extends string = "value">(
    options: UnpivotOptions<On, Name, Value>,
  ): DataFrame<rows.Unpivoted<Row, On, Name, Value>> {
    return this.#then((step) => unpivot(step, options ?? {}));
  }

  /**
   * Orders the rows. Those that tie keep the order that they had, such as that of an earlier `sort`.
   *
   * @param keys Names or expressions, ascending unless they end in `desc()`.
   * @returns The sorted frame.
   *
   * @example Sort by two keys
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
   * assert.deepEqual((await sacks.sort(col("grain").desc(), "kg").toColumns()).kg, [5, 25, 10]);
   * ```
   */
  sort(...keys: readonly OneOrMore<SortKey<ColumnName<Row>>>[]): DataFrame<Row> {
    return this.#then((step) => buildSort(step.input, step.sortKeys(keys), { keepsTies: true }));
  }

  /**
   * Keeps a range of the rows.
   *
   * @param count The most rows to keep, or `null` for all.
   * @param offset How many to skip first.
   * @returns A frame of those rows.
   */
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

  /**
   * Keeps the first rows.
   *
   * @param count The most rows to keep.
   * @returns A frame of those rows.
   */
  head(count: number = 5): DataFrame<Row> {
    return this.#then(({ input }) => buildLimit(input, { fetch: rowCount("head", count) }));
  }

  /**
   * Keeps the last rows. All the rows are read to find them.
   *
   * @param count The most rows to keep.
   * @returns A frame of those rows, in the order that they had.
   */
  tail(count: number = 5): DataFrame<Row> {
    return this.#then(({ context, input }) => buildTail(context, input, rowCount("tail", count)));
  }

  /**
   * Keeps rows at random, none of them twice.
   *
   * @param options `rows` is how many to keep. Or `fraction`, from 0 to 1, is each row's chance. With an integer `seed`,
   * the same rows in the same order always give the same sample.
   * @returns A frame of the rows that were drawn.
   *
   * @example Draw two rows
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const sacks = new SessionContext().fromColumns({ kg: [25, 10, 5] });
   * assert.equal(await sacks.sample({ rows: 2, seed: 1 }).count(), 2);
   * ```
   */
  sample(options: SampleOptions): DataFrame<Row> {
    return this.#then((step) => sample(step, options ?? {}));
  }

  /**
   * Removes the rows that have a NULL.
   *
   * @param columns The columns to look in. By default, all.
   * @returns A frame of the other rows.
   */
  dropNulls<Name extends ColumnName<Row> = ColumnName<Row>>(
    columns?: OneOrMore<Name>,
  ): DataFrame<rows.Filled<Row, Name>> {
    return this.#then((step) => dropNulls(step, columns));
  }

  /**
   * Removes repeated rows.
   *
   * @param keys What must agree for a row to be a repeat. By default, all the columns.
   * @returns The first row of each set that agrees, with all its columns.
   *
   * @example Keep one row for each key
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
   * assert.deepEqual((await sacks.distinct("grain").sort("kg").toColumns()).kg, [10, 25]);
   * ```
   */
  distinct(...keys: readonly OneOrMore<ColumnLike<ColumnName<Row>>>[]): DataFrame<Row> {
    const on = keys.flatMap((key) => listOf<ColumnLike<ColumnName<Row>>>(key));
    return on.length > 0 ? this.distinctOn(on) : this.#then(({ input }) => buildDistinct(input));
  }

  /**
   * Keeps the first row of each set that agrees in some keys, as SQL's `DISTINCT ON` does.
   *
   * @param keys What the rows of a set agree in.
   * @param items What to select. By default, all the columns.
   * @param order Which row is first. It must begin with the keys.
   * @returns A row for each set.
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
   *
   * @param right The other frame, or a function that builds it from the left row.
   * @param options `on` is a name, a condition, or a list of names, `[left, right]` pairs and conditions. `how` is the
   * kind of join, and `suffix` tells apart the names that both sides have.
   * @returns The left columns, then the right ones.
   *
   * @example Keep the rows that have no match
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
   * const prices = ctx.fromRows([{ grain: "rye", price: 2 }]);
   * const priced = sacks.join(prices, { on: "grain", how: "left" }).sort("kg");
   * assert.deepEqual((await priced.toColumns()).price, [2, null, 2]);
   * ```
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
    return this.#then((step) => join(step, right, options?.on, options ?? {}), [right]);
  }

  /**
   * Pairs each row with those of another frame for which some conditions hold.
   *
   * @param right The other frame, or a function that builds it from the left row.
   * @param conditions Expressions over the columns of both, which must all be true.
   * @param options The kind of join, and a suffix for the names that both sides have.
   * @returns The left columns, then the right ones.
   */
  joinOn<Right, How extends JoinType = "inner", Suffix extends string = never>(
    right: Subquery<DataFrame<Right>>,
    conditions: OneOrMore<rows.JoinCondition<Row, NoInfer<Right>>>,
    options: JoinOptions<How, Suffix> = {},
  ): DataFrame<rows.Joined<Row, Right, How, never, Suffix>> {
    checkOptionNames(options, ["how", "suffix"]);
    return this.#then((step) => join(step, right, conditions, options), [right]);
  }

  /**
   * Gives each row the latest row of `right` at or before it: `ASOF LEFT JOIN`. Rows with none are kept, with NULLs.
   * Neither frame need be sorted. A key that has one name on both sides is one column of the result, the left one.
   *
   * @param right The other frame.
   * @param options `on` is the column that orders the rows, and `by` those that must be equal. `direction: "forward"`
   * takes the first row at or after instead, and `suffix` tells apart the names that both sides have.
   * @returns The left columns, then the right ones.
   *
   * @example Find the price on the day of each delivery
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", day: 1 }, { grain: "rye", day: 4 }, { grain: "rye", day: 9 }]);
   * const prices = ctx.fromRows([{ grain: "rye", day: 2, price: 5 }, { grain: "rye", day: 9, price: 6 }]);
   * const priced = sacks.joinAsof(prices, { on: "day", by: "grain" }).sort("day");
   * assert.deepEqual((await priced.toColumns()).price, [null, 5, 6]);
   * ```
   */
  joinAsof<
    Right,
    const On extends rows.NamedJoinKey<Row, Right>,
    const By extends (ColumnName<Row> & ColumnName<Right>) | readonly rows.NamedJoinKey<Row, Right>[] = never,
    Suffix extends string = never,
  >(
    right: DataFrame<Right>,
    options: JoinAsofOptions<On, By, Suffix>,
  ): DataFrame<rows.Joined<Row, Right, "left", Extract<On, string> | rows.SharedKeys<By>, Suffix>> {
    return this.#then((step) => joinAsof(step, right, options ?? {}), [right]);
  }

  /**
   * Appends the rows of other frames, with columns matched by position: `UNION ALL`.
   *
   * @param others Frames with as many columns as this one.
   * @returns All the rows, under this frame's names.
   */
  union(...others: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine(others, { operator: "union", all: true });
  }

  /**
   * Appends the rows of other frames, with columns matched by position, and removes repeats: `UNION`.
   *
   * @param others Frames with as many columns as this one.
   * @returns Each different row once.
   */
  unionDistinct(...others: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine(others, { operator: "union" });
  }

  /**
   * Appends the rows of other frames, with columns matched by name.
   *
   * @param others Any frames.
   * @returns All the rows. A column that a frame lacks is NULL in its rows.
   */
  unionByName<Other>(...others: readonly DataFrame<Other>[]): DataFrame<rows.Merged<Row, Other>> {
    return this.#combine(others, { operator: "union", all: true, byName: true });
  }

  /**
   * Appends the rows of other frames, with columns matched by name, and removes repeats.
   *
   * @param others Any frames.
   * @returns Each different row once. A column that a frame lacks is NULL in its rows.
   */
  unionByNameDistinct<Other>(...others: readonly DataFrame<Other>[]): DataFrame<rows.Merged<Row, Other>> {
    return this.#combine(others, { operator: "union", byName: true });
  }

  /**
   * Keeps the rows that other frames have too: `INTERSECT ALL`.
   *
   * @param other A frame whose columns match by position.
   * @param more Further such frames.
   * @returns Each row as often as all the frames have it.
   */
  intersect(other: DataFrame, ...more: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine([other, ...more], { operator: "intersect", all: true });
  }

  /**
   * Keeps the rows that other frames have too, without repeats: `INTERSECT`.
   *
   * @param other A frame whose columns match by position.
   * @param more Further such frames.
   * @returns Each row that all the frames have, once.
   */
  intersectDistinct(other: DataFrame, ...more: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine([other, ...more], { operator: "intersect" });
  }

  /**
   * Removes one row for each like it in other frames: `EXCEPT ALL`.
   *
   * @param other A frame whose columns match by position.
   * @param more Further such frames.
   * @returns The rows that are left.
   */
  except(other: DataFrame, ...more: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine([other, ...more], { operator: "except", all: true });
  }

  /**
   * Removes the rows that other frames have, and repeats: `EXCEPT`.
   *
   * @param other A frame whose columns match by position.
   * @param more Further such frames.
   * @returns Each row that the others lack, once.
   */
  exceptDistinct(other: DataFrame, ...more: readonly DataFrame[]): DataFrame<Row> {
    return this.#combine([other, ...more], { operator: "except" });
  }

  /**
   * Derives rows from the rows last found, again and again until there are none: `WITH RECURSIVE`.
   *
   * @param next Builds the next rows from the last ones. It is called once.
   * @param options With `distinct`, a row that was found before is dropped, which ends a cycle.
   * @returns This frame's rows, then all that were derived.
   *
   * @example Double a number up to a bound
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const one = new SessionContext().fromRows([{ n: 1 }]);
   * const powers = one.recursive((last) => last.filter(col("n").lt(8)).select(col("n").mul(2)));
   * assert.deepEqual((await powers.toColumns()).n, [1, 2, 4, 8]);
   * ```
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

  /**
   * Flattens lists and structs.
   *
   * @param columns The names of list and struct columns.
   * @returns A row for each item of the lists, side by side, and a column for each member of the structs.
   */
  unnestColumns<Name extends ColumnName<Row>>(
    ...columns: readonly OneOrMore<Name>[]
  ): DataFrame<rows.Unnested<Row, Name>> {
    return this.#then((step) => buildUnnest(step.context, step.input, [...step.columns(columns)]));
  }

  /**
   * Puts a value of its own in place of NULL in each of some columns.
   *
   * @param values A value for each column's name. If the keys are all members of a struct column, the object is a value
   * for that column instead.
   * @returns The frame with those columns filled.
   *
   * @example Fill two columns
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const sacks = new SessionContext().fromRows([{ grain: null, kg: 25 }, { grain: "rye", kg: null }]);
   * assert.deepEqual(await sacks.fillNull({ grain: "?", kg: 0 }).toColumns(), { grain: ["?", "rye"], kg: [25, 0] });
   * ```
   */
  fillNull<Name extends ColumnName<Row>>(values: rows.Fillers<Name>): DataFrame<rows.Filled<Row, Name>>;
  /**
   * Puts one value in place of NULL.
   *
   * @param value The constant.
   * @param columns The columns, which must be able to hold it. By default, all of the value's kind that can.
   * @returns The frame with those columns filled.
   */
  fillNull<Name extends ColumnName<Row> = never>(
    value: NonNullable<Literal>,
    columns?: readonly Name[],
  ): DataFrame<rows.Filled<Row, Name>>;
  fillNull(value: unknown, columns?: readonly string[]): DataFrame {
    return this.#then((step) => fillNull(step, value, columns));
  }

  /**
   * Puts a number or NULL in place of NaN.
   *
   * @param value The replacement.
   * @param columns The columns. By default, all. Only those of floats can change.
   * @returns The frame with those columns filled.
   */
  fillNan(value: number | null, columns?: readonly ColumnName<Row>[]): DataFrame<Row> {
    return this.#then((step) => fillNan(step, value, columns));
  }

  /**
   * Puts the columns under a table name, so that `col(name, column)` tells them from another frame's.
   *
   * @param name The exact table name.
   * @returns The same rows under that name.
   */
  alias(name: string): DataFrame<Row> {
    return this.#then(({ input }) => buildAlias(input, identifier(name).text));
  }

  /**
   * Gives values to the parameters that are still open.
   *
   * @param params A list for `$1` and `$2`, or an object or `Map` for `$name`.
   * @returns The frame with those values in place.
   */
  withParamValues(params: SqlParameters): DataFrame<Row> {
    return this.#then(({ input }) => bindParameters(input, params));
  }

  /**
   * Shows how this query would run.
   *
   * @param options Whether to run and measure it, and whether to show each rule's effect.
   * @returns A row for each plan.
   */
  explain(options: ExplainOptions = {}): DataFrame<{ plan_type: string; plan: string }> {
    checkOptionNames(options, ["analyze", "verbose"]);
    checkFlags(options, "analyze", "verbose");
    return this.#then(({ input }) => explainQuery(this.#session, input, options));
  }

  /**
   * Runs the query for each column's count, NULL count, mean, standard deviation, minimum, maximum and median.
   *
   * @param options A signal that stops the run, and a callback for its progress.
   * @returns A frame with a row for each statistic.
   */
  async describe(options?: RunOptions): Promise<DataFrame> {
    const { describe } = await loadActions();
    return new DataFrame(
      this.#session,
      await runFrame(this, options, (plan) => describe(this.#session, plan, options)),
    );
  }

  /**
   * Profiles the columns, as `SUMMARIZE` does.
   *
   * @returns A row for each column: its type, extremes, mean, standard deviation, estimated quartiles and number of
   * different values, the number of rows, and the percentage that is NULL.
   */
  summarize(): DataFrame<rows.ColumnSummary> {
    return this.#then(({ context, input }) => buildSummary(context, input));
  }

  /**
   * Runs the query once, and keeps its rows in memory.
   *
   * @param options A signal that stops the run, and a callback for its progress.
   * @returns A frame that reads those rows.
   */
  async cache(options: RunOptions = {}): Promise<DataFrame<Row>> {
    const { cache } = await loadActions();
    return new DataFrame(this.#session, await runFrame(this, options, (plan) => cache(this.#session, plan, options)));
  }

  #step(): Step {
    return new Step(this.#session.planContext(), this.logicalPlan());
  }

  #then(next: (step: Step) => Plan, others: readonly object[] = []): DataFrame {
    const build = (): Plan => guarded(() => checkPlanSize(next(this.#step())));
    return new DataFrame(this.#session, ifLoaded(build), { inputs: [this, ...others], build });
  }

  #combine(others: readonly DataFrame[], options: SetOperationOptions): DataFrame {
    return this.#then(({ input }) => combine(input, others.flat(), options), others.flat());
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
  head: 1,
  tail: 1,
  dropNulls: 1,
  distinct: Infinity,
  distinctOn: 3,
  joinOn: 3,
  union: Infinity,
  unionDistinct: Infinity,
  unionByName: Infinity,
  unionByNameDistinct: Infinity,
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
