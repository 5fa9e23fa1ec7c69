import type { ArrowOptions } from "../formats/arrow/user_options.ts";
import type { AvroOptions } from "../formats/avro/user_options.ts";
import type { ParquetReadOptions } from "../formats/parquet/user_options.ts";
import type { CsvOptions, JsonOptions } from "../formats/text/user_options.ts";
import type { FileSystem } from "../fs/file_system.ts";
import type { OptimizerRule } from "../optimizer/mod.ts";
import type { LogicalPlan } from "../plan/command.ts";
import { buildScan } from "../plan/builder/mod.ts";
import type { Expression } from "../sql/ast.ts";
import { qualify } from "../sql/commands/mod.ts";
import type { Dialect } from "../sql/dialect.ts";
import { parseExpression } from "../sql/parser/mod.ts";
import type { CatalogProvider } from "./catalogs.ts";
import type { SessionOptions } from "./configuration.ts";
import { DataFrame } from "./dataframe/dataframe.ts";
import { type FileOptions, type ListingOptions, openFiles, type Paths } from "./file_tables.ts";
import { parseTableName, resolveName } from "./find_table.ts";
import { planTable } from "./planning.ts";
import { guarded } from "./public_error.ts";
import { type RunOptions, withRun } from "./run.ts";
import { Session } from "./session.ts";
import type { SqlFragment } from "./sql_tag.ts";
import { SessionState } from "./state.ts";
import { runPlan, runSql, type SqlOptions } from "./statements.ts";
import { type TableLike, toTable } from "./table_like.ts";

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
    this.#session = guarded(() => new Session(options));
  }

  /**
   * Plans one statement. A query is run when the frame is read. Any other statement takes effect now, once, and the
   * frame holds its outcome.
   */
  async sql(text: string | SqlFragment, options: SqlOptions = {}): Promise<DataFrame> {
    return new DataFrame(this.#session, await runSql(this.#session, text, options));
  }

  /** As `sql`, for when `allowDdl`, `allowDml` or `allowStatements` is the point. They cannot loosen a policy. */
  sqlWithOptions(text: string | SqlFragment, options: SqlOptions): Promise<DataFrame> {
    return this.sql(text, options);
  }

  /** Reads the text of one expression. Its names are resolved where it is used. */
  parseSqlExpr(text: string): Expression {
    return guarded(() => parseExpression(text, { dialect: this.#session.settings["sql_parser.dialect"] }), text);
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
  registerCsv(name: string, paths: Paths, options?: FileOptions & CsvOptions): Promise<void> {
    return this.registerListingTable(name, paths, { ...options, format: "csv" });
  }

  /** Names JSON files as a table: an object on each line, or one array of objects. */
  registerJson(name: string, paths: Paths, options?: FileOptions & JsonOptions): Promise<void> {
    return this.registerListingTable(name, paths, { ...options, format: "json" });
  }

  /** Names Parquet files as a table. */
  registerParquet(name: string, paths: Paths, options?: FileOptions & ParquetReadOptions): Promise<void> {
    return this.registerListingTable(name, paths, { ...options, format: "parquet" });
  }

  /** Names Avro files as a table. */
  registerAvro(name: string, paths: Paths, options?: FileOptions & AvroOptions): Promise<void> {
    return this.registerListingTable(name, paths, { ...options, format: "avro" });
  }

  /** Names Arrow IPC files or streams as a table. */
  registerArrow(name: string, paths: Paths, options?: FileOptions & ArrowOptions): Promise<void> {
    return this.registerListingTable(name, paths, { ...options, format: "arrow" });
  }

  /** As `registerCsv`, without naming the table. */
  readCsv(paths: Paths, options?: FileOptions & CsvOptions): Promise<DataFrame> {
    return this.#read(paths, { ...options, format: "csv" });
  }

  /** As `registerJson`, without naming the table. */
  readJson(paths: Paths, options?: FileOptions & JsonOptions): Promise<DataFrame> {
    return this.#read(paths, { ...options, format: "json" });
  }

  /** As `registerParquet`, without naming the table. */
  readParquet(paths: Paths, options?: FileOptions & ParquetReadOptions): Promise<DataFrame> {
    return this.#read(paths, { ...options, format: "parquet" });
  }

  /** As `registerAvro`, without naming the table. */
  readAvro(paths: Paths, options?: FileOptions): Promise<DataFrame> {
    return this.#read(paths, { ...options, format: "avro" });
  }

  /** As `registerArrow`, without naming the table. */
  readArrow(paths: Paths, options?: FileOptions): Promise<DataFrame> {
    return this.#read(paths, { ...options, format: "arrow" });
  }

  /** Names a table. A frame becomes a view, which is run each time that it is read. The name must be free. */
  registerTable(name: string, table: TableLike): void {
    const { catalogs, settings } = this.#session;
    this.#session.checkOpen();
    guarded(() => catalogs.addTable(qualify(parseTableName(name), settings), toTable(table), "error"));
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
  async table(name: string): Promise<DataFrame> {
    const plan = await withRun(this.#session, { origin: "sql" }, (run) => planTable(run, parseTableName(name)));
    return new DataFrame(this.#session, plan);
  }

  /** The catalog with this exact name. */
  catalog(name: string): CatalogProvider | undefined {
    return this.#session.catalogs.find(name);
  }

  /** The names of the catalogs. */
  catalogNames(): string[] {
    return this.#session.catalogs.names();
  }

  /** Adds a catalog under an exact name, in place of any that had it. */
  registerCatalog(name: string, catalog: CatalogProvider): void {
    this.#session.catalogs.register(name, catalog);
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
  close(): Promise<void> {
    return Promise.resolve(this.#session.close());
  }

  /** As `close`, for `await using`. */
  [ASYNC_DISPOSE](): Promise<void> {
    return this.close();
  }

  async #read(paths: Paths, options: ListingOptions): Promise<DataFrame> {
    const { source } = await openFiles(this.#session, paths, options);
    return new DataFrame(this.#session, buildScan({ table: "?table?" }, source));
  }
}
