import { checkArity, checkArityOfMethods, checkObject, checkText } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { guarded } from "../common/public_error.ts";
import type { Settings } from "../common/settings.ts";
import { DataFrame } from "../dataframe/dataframe.ts";
import { type ColumnFunction, columnFunction, type SqlFunction, sqlFunction } from "../dataframe/expressions/call.ts";
import type { Expr } from "../dataframe/expressions/expr.ts";
import { parseExpr } from "../dataframe/expressions/parse.ts";
import type { Operand } from "../dataframe/expressions/types.ts";
import { functionPlan } from "../dataframe/table_function.ts";
import { aggregateFunction, type AggregateUdf } from "../extensions/aggregate.ts";
import { scalarFunction, type ScalarUdf } from "../extensions/scalar.ts";
import { tableFunction, type TableUdf } from "../extensions/table_function.ts";
import { type TableLike, toTable } from "../extensions/table_like.ts";
import { windowFunction, type WindowUdf } from "../extensions/window.ts";
import type { ArrowOptions } from "../formats/arrow/user_options.ts";
import type { AvroOptions } from "../formats/avro/user_options.ts";
import type { ParquetReadOptions } from "../formats/parquet/user_options.ts";
import type { CsvOptions, JsonOptions } from "../formats/text/user_options.ts";
import type { FileSystem } from "../fs/file_system.ts";
import type { SqlFunction as Definition } from "../functions/function.ts";
import type { OptimizerRule } from "../optimizer/mod.ts";
import { buildScan, UNNAMED_TABLE } from "../plan/builder/relation.ts";
import { isQuery, type LogicalPlan } from "../plan/command.ts";
import type { Plan } from "../plan/plan.ts";
import type { TableSource } from "../plan/table_source.ts";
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
 */
export class SessionContext {
  readonly #session: Session;

  constructor(options: SessionOptions = {}) {
    checkArity("new SessionContext", arguments, 1);
    this.#session = guarded(() => new Session(options));
  }

  /**
   * Plans one statement. A query is run when the frame is read. Any other statement takes effect now, once, and the
   * frame holds its outcome.
   */
  async sql<Row = Untyped>(text: string | SqlFragment, options: SqlOptions = {}): Promise<DataFrame<Row>> {
    return new DataFrame(this.#session, await runSql(this.#session, text, options));
  }

  /** As `sql`, for when `allowDdl`, `allowDml` or `allowStatements` is the point. They cannot loosen a policy. */
  async sqlWithOptions<Row = Untyped>(text: string | SqlFragment, options: SqlOptions): Promise<DataFrame<Row>> {
    return await this.sql(text, options);
  }

  /** Runs one statement, and gives its rows as objects. */
  async query<Row = Untyped>(text: string | SqlFragment, options: SqlOptions & ValueOptions = {}): Promise<Row[]> {
    checkObject(options);
    const { int64, decimals, timestamps, ...sqlOptions } = options;
    const values = valueOptionsOf({ int64, decimals, timestamps });
    const frame = await this.sql(text, sqlOptions);
    return frame.toArray({ ...values, signal: options.signal, onProgress: options.onProgress });
  }

  /** Reads the text of one expression, with any `AS`. Its names are resolved where it is used. */
  parseSqlExpr(text: string): Expr<Untyped, never> {
    return parseExpr(this.#session, text);
  }

  /** The steps that `sql` takes, to be taken one at a time. */
  state(): SessionState {
    return new SessionState(this.#session);
  }

  /** As `sql`, from a plan. A policy binds it in the same way. */
  async executeLogicalPlan(plan: LogicalPlan, options: RunOptions = {}): Promise<DataFrame> {
    return new DataFrame(this.#session, await runPlan(this.#session, plan, options));
  }

  /** Names files of any one format as a table. Each query sees the files that are there then. */
  async registerListingTable(name: string, paths: Paths, options: ListingOptions = {}): Promise<void> {
    const { catalogs, settings } = this.#session;
    this.#session.checkOpen();
    catalogs.admits(qualify(parseTableName(name), settings), "error");
    this.registerTable(name, await openFiles(this.#session, paths, options));
  }

  /** Names CSV files as a table. Their dialect, encoding, header and types are detected, unless options say. */
  async registerCsv(name: string, paths: Paths, options?: FileOptions & CsvOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "csv"));
  }

  /** Names JSON files as a table: an object on each line, or one array of objects. */
  async registerJson(name: string, paths: Paths, options?: FileOptions & JsonOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "json"));
  }

  /** Names Parquet files as a table. */
  async registerParquet(name: string, paths: Paths, options?: FileOptions & ParquetReadOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "parquet"));
  }

  /** Names Avro files as a table. */
  async registerAvro(name: string, paths: Paths, options?: FileOptions & AvroOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "avro"));
  }

  /** Names Arrow IPC files or streams as a table. */
  async registerArrow(name: string, paths: Paths, options?: FileOptions & ArrowOptions): Promise<void> {
    return await this.registerListingTable(name, paths, withFormat(options, "arrow"));
  }

  /** As `registerCsv`, without naming the table. */
  async readCsv<Row = Untyped>(paths: Paths, options?: FileOptions & CsvOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "csv"));
  }

  /** As `registerJson`, without naming the table. */
  async readJson<Row = Untyped>(paths: Paths, options?: FileOptions & JsonOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "json"));
  }

  /** As `registerParquet`, without naming the table. */
  async readParquet<Row = Untyped>(paths: Paths, options?: FileOptions & ParquetReadOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "parquet"));
  }

  /** As `registerAvro`, without naming the table. */
  async readAvro<Row = Untyped>(paths: Paths, options?: FileOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "avro"));
  }

  /** As `registerArrow`, without naming the table. */
  async readArrow<Row = Untyped>(paths: Paths, options?: FileOptions): Promise<DataFrame<Row>> {
    return await this.#read(paths, withFormat(options, "arrow"));
  }

  /** A frame of a copy of some objects. Whole numbers are a `BIGINT` column unless the schema says otherwise. */
  fromRows<Row extends object>(rows: Iterable<Row>, options: DataOptions = {}): DataFrame<Stored<Row>> {
    return this.#frameOf(guarded(() => rowsSource(rows, options, this.#session.settings)));
  }

  /** A frame of a copy of some arrays of one length. A typed array gives a column of its own type. */
  fromColumns<Columns extends Record<keyof Columns, ArrayLike<unknown>>>(
    columns: Columns,
    options: DataOptions = {},
  ): DataFrame<RowOfColumns<Columns>> {
    return this.#frameOf(guarded(() => columnsSource(columns, options, this.#session.settings)));
  }

  /** A frame of a copy of an apache-arrow table, a batch or a list of batches. */
  fromArrow<Row = Untyped>(data: ArrowData): DataFrame<Row> {
    return this.#frameOf(guarded(() => arrowSource(data)));
  }

  /** Reads a stream of rows or batches to its end, into memory. To read one lazily, register a `TableProvider`. */
  async fromIterable<Row = Untyped>(source: RowSource, options: DataOptions = {}): Promise<DataFrame<Row>> {
    const { gatheredSource } = await loadExtras();
    return this.#frameOf(await gatheredSource(source, options, this.#session.settings));
  }

  /** The rows of a table function, such as `range` or one from `registerUdtf`. */
  fromFunction<Row = Untyped>(name: string, ...args: readonly Operand[]): DataFrame<Row> {
    return this.fromPlan(guarded(() => functionPlan(this.#session, name, args)));
  }

  /** A frame that builds on the plan of a query, or on any node of one. */
  fromPlan<Row = Untyped>(plan: Plan): DataFrame<Row> {
    if (typeof plan?.kind === "string" && isQuery(plan)) return new DataFrame(this.#session, plan);
    throw new QuernError("config", "The plan of a query is expected", { hint: "executeLogicalPlan runs any other." });
  }

  /** Names a table. A frame becomes a view, which is run each time that it is read. The name must be free. */
  registerTable(name: string, table: TableLike): void {
    const { catalogs, settings } = this.#session;
    this.#session.checkOpen();
    guarded(() => catalogs.addTable(qualify(parseTableName(name), settings), toTable(table, settings), "error"));
  }

  /** Forgets a table or view, and tells whether there was one. Files stay as they are. */
  deregisterTable(name: string): boolean {
    const { catalogs, settings } = this.#session;
    const fullName = qualify(parseTableName(name), settings);
    const existed = catalogs.hasTable(fullName);
    if (existed) catalogs.removeTables([fullName]);
    return existed;
  }

  /** Whether a query could name this table or view. */
  tableExists(name: string): boolean {
    return this.#session.catalogs.hasTable(resolveName(this.#session, parseTableName(name)));
  }

  /** All the rows of a table or view. */
  async table<Row = Untyped>(name: string): Promise<DataFrame<Row>> {
    const plan = await withExecution(
      this.#session,
      { origin: "sql" },
      (execution) => planTable(execution, parseTableName(name)),
    );
    return new DataFrame(this.#session, plan);
  }

  /** The catalog with this exact name. */
  catalog(name: string): CatalogProvider | undefined {
    checkText(name, "A catalog's name");
    return this.#session.catalogs.find(name);
  }

  /** The names of the catalogs. */
  catalogNames(): string[] {
    return this.#session.catalogs.names();
  }

  /** Adds a catalog under an exact name, in place of any that had it. */
  registerCatalog(name: string, catalog: CatalogProvider): void {
    checkText(name, "A catalog's name");
    this.#session.catalogs.register(name, catalog);
  }

  /**
   * Adds a scalar function, and gives the way to call it in a frame.
   *
   * ```ts
   * import { col, SessionContext } from "./mod.ts";
   *
   * const ctx = new SessionContext();
   * const scaled = ctx.registerUdf({ name: "scaled", args: ["DOUBLE"], returns: "DOUBLE", call: (x) => x * 3 });
   * await ctx.query("SELECT scaled(2)");
   * await ctx.fromRows([{ kg: 2 }]).select(scaled(col("kg"))).toArray();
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

  /** Adds an aggregate, which also works over windows, and gives the way to call it in a frame. */
  registerUdaf<State, const Args extends readonly TypeSpec[], Returns extends TypeSpec>(
    definition: AggregateUdf<State, Args, Returns>,
  ): ColumnUdfCall<Returns> {
    return columnFunction(this.#define(aggregateFunction, definition));
  }

  /** Adds a window function, and gives the way to call it in a frame. */
  registerUdwf<const Args extends readonly TypeSpec[], Returns extends TypeSpec>(
    definition: WindowUdf<Args, Returns>,
  ): ColumnUdfCall<Returns> {
    return columnFunction(this.#define(windowFunction, definition));
  }

  /** Adds a function that stands in `FROM`, and gives the way to make frames of it. */
  registerUdtf<const Args extends readonly TypeSpec[]>(
    definition: TableUdf<Args>,
  ): <Row = Untyped>(...args: readonly Operand[]) => DataFrame<Row> {
    const name = this.#define(tableFunction, definition);
    return (...args) => this.fromFunction(name, ...args);
  }

  /** Serves the paths that begin with `prefix`, such as `mem://` or `s3://bucket`. */
  registerFileSystem(prefix: string, fileSystem: FileSystem): void {
    this.#session.fileSystems.register(prefix, fileSystem);
  }

  /** Adds a front end for another database's SQL, which the option `dialect` and `sql_parser.dialect` can then name. */
  registerDialect(dialect: Dialect): void {
    this.#session.dialects.register(dialect);
  }

  /** Adds a rewrite that every later query's plan goes through. */
  addOptimizerRule(rule: OptimizerRule): void {
    this.#session.addRule(rule);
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
    return new DataFrame(this.#session, buildScan(UNNAMED_TABLE, source));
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
  query: 2,
  executeLogicalPlan: 2,
  registerListingTable: 3,
  registerCsv: 3,
  registerJson: 3,
  registerParquet: 3,
  registerAvro: 3,
  registerArrow: 3,
  readCsv: 2,
  readJson: 2,
  readParquet: 2,
  readAvro: 2,
  readArrow: 2,
  fromRows: 2,
  fromColumns: 2,
  fromIterable: 2,
  fromFunction: Infinity,
});
