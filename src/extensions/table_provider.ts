// Tables whose rows a program supplies.
import { messageOf, QuernError } from "../common/errors.ts";
import { callUserCode } from "../common/public_error.ts";
import type { Settings } from "../common/settings.ts";
import { untilAborted } from "../common/until_aborted.ts";
import type { BaseTable, FieldOrder, InsertRequest, TableSink } from "../plan/catalog.ts";
import type * as source from "../plan/table_source.ts";
import type { Field } from "../types/data_type.ts";
import type { ColumnStatistics, TableStatistics } from "../types/statistics.ts";
import { memberOf, valueWriter } from "../values/from_js.ts";
import type { Untyped } from "../values/js_types.ts";
import { batchesFrom, checkRowSource, type RowSource, withLulls } from "../values/row_stream.ts";
import { rowReader, type ValueOptions, valueOptionsOf } from "../values/to_js.ts";
import { fieldsOfSpec, type SchemaSpec } from "../values/type_spec.ts";
import type { Batch } from "../vector/vector.ts";
import { extentOf, orderOf } from "./declared_order.ts";
import { type Filter, filterOf } from "./filters.ts";

/** What a provider does with a filter. `exact`: it gives no row that fails it. `inexact`: it drops only some. */
export type FilterSupport = "exact" | "inexact" | "unsupported";

/** What a query wants of a provider. Giving more rows or columns than this is allowed, and only costs time. */
export interface ScanRequest {
  /** The columns that it reads, those of its filters included. There are none if it only counts the rows. */
  readonly columns: readonly string[];
  /** The filters that `supportsFilter` accepted. A row is wanted only if it meets them all. */
  readonly filters: readonly Filter[];
  /** How many rows are enough. It is given only if every condition of the scan was rated `exact`. */
  readonly limit: number | undefined;
  /** Aborted when the query is stopped. */
  readonly signal: AbortSignal;
}

/** Estimates that guide planning, such as the order of joins. No answer depends on them. */
export interface ProviderStatistics {
  /** The number of rows. */
  readonly rowCount?: number;
  /** For any column, by its name: its least and greatest values, and how many NULLs and different values it has. */
  readonly columns?: Readonly<
    Record<
      string,
      { readonly min?: unknown; readonly max?: unknown; readonly nullCount?: number; readonly distinctCount?: number }
    >
  >;
}

/**
 * A table of a program's own. The value options say how the constants of filters, and inserted rows, arrive.
 *
 * @example Query an endless source
 * ```ts
 * import assert from "node:assert/strict";
 * import { SessionContext } from "quern";
 *
 * async function* ticks() {
 *   for (let n = 1;; n++) yield { n };
 * }
 *
 * const ctx = new SessionContext();
 * ctx.registerTable("ticks", { schema: { n: "BIGINT" }, scan: ticks });
 * assert.deepEqual(await ctx.query("SELECT n FROM ticks WHERE n % 2 = 0 LIMIT 2"), [{ n: 2 }, { n: 4 }]);
 * ```
 */
export interface TableProvider extends ValueOptions {
  /** The names and types of the columns. */
  readonly schema: SchemaSpec;
  /**
   * The order in which `scan` gives the rows, so that windows and groups over it can give theirs as they go. A name
   * alone is ascending. A row that is out of order is an error.
   */
  readonly sortedBy?: readonly (string | { column: string; descending?: boolean; nullsFirst?: boolean })[];
  /** True if the rows never end: a query that would wait for the last is then refused. False if they are sure to. */
  readonly unbounded?: boolean;
  /**
   * Gives the rows, afresh for each query. They are read only as far as the query needs.
   *
   * @param request The columns, filters and number of rows that the query wants.
   * @returns An iterable, async or not, of rows, arrays of rows or Arrow batches.
   */
  scan(request: ScanRequest): RowSource | Promise<RowSource>;
  /**
   * Rates a filter. Without this method, none is passed to `scan`.
   *
   * @param filter One condition of the query.
   * @returns Whether `scan` applies it exactly, roughly or not at all.
   */
  supportsFilter?(filter: Filter): FilterSupport;
  /**
   * Asked while planning, so it should tell only what is already known.
   *
   * @returns Estimates of the rows and the columns.
   */
  statistics?(): ProviderStatistics;
  /**
   * Stores the rows of an `INSERT`. Reading them throws if the statement fails, and then none should be kept.
   *
   * @param rows An object for each row.
   * @param request Whether they replace the table's rows, and a signal that is aborted if the statement stops.
   */
  insert?(
    rows: AsyncIterable<Untyped>,
    request: { readonly overwrite: boolean; readonly signal: AbortSignal },
  ): void | Promise<void>;
}

const SUBJECT = "The table provider";

/** The iterators that scans have been given. One that is given again would make the table seem empty. */
const spent = new WeakSet<object>();

export function providerTable(provider: TableProvider, settings: Settings): BaseTable {
  const table = new ProviderSource(provider, fieldsOfSpec(provider.schema, settings), settings);
  return { kind: "table", source: table, sink: provider.insert && table };
}

class ProviderSource implements source.TableSource, TableSink {
  readonly fields: readonly Field[];
  readonly order: readonly FieldOrder[];
  readonly extent: source.TableSource["extent"];
  readonly #provider: TableProvider;
  readonly #values: ValueOptions;

  constructor(provider: TableProvider, fields: readonly Field[], settings: Settings) {
    this.fields = fields;
    this.order = orderOf(provider, fields, settings);
    this.extent = extentOf(provider);
    this.#provider = provider;
    this.#values = valueOptionsOf(provider);
  }

  statistics(): TableStatistics {
    const { rowCount, columns = {} } = callUserCode(SUBJECT, () => this.#provider.statistics?.()) ?? {};
    return {
      rowCount: countOf(rowCount),
      columns: this.fields.map(({ name, type }): ColumnStatistics => {
        const { min, max, nullCount, distinctCount } = memberOf(columns, name) as ColumnStatistics | undefined ?? {};
        const [low, high] = [min, max].map((bound) => valueWriter(type)(bound) ?? undefined);
        return { min: low, max: high, nullCount: countOf(nullCount), distinctCount: countOf(distinctCount) };
      }),
    };
  }

  scan({ projection, filters, limit, settings, signal }: source.ScanRequest): Promise<source.Scan> {
    const fields = projection.map((position) => this.fields[position]);
    const offered = filters.map((condition) => filterOf(condition, this.#values));
    const ratings = offered.map((filter) => this.#rate(filter));
    const request: ScanRequest = {
      columns: fields.map(({ name }) => name),
      filters: offered.filter((_, i) => ratings[i] !== "unsupported") as Filter[],
      limit: ratings.every((rating) => rating === "exact") ? limit ?? undefined : undefined,
      signal,
    };
    return Promise.resolve({ kind: "stream", batches: this.#read(request, fields, settings["execution.batch_size"]) });
  }

  async insert(batches: AsyncIterable<Batch>, { overwrite, signal }: InsertRequest): Promise<void> {
    const read = rowReader(this.fields, this.#values);
    let outcome: { readonly error?: unknown } | undefined;
    async function* rows(): AsyncGenerator<unknown> {
      try {
        for await (const batch of batches) yield* read(batch);
        outcome = {};
      } catch (error) {
        outcome = { error };
        throw error;
      }
    }
    const given = rows();
    try {
      await untilAborted(
        callUserCode(SUBJECT, async () => await this.#provider.insert!(given, { overwrite, signal })),
        signal,
      );
    } finally {
      given.return(undefined).catch(() => {});
    }
    // The statement must not report rows as stored that were never taken.
    if (outcome === undefined) throw new QuernError("execution", `${SUBJECT} did not read all the rows to insert`);
    if ("error" in outcome) throw outcome.error;
  }

  #rate(filter: Filter | undefined): FilterSupport {
    if (filter === undefined || this.#provider.supportsFilter === undefined) return "unsupported";
    const rating = callUserCode(SUBJECT, () => this.#provider.supportsFilter!(filter));
    if (["exact", "inexact", "unsupported"].includes(rating)) return rating;
    throw new QuernError("config", 'supportsFilter must return "exact", "inexact" or "unsupported"');
  }

  async *#read(request: ScanRequest, fields: readonly Field[], batchSize: number): AsyncGenerator<Batch> {
    try {
      const rows = checkRowSource(await this.#provider.scan(request));
      if (spent.has(rows)) {
        throw new QuernError("execution", "scan gave an iterator that has been read before", {
          hint: "Make a new one in each call, or keep the rows with fromIterable.",
        });
      }
      if ("next" in rows || "getReader" in rows || "pipe" in rows) spent.add(rows);
      yield* batchesFrom(this.extent ? withLulls(rows) : rows, fields, batchSize);
    } catch (cause) {
      if (cause instanceof QuernError) throw cause;
      throw new QuernError("execution", `${SUBJECT} failed: ${messageOf(cause)}`, { cause });
    }
  }
}

function countOf(estimate: unknown): number | undefined {
  return typeof estimate === "number" && estimate >= 0 && estimate < Infinity ? estimate : undefined;
}
