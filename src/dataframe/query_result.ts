// The half of a DataFrame that inspects, runs and writes its query. What few programs need is loaded on first use.
import { checkArityOfMethods, checkFlags, checkObject } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { onDemand } from "../common/on_demand.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { aroundEachSlice, type Pausing } from "../common/pausing.ts";
import { guarded } from "../common/public_error.ts";
import { DEFAULT_SETTINGS, SETTING_KEYS } from "../common/settings.ts";
import type * as arrow from "../deps/arrow.ts";
import { arrowTypes, loadArrowTypes } from "../deps/arrow_types.ts";
import type { ArrowOptions } from "../formats/arrow/user_options.ts";
import type { AvroOptions } from "../formats/avro/user_options.ts";
import type { FormatName } from "../formats/format.ts";
import type { ParquetWriteOptions } from "../formats/parquet/user_options.ts";
import type { CsvOptions, JsonOptions } from "../formats/text/user_options.ts";
import { buildAggregate, buildAggregateCall, buildLimit } from "../plan/builder/mod.ts";
import { literal } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { withPauses } from "../runtime/event_loop.ts";
import type { RunOptions } from "../session/execution.ts";
import { loadExtras } from "../session/load_extras.ts";
import { optimizePlan } from "../session/planning.ts";
import { streamResult } from "../session/results.ts";
import { type Recipe, RevisablePlan } from "../session/revisable_plan.ts";
import type { Session } from "../session/session.ts";
import { unparse, type UnparseOptions } from "../sql/unparser/mod.ts";
import { Int64 } from "../types/data_type.ts";
import { typeName } from "../types/type_name.ts";
import type { Converted, IfTyped, Untyped } from "../values/js_types.ts";
import { jsonArrayText } from "../values/json.ts";
import { appendTextRows, formatTable, type TextRow } from "../values/text_table.ts";
import {
  columnReader,
  keysOf,
  rowReader,
  VALUE_OPTION_NAMES,
  type ValueOptions,
  valueOptionsOf,
} from "../values/to_js.ts";
import { toArrowSchema } from "../vector/arrow/types.ts";
import { valueAt } from "../vector/values.ts";
import type { Batch } from "../vector/vector.ts";
import type { ArrowResult } from "./arrow_results.ts";
import { htmlTable, outline, PREVIEW_ROWS } from "./display.ts";
import { loadActions } from "./load_actions.ts";
import type { ColumnName } from "./row_types.ts";
import { rowCount } from "./rows.ts";
import type { WriteOptions, WriteTableOptions } from "./write.ts";

/** The options of the methods that give JavaScript values. */
export interface RowOptions extends RunOptions, ValueOptions {}

/** The options of the methods that give apache-arrow's batches. */
export interface ArrowResultOptions extends RunOptions {
  /** `false` gives Utf8 and Binary in place of Utf8View and BinaryView, which apache-arrow 17 to 20 lack. */
  readonly viewTypes?: boolean;
}

/** An array for each column. */
export type Columns<Row> = IfTyped<Row, { [Name in keyof Row]: Row[Name][] }>;

const loadArrowResults = onDemand(() => loadArrowTypes().then(() => import("./arrow_results.ts")));

/** A query's rows, in any form. Each call runs the query afresh. */
export class QueryResult<Row> {
  readonly #session: Session;
  readonly #revisable: RevisablePlan;
  #schema: { readonly plan: Plan; readonly arrow: arrow.Schema } | undefined;

  /** @internal */
  constructor(session: Session, plan: Plan | undefined, recipe?: Recipe) {
    this.#session = session;
    this.#revisable = new RevisablePlan(session, plan, recipe, this);
  }

  get #plan(): Plan {
    return this.#revisable.current;
  }

  /**
   * Tells the names and types of the columns. It runs nothing.
   *
   * @returns An apache-arrow schema.
   */
  schema(): arrow.Schema {
    // One that was made while Arrow was still loading may be of a stand-in's classes.
    if (this.#schema?.plan !== this.#plan || this.#schema.arrow.constructor !== arrowTypes().Schema) {
      this.#schema = { plan: this.#plan, arrow: guarded(() => toArrowSchema(this.#plan.schema)) };
    }
    return this.#schema.arrow;
  }

  /**
   * Gives the plan as it was built.
   *
   * @returns The root of the plan, which is plain data.
   */
  logicalPlan(): Plan {
    return this.#plan;
  }

  /**
   * Optimizes the plan, without running it.
   *
   * @returns The root of the plan as it would be run.
   */
  optimizedPlan(): Plan {
    return guarded(() => optimizePlan(this.#session, this.#session.planContext(), this.#plan));
  }

  /**
   * Writes the query as SQL. Its tables must have been read by their names.
   *
   * @param options Whose SQL to write.
   * @returns One line that asks the same of the same tables.
   *
   * @example Write a filter as SQL
   * ```ts
   * import assert from "node:assert/strict";
   * import { col, SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const sacks = ctx.fromRows([{ grain: "rye", kg: 25 }, { grain: "oats", kg: 10 }, { grain: "rye", kg: 5 }]);
   * ctx.registerTable("sacks", sacks);
   * const heavy = (await ctx.table("sacks")).filter(col("kg").gt(7)).select("grain");
   * assert.equal(heavy.toSql(), "SELECT sacks.grain FROM sacks WHERE sacks.kg > 7");
   * ```
   */
  toSql(options: UnparseOptions = {}): string {
    checkOptionNames(options, ["dialect"]);
    return guarded(() => unparse(this.#plan, options));
  }

  /**
   * Runs the query as its batches are read. Leaving the loop early stops it.
   *
   * @param options Whether view types may be used; a signal; a callback for progress.
   * @returns The apache-arrow batches, one at a time.
   *
   * @example Read a result batch by batch
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * let rowCount = 0;
   * for await (const batch of new SessionContext().fromFunction("range", 20_000).stream()) rowCount += batch.numRows;
   * assert.equal(rowCount, 20_000);
   * ```
   */
  async *stream(options: ArrowResultOptions = {}): AsyncGenerator<arrow.RecordBatch> {
    yield* await this.#revisable.started(options, () => this.#recordBatches(options));
  }

  /** As `stream`. */
  [Symbol.asyncIterator](): AsyncGenerator<arrow.RecordBatch> {
    return this.stream();
  }

  /**
   * Runs the query to its end.
   *
   * @param options Whether view types may be used; a signal; a callback for progress.
   * @returns All the apache-arrow batches.
   */
  async collect(options: ArrowResultOptions = {}): Promise<arrow.RecordBatch[]> {
    return await this.#revisable.run(
      options,
      async () => (await this.#arrowResult(options)).collect(this.#batches(options), options.signal),
    );
  }

  /**
   * Runs the query into an apache-arrow table.
   *
   * @param options Whether view types may be used; a signal; a callback for progress.
   * @returns The table.
   */
  async toArrow(options: ArrowResultOptions = {}): Promise<arrow.Table> {
    return await this.#revisable.run(
      options,
      async () => (await this.#arrowResult(options)).table(this.#batches(options), options.signal),
    );
  }

  /**
   * Runs the query as its rows are read. Leaving the loop early stops it.
   *
   * @param options How 64-bit integers, decimals and timestamps arrive; a signal; a callback for progress.
   * @returns An object for each row, one at a time.
   */
  async *rows<const Options extends RowOptions = RunOptions>(
    options?: Options,
  ): AsyncGenerator<Converted<Row, Options>> {
    const valueOptions = checkedValueOptions(options);
    const batches = await this.#revisable.started(options, () => this.#batches(options));
    let read: ReturnType<typeof rowReader<Converted<Row, Options>>> | undefined;
    for await (const batch of batches) {
      for (const row of guarded(() => (read ??= rowReader(this.#plan.schema, valueOptions))(batch))) {
        options?.signal?.throwIfAborted();
        yield row;
      }
    }
  }

  /**
   * Runs the query into an array of objects.
   *
   * @param options How 64-bit integers, decimals and timestamps arrive; a signal; a callback for progress.
   * @returns An object for each row. Columns that share a name have the keys `a`, `a:1` and so on.
   *
   * @example Choose how integers arrive
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const sacks = new SessionContext().fromColumns({ kg: [25, 10, 5] });
   * assert.deepEqual(await sacks.limit(1).toArray({ int64: "bigint" }), [{ kg: 25n }]);
   * ```
   */
  async toArray<const Options extends RowOptions = RunOptions>(options?: Options): Promise<Converted<Row, Options>[]> {
    return await this.#revisable.run(options, async ({ schema }) => {
      const read = rowReader<Converted<Row, Options>>(schema, checkedValueOptions(options));
      const rows: Converted<Row, Options>[] = [];
      for await (const batch of this.#batches(options)) guarded(() => read(batch, rows));
      return rows;
    });
  }

  /**
   * Runs the query into an array for each column.
   *
   * @param options How 64-bit integers, decimals and timestamps arrive; a signal; a callback for progress.
   * @returns The arrays, by the columns' names.
   */
  async toColumns<const Options extends RowOptions = RunOptions>(
    options?: Options,
  ): Promise<Columns<Converted<Row, Options>>> {
    return await this.#revisable.run(options, async ({ schema }) => {
      const valueOptions = checkedValueOptions(options);
      const columns = schema.map(({ type }) => ({ read: columnReader(type, valueOptions), values: [] as unknown[] }));
      for await (const batch of this.#batches(options)) {
        columns.forEach(({ read, values }, i) => {
          for (const value of guarded(() => read(batch.columns[i]))) values.push(value);
        });
      }
      return Object.fromEntries(keysOf(schema).map((key, i) => [key, columns[i].values])) as never;
    });
  }

  /**
   * Runs the query into JSON. What a JSON number would round is a string: a decimal, an integer beyond 2^53, NaN or an
   * infinity. So are dates and timestamps, with all their digits, and bytes, in hexadecimal.
   *
   * @param options How 64-bit integers, decimals and timestamps arrive; a signal; a callback for progress.
   * @returns The text of an array of objects.
   */
  async toJson(options: RowOptions = {}): Promise<string> {
    checkObject(options);
    const rows = await this.toArray<RowOptions>({ ...options, timestamps: options.timestamps ?? "string" });
    return rendered(jsonArrayText(rows), options);
  }

  /**
   * Runs the query for the number of its rows.
   *
   * @param options A signal that stops the run, and a callback for its progress.
   * @returns That number.
   */
  async count(options?: RunOptions): Promise<number> {
    return await this.#revisable.run(options, async (plan) => {
      const context = this.#session.planContext();
      const counting = buildAggregate(context, plan, { keys: [] }, [{
        expr: buildAggregateCall(context, "count", []),
      }]);
      let count = 0;
      for await (const batch of streamResult(this.#session, counting, options, false)) {
        count = Number(valueAt(batch.columns[0], 0));
      }
      return count;
    });
  }

  /**
   * Runs the query into text.
   *
   * @param options A signal that stops the run, and a callback for its progress.
   * @returns An array for each row, with each cell as `show` prints it and SQL NULL as `null`.
   */
  async toStrings(options?: RunOptions): Promise<TextRow[]> {
    return await this.#revisable.run(options, (plan) => this.#textOf(plan, options));
  }

  /**
   * Runs the query, and prints its rows as a table.
   *
   * @param options A signal that stops the run, and a callback for its progress.
   */
  show(options?: RunOptions): Promise<void>;
  /**
   * Prints the first rows as a table.
   *
   * @param count The most rows to print.
   * @param options A signal that stops the run, and a callback for its progress.
   */
  show(count: number, options?: RunOptions): Promise<void>;
  async show(first?: number | RunOptions, second?: RunOptions): Promise<void> {
    const isCounted = typeof first === "number";
    if (!isCounted && second !== undefined) throw new QuernError("config", "show takes a number before its options");
    const whole = await this.#revisable.built();
    const plan = isCounted ? buildLimit(whole, { fetch: rowCount("show", first) }) : whole;
    const options = isCounted ? second : first;
    console.log(await this.#drawn(await this.#textOf(plan, options), options));
  }

  /**
   * Runs the query into HTML.
   *
   * @param options A signal that stops the run, and a callback for its progress.
   * @returns A `<table>`, with every name and cell escaped.
   */
  async toHtml(options?: RunOptions): Promise<string> {
    const rows = await this.toStrings(options);
    return rendered(htmlTable(this.#plan.schema, rows), options);
  }

  /**
   * Writes the rows as CSV.
   *
   * @param path A file or, if it has no ending, a folder for new files.
   * @param options Partitions, a signal, and the CSV dialect.
   * @returns The number of rows written.
   */
  async writeCsv(path: string | URL, options?: WriteOptions<ColumnName<Row>> & CsvOptions): Promise<number> {
    return await this.#write("csv", path, options);
  }

  /**
   * Writes the rows as JSON, with an object on each line.
   *
   * @param path A file or, if it has no ending, a folder for new files.
   * @param options Partitions, a signal, and JSON options.
   * @returns The number of rows written.
   */
  async writeJson(path: string | URL, options?: WriteOptions<ColumnName<Row>> & JsonOptions): Promise<number> {
    return await this.#write("json", path, options);
  }

  /**
   * Writes the rows as Parquet.
   *
   * @param path A file or, if it has no ending, a folder for new files.
   * @param options Partitions, a signal, and Parquet options such as the compression.
   * @returns The number of rows written.
   *
   * @example Turn CSV into Parquet
   * ```ts
   * import assert from "node:assert/strict";
   * import { MemoryFileSystem, SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * ctx.registerFileSystem("mem://", new MemoryFileSystem({ "sacks.csv": "grain,kg\nrye,25\noats,10\n" }));
   * const sacks = await ctx.readCsv("mem://sacks.csv");
   * assert.equal(await sacks.writeParquet("mem://sacks.parquet"), 2);
   * assert.deepEqual(await (await ctx.readParquet("mem://sacks.parquet")).toArray(), await sacks.toArray());
   * ```
   */
  async writeParquet(
    path: string | URL,
    options?: WriteOptions<ColumnName<Row>> & ParquetWriteOptions,
  ): Promise<number> {
    return await this.#write("parquet", path, options);
  }

  /**
   * Writes the rows as Avro.
   *
   * @param path A file or, if it has no ending, a folder for new files.
   * @param options Partitions, a signal, and Avro options.
   * @returns The number of rows written.
   */
  async writeAvro(path: string | URL, options?: WriteOptions<ColumnName<Row>> & AvroOptions): Promise<number> {
    return await this.#write("avro", path, options);
  }

  /**
   * Writes the rows as Arrow IPC.
   *
   * @param path A file or, if it has no ending, a folder for new files.
   * @param options Partitions, a signal, and Arrow options.
   * @returns The number of rows written.
   */
  async writeArrow(path: string | URL, options?: WriteOptions<ColumnName<Row>> & ArrowOptions): Promise<number> {
    return await this.#write("arrow", path, options);
  }

  /**
   * Inserts the rows into a table. Columns are matched by name, and the table's others get their defaults.
   *
   * @param name The table's name, as SQL reads it.
   * @param options Whether to replace the table's rows; a signal; a callback for progress.
   * @returns The number of rows inserted.
   */
  async writeTable(name: string, options: WriteTableOptions = {}): Promise<number> {
    const { writeTable } = await loadActions();
    return this.#revisable.run(options, (plan) => writeTable(this.#session, plan, name, options));
  }

  /**
   * Describes the frame. It runs nothing.
   *
   * @returns The names and types of the columns.
   */
  toString(): string {
    return outline(this.#plan.schema);
  }

  /** What `console.log` prints in Deno, Bun and Node. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** What Deno's Jupyter kernel shows: the first rows. */
  async [Symbol.for("Jupyter.display")](): Promise<Record<string, string>> {
    const fetch = literal(PREVIEW_ROWS + 1, Int64);
    const rows = await this.#textOf(buildLimit(await this.#revisable.built(), { fetch }));
    const shown = rows.slice(0, PREVIEW_ROWS);
    const note = rows.length > PREVIEW_ROWS ? `The first ${PREVIEW_ROWS} rows` : undefined;
    return {
      "text/html": await rendered(htmlTable(this.#plan.schema, shown)) + (note ? `\n<p>${note}</p>` : ""),
      "text/plain": await this.#drawn(shown) + (note ? `\n${note}` : ""),
    };
  }

  async #write(format: FormatName, path: string | URL, options: WriteOptions | undefined): Promise<number> {
    checkObject(options ?? {});
    const { writeFiles } = await loadActions();
    return this.#revisable.run(options, (plan) => writeFiles(this.#session, plan, format, path, options));
  }

  async #arrowResult(options: ArrowResultOptions): Promise<ArrowResult> {
    checkOptionNames(options, ["signal", "onProgress", "viewTypes"]);
    checkFlags(options, "viewTypes");
    const { ArrowResult } = await loadArrowResults();
    return new ArrowResult(this.#plan.schema, this.schema(), options.viewTypes ?? true);
  }

  async *#recordBatches(options: ArrowResultOptions): AsyncGenerator<arrow.RecordBatch> {
    yield* (await this.#arrowResult(options)).stream(this.#batches(options));
  }

  #batches({ signal, onProgress }: RunOptions = {}): AsyncGenerator<Batch> {
    return streamResult(this.#session, this.#plan, { signal, onProgress });
  }

  async #textOf(plan: Plan, options?: RunOptions): Promise<TextRow[]> {
    const rows: TextRow[] = [];
    const { settings } = this.#session;
    const isStyled = SETTING_KEYS.some((key) =>
      /^format\..*_format$/.test(key) && settings[key] !== DEFAULT_SETTINGS[key]
    );
    const style = isStyled ? (await loadExtras()).displayStyleOf(settings) : undefined;
    for await (const batch of streamResult(this.#session, plan, options)) {
      guarded(() => appendTextRows(rows, batch, plan.schema, style));
    }
    return rows;
  }

  #drawn(rows: readonly TextRow[], options?: RunOptions): Promise<string> {
    const { "format.null": nullText, "format.types_info": showsTypes } = this.#session.settings;
    const headings = this.#plan.schema.map(({ name, type }) => showsTypes ? `${name}\n${typeName(type)}` : name);
    return rendered(formatTable(headings, rows, nullText), options);
  }
}

checkArityOfMethods<QueryResult<Untyped>>(QueryResult.prototype, {
  toSql: 1,
  stream: 1,
  collect: 1,
  toArrow: 1,
  rows: 1,
  toArray: 1,
  toColumns: 1,
  toJson: 1,
  count: 1,
  toStrings: 1,
  show: 2,
  toHtml: 1,
  writeCsv: 2,
  writeJson: 2,
  writeParquet: 2,
  writeAvro: 2,
  writeArrow: 2,
  writeTable: 2,
});

/** Makes the text of a whole result, which the run's signal can still stop. */
function rendered(work: Pausing<string>, options?: RunOptions): Promise<string> {
  return withPauses(aroundEachSlice(work, guarded), options?.signal);
}

function checkedValueOptions(options: RowOptions = {}): ValueOptions {
  checkOptionNames(options, ["signal", "onProgress", ...VALUE_OPTION_NAMES]);
  return valueOptionsOf(options);
}
