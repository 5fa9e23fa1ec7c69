import type { Settings } from "../common/settings.ts";
import type { ColumnNote } from "../formats/column_note.ts";
import type { FileScan } from "../formats/file_scan.ts";
import type { ScanCounters } from "../formats/format.ts";
import type { Condition } from "../types/condition.ts";
import type { Field } from "../types/data_type.ts";
import type { Members } from "../types/members.ts";
import type { ExactStatistics, TableStatistics } from "../types/statistics.ts";
import type { Batch, Vector } from "../vector/vector.ts";
import type { FieldOrder } from "./catalog.ts";
import type { Expr } from "./expr.ts";
import type { Plan } from "./plan.ts";

/** In a projection, stands for the ids of a table that `hasRowIds`. They are integers that rise from row to row. */
export const ROW_ID = -1;

/** Some rows that an earlier scan of the same snapshot gave. */
export interface ChosenRows {
  /** Ascending. */
  readonly ids: readonly number[];
  /** Those of that scan, on which the ids depend. */
  readonly filters: readonly Expr[];
}

/** The first key of a top-k. */
export interface TopKey {
  /** A position in the scan's projection. */
  readonly column: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** What a query wants of a table. All but the projection is advice: the executor applies the filters itself. */
export interface ScanRequest {
  /** Positions in the table's fields. */
  readonly projection: readonly number[];
  /** For each projected field, the members of its structs that are read. The others may be given as NULL. */
  readonly members?: readonly Members[];
  /** The scan's filters. Their columns have the names of the table's fields. */
  readonly filters: readonly Expr[];
  /** The filters, and what joins have learnt while running, in a form that statistics can test. */
  readonly condition: Condition;
  /** The keys of joins above, which drop the rows that have none of them. They last only while `scan` runs. */
  readonly joinKeys: readonly { readonly column: number; readonly keys: Vector }[];
  /** How many rows that pass the filters are enough. */
  readonly limit: number | null;
  /** If only these rows are wanted. */
  readonly chosenRows?: ChosenRows;
  /** If rows may come in any order, and those that are first by this key are the most wanted. */
  readonly topKey?: TopKey;
  /** The most rows in a batch, where they are small and stored by columns. Otherwise it is `execution.batch_size`. */
  readonly longBatchSize: number;
  /** The most threads that may read it. */
  readonly threadCount: number;
  readonly settings: Settings;
  readonly signal: AbortSignal;
  readonly counters: ScanCounters;
  /** Runs an optimized plan as part of the same statement, for a table whose rows depend on one. */
  execute(plan: Plan, signal: AbortSignal): AsyncIterable<Batch>;
}

/** The projected columns of a table, in one of the forms that the executor can read. */
export type Scan =
  | FileScan
  /** Each batch, of any length, is a morsel. Large ones should be in `sharedHeap`, or workers must copy them. */
  | { readonly kind: "batches"; readonly batches: readonly Batch[] }
  /** Read once, on the calling thread. */
  | { readonly kind: "stream"; readonly batches: Iterable<Batch> | AsyncIterable<Batch>; readonly file?: string };

/** Whether rows come to an end. Where that is `unknown`, a plan gives rows early if it can, and waits if it cannot. */
export type Extent = "finite" | "unknown" | "unbounded";

/** A table with the text of its files beside its own fields. */
export interface WithText {
  readonly source: TableSource;
  /** The position of the text of the field at `position`. */
  positionOf(position: number): number;
}

/** A table, as plans and the executor see it. */
export interface TableSource {
  readonly fields: readonly Field[];
  /** For each field, what detection has to say of it. */
  readonly notes?: readonly (ColumnNote | undefined)[];
  /** The same rows, with further fields for the text of those that keep it. */
  withText?(): WithText | undefined;
  /** What was detected of its files and holds for them all, as the options of SQL that would pin it. */
  detectedOptions?(): Readonly<Record<string, string>>;
  /** Infers its types again from all of one of its files, and sets `revised`. False if that cannot help. */
  resample?(file: string, signal: AbortSignal): Promise<boolean>;
  /** The same table with other fields. New plans read that, while those that are built keep to this. */
  revised?: TableSource;
  /** Whether `ALTER TABLE` has since given its name to a table with other columns. */
  readonly isAltered?: boolean;
  /** Estimates from what is already known. It does no I/O. */
  statistics(): TableStatistics;
  /** What is certain of the fields at `projection`, if it can be found without reading the rows. */
  exactStatistics?(
    projection: readonly number[],
    settings: Settings,
    signal: AbortSignal,
  ): Promise<ExactStatistics | undefined>;
  /** Sets of field positions that are declared unique. They are not enforced. */
  readonly uniqueKeys?: readonly { readonly fields: readonly number[]; readonly primary: boolean }[];
  /** The order that its rows are declared to come in. A query that relies on it checks it. */
  readonly order?: readonly FieldOrder[];
  /** Whether it can give each row's `ROW_ID`, and later go straight to some of those rows. */
  readonly hasRowIds?: boolean;
  /** Left out if it is finite. */
  readonly extent?: Exclude<Extent, "finite">;
  /** The call of a table function that gives this table. Its arguments are constant. */
  readonly call?: { readonly name: string; readonly args: readonly Expr[] };
  /** For a query that another database runs: what `EXPLAIN` shows of it, when these fields are read. */
  describeQuery?(projection: readonly number[]): string;
  /** The table as it is now. A query takes this once as it begins, and scans only that. */
  snapshot?(): TableSource;
  scan(request: ScanRequest): Promise<Scan>;
}

export function latestOf(source: TableSource): TableSource {
  return source.revised ? latestOf(source.revised) : source;
}
