// Pipelines as plain data, so that a worker can be sent one and build the same operators for itself.
import type { FilePart } from "../../formats/file_scan.ts";
import type { FileSystem, FileSystemRecipe } from "../../fs/file_system.ts";
import type { CallExpr, Column, Expr } from "../../plan/expr.ts";
import type { Field } from "../../types/data_type.ts";
import type { Batch } from "../../vector/vector.ts";
import type { AggregateSpec } from "../aggregate/group_table.ts";
import type { JoinSpec } from "../join/join_spec.ts";
import type { JoinTable } from "../join/join_table.ts";
import type { Label } from "../query_thread.ts";
import type { ScanFilters } from "../scan/row_filter.ts";
import type { SortColumn } from "../sort/sort_rows.ts";
import type { StoreTarget } from "../store/block_writer.ts";
import type { PartitionSet } from "../store/partition_sets.ts";
import type { RowBlock } from "../store/row_block.ts";
import type { CutoffSpec } from "../window/group_cutoffs.ts";
import type { WindowSpec } from "../window/window_source.ts";
import type { Pending } from "./operator.ts";

/** Where a table's rows come from. */
export type TableInput =
  | {
    readonly kind: "files";
    /** A worker gets only the recipe. */
    readonly fileSystem: FileSystem | FileSystemRecipe;
    readonly isRemote: boolean;
    readonly fields: readonly Field[];
    readonly parts: readonly FilePart[];
  }
  | { readonly kind: "batches"; readonly batches: readonly Batch[]; readonly longBatchSize: number }
  | { readonly kind: "stream"; readonly batches: Iterable<Batch> | AsyncIterable<Batch> };

/** The start of a pipeline. */
export type SourceSpec =
  & { readonly label: Label }
  & (
    | { readonly kind: "table"; readonly input: TableInput; readonly filters: ScanFilters }
    /** Batches that the calling thread is making. */
    | { readonly kind: "stream"; readonly batches: Iterable<Pending> | AsyncIterable<Pending> }
    /** Each list of blocks is a morsel. */
    | {
      readonly kind: "blocks";
      readonly morsels: readonly (readonly RowBlock[])[];
      readonly projection?: readonly number[];
    }
    | { readonly kind: "groups"; readonly set: PartitionSet; readonly aggregate: AggregateSpec }
    /** With `firstNumbers`, a last column numbers the rows of each morsel on from its entry. */
    | {
      readonly kind: "sorted";
      readonly set: PartitionSet;
      readonly keys: readonly SortColumn[];
      readonly firstNumbers: readonly number[] | null;
    }
    | { readonly kind: "windows"; readonly set: PartitionSet; readonly window: WindowSpec }
    | { readonly kind: "buildRows"; readonly join: JoinSpec; readonly table: JoinTable }
  );

/** A streaming operator. `input` lists the columns of the batches that it takes. */
export type StepSpec =
  & { readonly label: Label }
  & (
    | { readonly kind: "filter"; readonly filters: ScanFilters }
    | { readonly kind: "project"; readonly input: readonly Column[]; readonly exprs: readonly Expr[] }
    | { readonly kind: "await"; readonly input: readonly Column[]; readonly call: CallExpr; readonly when: Expr }
    | { readonly kind: "expand"; readonly keyCount: number; readonly sets: readonly (readonly number[])[] }
    | { readonly kind: "unnest"; readonly lists: readonly number[]; readonly preserveNulls: boolean }
    | { readonly kind: "probe"; readonly join: JoinSpec; readonly table: JoinTable }
  );

/** The end of a pipeline, where an operator needs all its input before it can give a row. */
export type SinkSpec =
  & { readonly target: StoreTarget }
  & (
    | { readonly kind: "store" }
    | { readonly kind: "hashPartition"; readonly keys: readonly number[]; readonly tag: number }
    | { readonly kind: "topPerGroup"; readonly cutoffs: CutoffSpec }
    | { readonly kind: "rangePartition"; readonly keys: readonly SortColumn[]; readonly splitters: Batch }
    | { readonly kind: "aggregate"; readonly aggregate: AggregateSpec }
    | {
      readonly kind: "topK";
      readonly input: readonly Column[];
      readonly keys: readonly SortColumn[];
      readonly fetch: number;
    }
  );

/** A source and the steps after it. */
export interface Pipeline {
  readonly source: SourceSpec;
  readonly steps: readonly StepSpec[];
  readonly morselCount: number;
  /** About how many rows the source reads, which says whether workers would repay their cost. */
  readonly rowCount: number;
  /** Whether it holds something that cannot be sent to a worker, such as a user's closure. */
  readonly isLocal: boolean;
  /** Whether its reader may want only the first rows, as a `LIMIT` does. */
  readonly mayStopEarly?: boolean;
}

/** The pipelines that between them give an operator's rows, in order. Each is valid until the next is asked for. */
export type Pipelines = AsyncGenerator<Pipeline, void>;

/** A pipeline over batches that the calling thread is making. */
export function streamPipeline(label: Label, batches: Iterable<Pending> | AsyncIterable<Pending>): Pipeline {
  return { source: { kind: "stream", label, batches }, steps: [], morselCount: 1, rowCount: 0, isLocal: true };
}

/** A pipeline with one more step. */
export function withStep(pipeline: Pipeline, step: StepSpec, isLocal: boolean = false): Pipeline {
  return { ...pipeline, steps: [...pipeline.steps, step], isLocal: pipeline.isLocal || isLocal };
}

/** Each pipeline, changed. */
export async function* mapPipelines(input: Pipelines, change: (pipeline: Pipeline) => Pipeline): Pipelines {
  for await (const pipeline of input) yield change(pipeline);
}
