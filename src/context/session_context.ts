import { checkArity, checkArityOfMethods, checkObject, checkText } from "../common/arguments.ts";
import { ifLoaded } from "../common/deferred.ts";
import { QuernError } from "../common/errors.ts";
import { guarded } from "../common/public_error.ts";
import type { Settings } from "../common/settings.ts";
import { DataFrame } from "../dataframe/dataframe.ts";
import { type ColumnFunction, columnFunction, type SqlFunction, sqlFunction } from "../dataframe/expressions/call.ts";
import type { Expr } from "../dataframe/expressions/expr.ts";
import { parseExpr } from "../dataframe/expressions/parse.ts";
import type { Operand } from "../dataframe/expressions/types.ts";
import { functionPlan } from "../dataframe/table_function.ts";
import { loadThreads, type ThreadStatus } from "../exec/mod.ts";
import { aggregateFunction, type AggregateUdf } from "../extensions/aggregate.ts";
import { scalarFunction, type ScalarUdf } from "../extensions/scalar.ts";
import { tableFunction, type TableUdf } from "../extensions/table_function.ts";
import { type TableLike, toTable } from "../extensions/table_like.ts";
import { windowFunction, type WindowUdf } from "../extensions/window.ts";
import type { ArrowOptions } from "../formats/arrow/user_options.ts";
import type { AvroOptions } from "../formats/avro/user_options.ts";
import type { ExcelOptions } from "../formats/excel/user_options.ts";
import type { ParquetReadOptions } from "../formats/parquet/user_options.ts";
import type { CsvOptions, JsonOptions } from "../formats/text/user_options.ts";
import type { FileSystem } from "../fs/file_system.ts";
import type { SqlFunction as Definition } from "../functions/function.ts";
import type { OptimizerRule } from "../optimizer/mod.ts";
import { buildScan, UNNAMED_TABLE } from "../plan/builder/relation.ts";
import { isQuery, type LogicalPlan } from "../plan/command.ts";
import type { Plan } from "../plan/plan.ts";
import type { TableSource } from "../plan/table_source.ts";
import { attach, type AttachOptions, detach, type RemoteDatabase } from "../session/attach.ts";
import type { CatalogProvider } from "../session/catalogs.ts";
import type { SessionOptions } from "../session/configuration.ts";
import { type RunOptions, withExecution } from "../session/execution.ts";
import { type FileOptions, type ListingOptions, openFiles, type Paths, withFormat } from "../session/file_tables.ts";
import { parseTableName, resolveName } from "../session/find_table.ts";
import { loadExtras } from "../session/load_extras.ts";
import { planTable } from "../session/planning.ts";
import { Session } from "../session/session.ts";
import type { SqlFragment } from "../session/sql_tag.ts";
import { runPlan, runSql, type SqlOptions } from "../session/statements.ts";
import { qualify } from "../sql/commands/context.ts";
import type { Dialect } from "../sql/dialect.ts";
import type { JsValue, RowOfColumns, Stored, Untyped } from "../values/js_types.ts";
import { literalOf } from "../values/literal_of.ts";
import type { RowSource } from "../values/row_stream.ts";
import { type ArrowData, arrowSource, columnsSource, type DataOptions, rowsSource } from "../values/sources.ts";
import { type ValueOptions, valueOptionsOf } from "../values/to_js.ts";
import type { TypeSpec } from "../values/type_spec.ts";
import { SessionState } from "./session_state.ts";

/** Makes calls of a user's function, for frames. */
export type UdfCall<Returns extends TypeSpec> = SqlFunction<Operand[], JsValue<Returns> | null>;

/** As `UdfCall`, for an aggregate or a window function, whose first argument may be a column's name. */
export type ColumnUdfCall<Returns extends TypeSpec> = ColumnFunction<Operand[], JsValue<Returns> | null>;

/** Node 20 has `await using` only through a compiler, which falls back on this same symbol. */
const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose") as never;

/**
 * Tables, functions and settings, and the way to query them. Any number of queries may run on one at a time.
 *
 * A table's name is read as SQL reads it: `Sales` means `sales`, `"Sales"` keeps its case, and `shop.sales` names a
 * schema too.
 *
 * @example Query a table
 * ```ts
 * import assert from "node:assert/strict";
 * import { SessionContext } from "quern";
 *
 * const ctx = new SessionContext();
 * await ctx.sql("CREATE TABLE sacks (grain TEXT, kg INT) AS VALUES ('rye', 25), ('rye', 5)");
 * const totals = await ctx.query("SELECT grain, sum(kg) AS kg FROM sacks GROUP BY grain");
 * assert.deepEqual(totals, [{ grain: "rye", kg: 30 }]);
 * ```
 */
export class SessionContext {
  readonly #session: Session;

  /**
   * Starts a session with no tables.
   *
   * @param options Its threads, memory limit, time zone, other settings and policy.
   */
  constructor(options: SessionOptions = {}) {
    checkArity("new SessionContext", arguments, 1);
    this.#session = guarded(() => new Session(options));
  }

  /**
   * How many threads a large query runs on and, if some cannot start, why. To find out, it starts a worker.
   *
   * @example Warn of missing threads
   * ```ts
   * import { SessionContext } from "quern";
   *
   * const { count, reason } = await new SessionContext().threads;
   * if (reason !== undefined) console.warn(`Queries have ${count} thread(s), because ${reason}`);
   * ```
   */
  get threads(): Promise<ThreadStatus> {
    const { settings, memory } = this.#session;
    return loadThreads().then(({ threadStatus }) => threadStatus(settings, memory.limit));
  }

  /**
   * Plans one statement. A query is run when the frame is read. Any other statement takes effect now, once, and the
   * frame holds its outcome.
   *
   * @param text One statement, as text or from the `sql` tag.
   * @param options The values of its parameters, its dialect, what it may do, and a signal.
   * @returns A frame of the query's rows, or of the statement's outcome.
   *
   * @example Build on a query
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const frame = await ctx.sql("SELECT * FROM range($1)", { params: [5] });
   * assert.equal(await frame.filter(col("value").gt(2)).count(), 2);
   * ```
   */
  async sql<Row = Untyped>(text: string | SqlFragment, options: SqlOptions = {}): Promise<DataFrame<Row>> {
    const build = (): Promise<Plan> => runSql(this.#session, text, options);
    return new DataFrame(this.#session, await build(), { build });
  }

  /**
   * Plans one statement, as `sql` does, and refuses it if it is of a kind that the options forbid.
   *
   * @param text One statement, as text or from the `sql` tag.
   * @param options Those of `sql`. `allowDdl`, `allowDml` and `allowStatements` cannot loosen a policy.
   * @returns A frame of the query's rows, or of the statement's outcome.
   */
  async sqlWithOptions<Row = Untyped>(text: string | SqlFragment, options: SqlOptions): Promise<DataFrame<Row>> {
    return await this.sql(text, options);
  }

  /**
   * Runs one statement, and gives its rows as objects.
   *
   * @param text One statement, as text or from the `sql` tag.
   * @param options Those of `sql`, and how 64-bit integers, decimals and timestamps arrive.
   * @returns An object for each row.
   *
   * @example Pass a named parameter
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * assert.deepEqual(await ctx.query("SELECT $kg * 2 AS twice", { params: { kg: 21 } }), [{ twice: 42 }]);
   * ```
   */
  async query<Row = Untyped>(text: string | SqlFragment, options: SqlOptions & ValueOptions = {}): Promise<Row[]> {
    checkObject(options);
    const { int64, decimals, timestamps, ...sqlOptions } = options;
    const values = valueOptionsOf({ int64, decimals, timestamps });
    const frame = await this.sql(text, sqlOptions);
    return frame.toArray({ ...values, signal: options.signal, onProgress: options.onProgress });
  }

  /**
   * Runs several statements in turn, each as `sql` would. The first that fails stops the rest, and those before it
   * keep their effects. Give it only text that may hold any number of statements.
   *
   * @param text The statements, with semicolons between, as text or from the `sql` tag.
   * @param options Those of `sql`. They apply to every statement.
   * @returns A frame of the last statement's rows or outcome.
   *
   * @example Fill a table and query it
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const frame = await ctx.script("CREATE TABLE sacks (kg INT); INSERT INTO sacks VALUES (25); SELECT * FROM sacks");
   * assert.deepEqual(await frame.toArray(), [{ kg: 25 }]);
   * ```
   */
  async script<Row = Untyped>(text: string | SqlFragment, options: SqlOptions = {}): Promise<DataFrame<Row>> {
    const { runScript } = await loadExtras();
    return new DataFrame(this.#session, await runScript(this.#session, text, options));
  }

  /**
   * Reads the text of one expression, with any `AS`. Its names are resolved where it is used.
   *
   * @param text One item of a select list, such as `"kg * 2 AS twice"`.
   * @returns The expression, for any method of a frame.
   */
  parseSqlExpr(text: string): Expr<Untyped, never> {
    return parseExpr(this.#session, text);
  }

  /**
   * Opens up the steps that `sql` takes, to be taken one at a time.
   *
   * @returns The session's parser, binder, optimizer and planner.
   */
  state(): SessionState {
    return new SessionState(this.#session);
  }

  /**
   * Does with a plan what `sql` does with text. A policy binds it in the same way.
   *
   * @param plan The plan of a query or of any other statement.
   * @param options A signal that stops the run, and a callback for its progress.
   * @returns A frame of the query's rows, or of the statement's outcome.
   */
  async executeLogicalPlan(plan: LogicalPlan, options: RunOptions = {}): Promise<DataFrame> {
    return new DataFrame(this.#session, await runPlan(this.#session, plan, options));
  }

  /**
   * Names files of any one format as a table. Each query sees the files that are there then.
   *
   * @param name The table's name, as SQL reads it.
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The format, the columns and the format's own options.
   */
  async registerListingTable(name: string, paths: Paths, options: ListingOptions = {}): Promise<void> {
    const { catalogs, settings } = this.#session;
    this.#session.checkOpen();
    catalogs.admits(qualify(parseTableName(name), settings), "error");
    this.registerTable(name, await openFiles(this.#session, paths, options));
  }

  /**
   * Names CSV files as a table. Their dialect, encoding, header and types are detected, unless options say.
   *
   * @param name The table's name, as SQL reads it.
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns, partitions and CSV dialect.
   *
   * @example Query a CSV file
   * ```ts
   * import assert from "node:assert/strict";
   * import { MemoryFileSystem, SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * ctx.registerFileSystem("mem://", new MemoryFileSystem({ "sacks.csv": "grain,kg\nrye,25\noats,10\n" }));
   * await ctx.registerCsv("sacks", "mem://sacks.csv");
   * assert.deepEqual(await ctx.query("SELECT sum(kg) AS kg FROM sacks"), [{ kg: 35 }]);
   * ```
   */
  async registerCsv(name: string, paths: Paths, options?: FileOptions & CsvOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "csv"));
  }

  /**
   * Names JSON files as a table: an object on each line, or one array of objects.
   *
   * @param name The table's name, as SQL reads it.
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns, partitions and JSON options.
   */
  async registerJson(name: string, paths: Paths, options?: FileOptions & JsonOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "json"));
  }

  /**
   * Names Parquet files as a table.
   *
   * @param name The table's name, as SQL reads it.
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns, partitions and Parquet options.
   */
  async registerParquet(name: string, paths: Paths, options?: FileOptions & ParquetReadOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "parquet"));
  }

  /**
   * Names Avro files as a table.
   *
   * @param name The table's name, as SQL reads it.
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns and partitions, and how Avro files are written to the table.
   */
  async registerAvro(name: string, paths: Paths, options?: FileOptions & AvroOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "avro"));
  }

  /**
   * Names one sheet of Excel workbooks (`.xlsx`) as a table.
   *
   * @param name The table's name, as SQL reads it.
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns and partitions, the sheet, and where on it the table is.
   */
  async registerExcel(name: string, paths: Paths, options?: FileOptions & ExcelOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "excel"));
  }

  /**
   * Names Arrow IPC files or streams as a table.
   *
   * @param name The table's name, as SQL reads it.
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns and partitions, and how Arrow files are written to the table.
   */
  async registerArrow(name: string, paths: Paths, options?: FileOptions & ArrowOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "arrow"));
  }

  /**
   * Opens CSV files as a frame. Their dialect, encoding, header and types are detected, unless options say.
   *
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns, partitions and CSV dialect.
   * @returns A frame of the files' rows.
   *
   * @example Read a `Blob`
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const sacks = await new SessionContext().readCsv(new Blob(["grain;kg\nrye;25\n"]), { delimiter: ";" });
   * assert.deepEqual(await sacks.toArray(), [{ grain: "rye", kg: 25 }]);
   * ```
   */
  async readCsv<Row = Untyped>(paths: Paths, options?: FileOptions & CsvOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "csv"));
  }

  /**
   * Opens JSON files as a frame: an object on each line, or one array of objects.
   *
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns, partitions and JSON options.
   * @returns A frame of the files' rows.
   */
  async readJson<Row = Untyped>(paths: Paths, options?: FileOptions & JsonOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "json"));
  }

  /**
   * Opens Parquet files as a frame.
   *
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns, partitions and Parquet options.
   * @returns A frame of the files' rows.
   */
  async readParquet<Row = Untyped>(paths: Paths, options?: FileOptions & ParquetReadOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "parquet"));
  }

  /**
   * Opens one sheet of Excel workbooks (`.xlsx`) as a frame.
   *
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns and partitions, the sheet, and where on it the table is.
   * @returns A frame of the sheet's rows.
   */
  async readExcel<Row = Untyped>(paths: Paths, options?: FileOptions & ExcelOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "excel"));
  }

  /**
   * Opens Avro files as a frame.
   *
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns and partitions.
   * @returns A frame of the files' rows.
   */
  async readAvro<Row = Untyped>(paths: Paths, options?: FileOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "avro"));
  }

  /**
   * Opens Arrow IPC files or streams as a frame.
   *
   * @param paths Files, folders, globs or URLs; or `File`s and `Blob`s.
   * @param options The columns and partitions.
   * @returns A frame of the files' rows.
   */
  async readArrow<Row = Untyped>(paths: Paths, options?: FileOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "arrow"));
  }

  /**
   * Copies some objects into a frame. Whole numbers are a `BIGINT` column unless the schema says otherwise.
   *
   * @param rows The objects. The columns are all the keys that any of them has.
   * @param options The types of some or all of the columns.
   * @returns A frame whose row type follows from the objects'.
   *
   * @example Declare a column's type
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const sacks = new SessionContext().fromRows([{ kg: 5 }], { schema: { kg: "DOUBLE" } });
   * assert.deepEqual(await sacks.select({ half: col("kg").div(2) }).toArray(), [{ half: 2.5 }]);
   * ```
   */
  fromRows<Row extends object>(rows: Iterable<Row>, options: DataOptions = {}): DataFrame<Stored<Row>> {
    return this.#frameOf(guarded(() => rowsSource(rows, options, this.#session.settings)));
  }

  /**
   * Copies some arrays of one length into a frame. A typed array gives a column of its own type.
   *
   * @param columns An array for each column's name.
   * @param options The types of some or all of the columns.
   * @returns A frame whose row type follows from the arrays'.
   */
  fromColumns<Columns extends Record<keyof Columns, ArrayLike<unknown>>>(
    columns: Columns,
    options: DataOptions = {},
  ): DataFrame<RowOfColumns<Columns>> {
    return this.#frameOf(guarded(() => columnsSource(columns, options, this.#session.settings)));
  }

  /**
   * Copies apache-arrow data into a frame.
   *
   * @param data A table, a batch or a list of batches.
   * @returns A frame of its rows.
   */
  fromArrow<Row = Untyped>(data: ArrowData): DataFrame<Row> {
    return this.#frameOf(guarded(() => arrowSource(data)));
  }

  /**
   * Reads a stream of rows or batches to its end, into memory. To read one lazily, register a `TableProvider`.
   *
   * @param source An iterable, async or not, of rows, arrays of rows or Arrow batches.
   * @param options The types of some or all of the columns.
   * @returns A frame of all the rows.
   */
  async fromIterable<Row = Untyped>(source: RowSource, options: DataOptions = {}): Promise<DataFrame<Row>> {
    const { gatheredSource } = await loadExtras();
    return this.#frameOf(await gatheredSource(source, options, this.#session.settings));
  }

  /**
   * Calls a table function, such as `range` or one from `registerUdtf`.
   *
   * @param name The function's name in SQL.
   * @param args Its arguments, which must be constant.
   * @returns A frame of its rows.
   */
  fromFunction<Row = Untyped>(name: string, ...args: readonly Operand[]): DataFrame<Row> {
    const build = (): Plan => guarded(() => functionPlan(this.#session, name, args));
    return new DataFrame(this.#session, ifLoaded(build), { build });
  }

  /**
   * Makes a frame that builds on a logical plan.
   *
   * @param plan The plan of a query, or any node of one.
   * @returns A frame of the plan's rows.
   */
  fromPlan<Row = Untyped>(plan: Plan): DataFrame<Row> {
    if (typeof plan?.kind === "string" && isQuery(plan)) return new DataFrame(this.#session, plan);
    throw new QuernError("config", "The plan of a query is expected", { hint: "executeLogicalPlan runs any other." });
  }

  /**
   * Names a table. A frame becomes a view, which is run each time that it is read. The name must be free.
   *
   * @param name The table's name, as SQL reads it.
   * @param table A frame, a `TableProvider`, or a table from another schema.
   *
   * @example Query a frame with SQL
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
   * ctx.registerTable("sacks", sacks);
   * assert.deepEqual(await ctx.query("SELECT max(kg) AS kg FROM sacks"), [{ kg: 25 }]);
   * ```
   */
  registerTable(name: string, table: TableLike): void {
    const { catalogs, settings } = this.#session;
    this.#session.checkOpen();
    guarded(() => catalogs.addTable(qualify(parseTableName(name), settings), toTable(table, settings), "error"));
  }

  /**
   * Forgets a table or view. Files stay as they are.
   *
   * @param name The table's name, as SQL reads it.
   * @returns Whether there was one.
   */
  deregisterTable(name: string): boolean {
    const { catalogs, settings } = this.#session;
    const fullName = qualify(parseTableName(name), settings);
    const existed = catalogs.hasTable(fullName);
    if (existed) catalogs.removeTables([fullName]);
    return existed;
  }

  /**
   * Looks for a table or view.
   *
   * @param name The table's name, as SQL reads it.
   * @returns Whether a query could name it.
   */
  tableExists(name: string): boolean {
    return this.#session.catalogs.hasTable(resolveName(this.#session, parseTableName(name)));
  }

  /**
   * Reads a table or view by its name.
   *
   * @param name The table's name, as SQL reads it.
   * @returns A frame of all its rows.
   */
  async table<Row = Untyped>(name: string): Promise<DataFrame<Row>> {
    const build = (): Promise<Plan> =>
      withExecution(
        this.#session,
        { origin: "sql" },
        (execution) => planTable(execution, parseTableName(name)),
      );
    return new DataFrame(this.#session, await build(), { build });
  }

  /**
   * Looks up a catalog.
   *
   * @param name Its exact name.
   * @returns The catalog, or undefined if there is none.
   */
  catalog(name: string): CatalogProvider | undefined {
    checkText(name, "A catalog's name");
    return this.#session.catalogs.find(name);
  }

  /**
   * Lists the catalogs.
   *
   * @returns Their names, in the order in which they were added.
   */
  catalogNames(): string[] {
    return this.#session.catalogs.names();
  }

  /**
   * Adds a catalog, in place of any that had its name.
   *
   * @param name Its exact name.
   * @param catalog What finds its schemas.
   */
  registerCatalog(name: string, catalog: CatalogProvider): void {
    checkText(name, "A catalog's name");
    this.#session.catalogs.register(name, catalog);
  }

  /**
   * Makes another database a catalog, in place of any that was attached under that name. Its tables and their columns
   * are listed now, so attach it again after they change.
   *
   * @param name The catalog's exact name.
   * @param database What a function of `quern/remote` made of your client.
   * @param options Whether its tables may be written.
   */
  async attach(name: string, database: RemoteDatabase, options: AttachOptions = {}): Promise<void> {
    await attach(this.#session, name, database, options);
  }

  /**
   * Forgets an attached database. Its client stays open, and frames and views that read it go on working.
   *
   * @param name The catalog's exact name.
   */
  detach(name: string): void {
    detach(this.#session, name);
  }

  /**
   * Adds a scalar function.
   *
   * @param definition Its name, its types and what computes it.
   * @returns A builder of its calls, for frames.
   *
   * @example Call it from SQL and from a frame
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const scaled = ctx.registerUdf({ name: "scaled", args: ["DOUBLE"], returns: "DOUBLE", call: (x) => x * 3 });
   * assert.deepEqual(await ctx.query("SELECT scaled(2) AS kg"), [{ kg: 6 }]);
   * assert.deepEqual(await ctx.fromRows([{ kg: 2 }]).select({ kg: scaled(col("kg")) }).toArray(), [{ kg: 6 }]);
   * ```
   */
  registerUdf<const Args extends readonly TypeSpec[], Returns extends TypeSpec>(
    definition: ScalarUdf<Args, Returns>,
  ): UdfCall<Returns> {
    return sqlFunction(
      this.#define(scalarFunction, definition),
      definition.variadic ? Infinity : definition.args.length,
    );
  }

  /**
   * Adds an aggregate, which also works over windows.
   *
   * @param definition Its name, its types and the fold that computes it.
   * @returns A builder of its calls, for frames.
   *
   * @example Multiply a column's values
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * ctx.registerUdaf({ name: "times", args: ["DOUBLE"], returns: "DOUBLE", start: () => 1, add: (all, x) => all * x });
   * assert.deepEqual(await ctx.query("SELECT times(value) AS n FROM range(1, 5)"), [{ n: 24 }]);
   * ```
   */
  registerUdaf<State, const Args extends readonly TypeSpec[], Returns extends TypeSpec>(
    definition: AggregateUdf<State, Args, Returns>,
  ): ColumnUdfCall<Returns> {
    return columnFunction(this.#define(aggregateFunction, definition));
  }

  /**
   * Adds a window function.
   *
   * @param definition Its name, its types and what computes a partition's values.
   * @returns A builder of its calls, for frames.
   */
  registerUdwf<const Args extends readonly TypeSpec[], Returns extends TypeSpec>(
    definition: WindowUdf<Args, Returns>,
  ): ColumnUdfCall<Returns> {
    return columnFunction(this.#define(windowFunction, definition));
  }

  /**
   * Adds a function that stands in `FROM`.
   *
   * @param definition Its name, its arguments, its columns and what gives its rows.
   * @returns A function from its arguments to a frame of its rows.
   *
   * @example Split a text into rows
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * ctx.registerUdtf({
   *   name: "words",
   *   args: ["TEXT"],
   *   schema: { word: "TEXT" },
   *   call: (text) => text.split(" ").map((word) => ({ word })),
   * });
   * assert.deepEqual(await ctx.query("SELECT * FROM words('rye oats')"), [{ word: "rye" }, { word: "oats" }]);
   * ```
   */
  registerUdtf<const Args extends readonly TypeSpec[]>(
    definition: TableUdf<Args>,
  ): <Row = Untyped>(...args: readonly Operand[]) => DataFrame<Row> {
    const name = this.#define(tableFunction, definition);
    return (...args) => this.fromFunction(name, ...args);
  }

  /**
   * Removes a scalar function that the program added, with its aliases. A built-in one that it hid comes back.
   *
   * @param name Its name, or an alias.
   * @returns Whether there was one.
   */
  deregisterUdf(name: string): boolean {
    return this.#session.deregisterFunction("scalar", name);
  }

  /**
   * Removes an aggregate that the program added, with its aliases. A built-in one that it hid comes back.
   *
   * @param name Its name, or an alias.
   * @returns Whether there was one.
   */
  deregisterUdaf(name: string): boolean {
    return this.#session.deregisterFunction("aggregate", name);
  }

  /**
   * Removes a window function that the program added, with its aliases. A built-in one that it hid comes back.
   *
   * @param name Its name, or an alias.
   * @returns Whether there was one.
   */
  deregisterUdwf(name: string): boolean {
    return this.#session.deregisterFunction("window", name);
  }

  /**
   * Removes a table function that the program added, with its aliases. A built-in one that it hid comes back.
   *
   * @param name Its name, or an alias.
   * @returns Whether there was one.
   */
  deregisterUdtf(name: string): boolean {
    return this.#session.deregisterFunction("table", name);
  }

  /**
   * Gives a variable a value, in place of any that it had. A statement reads it when it is planned.
   *
   * @param name Its name in SQL, such as `@least` or `@@region`, in any case.
   * @param value Any value that a parameter may have.
   */
  registerVariable(name: string, value: unknown): void {
    if (value === undefined) {
      throw new QuernError("config", "A variable needs a value", { hint: "Pass null for NULL." });
    }
    this.#session.setVariable(name, guarded(() => literalOf(value)));
  }

  /**
   * Serves some paths from a file system. Where prefixes overlap, the longest wins.
   *
   * @param prefix What the paths begin with, such as `mem://` or `s3://bucket`.
   * @param fileSystem What holds the files.
   */
  registerFileSystem(prefix: string, fileSystem: FileSystem): void {
    this.#session.fileSystems.register(prefix, fileSystem);
  }

  /**
   * Adds a front end for another database's SQL, which the option `dialect` and `sql_parser.dialect` can then name.
   *
   * @param dialect A front end, such as `loadDialect` gives.
   */
  registerDialect(dialect: Dialect): void {
    this.#session.dialects.register(dialect);
  }

  /**
   * Adds a rewrite that every later query's plan goes through.
   *
   * @param rule Its name, the order in which it visits nodes, and its rewrite.
   */
  addOptimizerRule(rule: OptimizerRule): void {
    this.#session.addRule(rule);
  }

  /**
   * Removes a rewrite that `addOptimizerRule` added.
   *
   * @param name The rule's name.
   * @returns Whether there was one.
   */
  removeOptimizerRule(name: string): boolean {
    return this.#session.removeRule(name);
  }

  /** Stops any query that is running and forgets the tables. A program can end without it. */
  async close(): Promise<void> {
    return await Promise.resolve(this.#session.close());
  }

  /** As `close`, for `await using`. */
  [ASYNC_DISPOSE](): Promise<void> {
    return this.close();
  }

  async #read(paths: Paths, options: ListingOptions): Promise<DataFrame> {
    const { source } = await openFiles(this.#session, paths, options);
    return this.#frameOf(source);
  }

  #frameOf(source: TableSource): DataFrame {
    const build = (): Plan => buildScan(UNNAMED_TABLE, source);
    return new DataFrame(this.#session, build(), { build });
  }

  /** Registers a function, and gives its name. */
  #define(make: (definition: Untyped, settings: Settings) => Definition, definition: object): string {
    this.#session.checkOpen();
    if (typeof definition !== "object" || definition === null) {
      throw new QuernError("config", "A function is defined by an object, with its name, its args and more");
    }
    const made = guarded(() => make(definition, this.#session.settings));
    this.#session.registerFunction(made);
    return made.name;
  }
}

checkArityOfMethods(SessionContext.prototype, {
  sql: 2,
  attach: 3,
  query: 2,
  script: 2,
  executeLogicalPlan: 2,
  registerListingTable: 3,
  registerCsv: 3,
  registerJson: 3,
  registerParquet: 3,
  registerAvro: 3,
  registerExcel: 3,
  registerArrow: 3,
  readCsv: 2,
  readJson: 2,
  readParquet: 2,
  readAvro: 2,
  readExcel: 2,
  readArrow: 2,
  fromRows: 2,
  fromColumns: 2,
  fromIterable: 2,
  fromFunction: Infinity,
});
