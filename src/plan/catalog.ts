// What a catalog holds: schemas, which hold tables and views.
import type { Settings } from "../common/settings.ts";
import type { FileEncoding, FileRows } from "../formats/file_rows.ts";
import type { Grants } from "../fs/guard.ts";
import type { Batch } from "../vector/vector.ts";
import type { Expr, TableName } from "./expr.ts";
import type { Plan } from "./plan.ts";
import type { TableSource } from "./table_source.ts";

/** The name of a table with all three parts. */
export type FullName = Required<TableName>;

/** A sort key over a table's own fields. */
export interface FieldOrder {
  readonly field: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** What a statement that changes a table runs under. */
export interface WriteRequest {
  readonly settings: Settings;
  readonly signal: AbortSignal;
  /** Counts bytes that the statement holds against the memory limit until it ends, or throws. */
  reserve(byteCount: number): void;
}

/** What an `INSERT` asks of a table. */
export interface InsertRequest extends WriteRequest {
  /** Whether the new rows take the place of all that are there. */
  readonly overwrite: boolean;
  /** The positions of the fields that the rows have: all of them, unless the sink `suppliesDefaults`. */
  readonly positions: readonly number[];
  /** The only files that it may touch, where a policy binds it. */
  readonly grants?: Grants;
}

/** The rows of an `INSERT`, to be read once, in either form. Batches are the reader's to keep. */
export interface NewRows extends AsyncIterable<Batch> {
  /** The rows, encoded by the threads that compute them where that pays. */
  forFiles(encoding: FileEncoding): AsyncIterable<FileRows>;
}

/** The most that a table in memory keeps in one batch. */
export interface ChunkSize {
  readonly rows: number;
  /** By `expandedSize`. */
  readonly bytes: number;
}

/** Takes new rows. */
export interface TableSink {
  /** If set, threads may give it batches of up to this size in `sharedHeap`, which it can keep as they are. */
  readonly chunkSize?: ChunkSize;
  /** The order in which it wants them. */
  readonly order?: readonly FieldOrder[];
  /** Whether it fills the fields that an `INSERT` leaves out, with values that are not known here. */
  readonly suppliesDefaults?: boolean;
  /** Stores all of the rows or, if anything throws, none. */
  insert(rows: NewRows, request: InsertRequest): Promise<void>;
}

/**
 * Changes rows in place, wholly or not at all, and tells how many. `find` starts a query of `numbered` whose first
 * column is the numbers of the rows. It is called once no other edit is under way, so that they stay right.
 */
export interface RowEditor {
  /** The table with one more field, last: the number of each row. */
  readonly numbered: TableSource;
  /** The query's other columns are the new values of `fields`. */
  update(fields: readonly number[], find: () => AsyncIterable<Batch>, request: WriteRequest): Promise<number>;
  delete(find: () => AsyncIterable<Batch>, request: WriteRequest): Promise<number>;
}

/** A table that has rows of its own. */
export interface BaseTable {
  readonly kind: "table";
  readonly source: TableSource;
  /** What `INSERT` puts in the fields that it leaves out, by position. */
  readonly defaults?: readonly (Expr | null)[];
  readonly sink?: TableSink;
  readonly editor?: RowEditor;
  /** The SQL that made it. */
  readonly definition?: string;
}

/** A named query. It goes on reading the tables that it was bound to. */
export interface View {
  readonly kind: "view";
  readonly plan: Plan;
  /** The SQL that made it. */
  readonly definition?: string;
}

/** Whatever can stand in `FROM` under a name. */
export type Table = BaseTable | View;

/** Tables by their exact names. Without `registerTable` and `deregisterTable` it is read-only. */
export interface SchemaProvider<Entry = Table> {
  /**
   * Lists the tables.
   *
   * @returns Their exact names.
   */
  tableNames(): readonly string[];
  /**
   * Looks up a table.
   *
   * @param name Its exact name.
   * @returns The table, or undefined if there is none.
   */
  table(name: string): Entry | undefined | Promise<Entry | undefined>;
  /**
   * Looks for a table, more quickly than a search of `tableNames`.
   *
   * @param name Its exact name.
   * @returns Whether there is one.
   */
  tableExists?(name: string): boolean;
  /**
   * Adds a table, in place of any of that name.
   *
   * @param name Its exact name.
   * @param table The table, for `table` to give back as it is.
   */
  registerTable?(name: string, table: Entry): void;
  /**
   * Forgets a table.
   *
   * @param name Its exact name.
   */
  deregisterTable?(name: string): void;
}

/** Schemas by their exact names. Without `registerSchema` and `deregisterSchema` its schemas are fixed. */
export interface CatalogProvider<Entry = Table> {
  /**
   * Lists the schemas.
   *
   * @returns Their exact names.
   */
  schemaNames(): readonly string[];
  /**
   * Looks up a schema.
   *
   * @param name Its exact name.
   * @returns The schema, or undefined if there is none.
   */
  schema(name: string): SchemaProvider<Entry> | undefined;
  /**
   * Adds a schema, in place of any of that name.
   *
   * @param name Its exact name.
   * @param schema What finds its tables.
   */
  registerSchema?(name: string, schema: SchemaProvider<Entry>): void;
  /**
   * Forgets a schema.
   *
   * @param name Its exact name.
   */
  deregisterSchema?(name: string): void;
}
