// What an engine's folder provides.
import type { Deadline } from "../common/meter.ts";
import type { Settings } from "../common/settings.ts";
import type { InsertRequest } from "../plan/catalog.ts";
import type { Expr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import type { Field } from "../types/data_type.ts";
import type { Batch } from "../vector/vector.ts";

export interface RemoteColumn extends Field {
  /** The engine's name for its type. */
  readonly remoteType: string;
  /** Whether no type of Quern's holds its values. `type` then only stands in, and the column cannot be used. */
  readonly isRefused: boolean;
}

export interface TableDefinition<Column extends RemoteColumn = RemoteColumn> {
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly Column[];
  /** The engine's estimate. */
  readonly rowCount?: number;
}

/**
 * Work on which an engine fails for some rare values, though Quern has an answer. It is too common to keep here, so it
 * is sent, and if the engine fails the query is run again with that work kept here.
 */
export interface Hazard {
  /** What has happened when it strikes. */
  readonly description: string;
  isIn(part: Expr): boolean;
  /** The same query, which gives no row until it has computed them all. */
  computingFirst(sql: string): string;
  mayHaveCaused(error: unknown): boolean;
}

/** Where the SQL of a query came from. */
export interface QueryOrigin {
  readonly plan: Plan;
  readonly deadline: Deadline | undefined;
}

/** Another database. It is handed back only the tables and columns that it gave. */
export interface Engine<Column extends RemoteColumn = RemoteColumn> {
  /** What messages call it. */
  readonly name: string;
  readonly hazard?: Hazard;
  /** How long the SQL may grow with local keys and values. */
  readonly maxSqlBytes: number;
  /** Set if it can read remote files by itself: the fewest bytes of them that are worth asking it for. */
  readonly minFileBytes?: number;
  tables(settings: Settings): Promise<TableDefinition<Column>[]>;
  /** Why it might not compute this part of an expression as Quern does. The operands are asked about separately. */
  objectionToExpr(part: Expr, settings: Settings): string | undefined;
  /** The same for a node, apart from its inputs and expressions. */
  objectionToNode(node: Plan): string | undefined;
  /** The SQL of a plan over its tables. What has none is a `not_implemented` error. */
  write(plan: Plan): string;
  /** Runs what `write` gave. Aborting, or leaving the loop, cancels it. */
  run(sql: string, fields: readonly Field[], signal: AbortSignal, origin?: QueryOrigin): AsyncIterable<Batch>;
  /** Stores all of the rows or none; other columns take the engine's defaults. Without it, the engine is read-only. */
  insert?(
    table: TableDefinition<Column>,
    columns: readonly Column[],
    rows: AsyncIterable<Batch>,
    request: InsertRequest,
  ): Promise<void>;
}
