/**
 * Quern: an embeddable SQL and DataFrame query engine.
 *
 * @example Run a query
 * ```ts
 * import assert from "node:assert/strict";
 * import { SessionContext } from "quern";
 *
 * const ctx = new SessionContext();
 * assert.deepEqual(await ctx.query("SELECT 6 * 7 AS answer"), [{ answer: 42 }]);
 * ```
 *
 * @module
 */

export { type ColumnUdfCall, SessionContext, type UdfCall } from "./src/context/session_context.ts";
export type { SessionOptions, SettingOverrides } from "./src/session/configuration.ts";
export type { Settings } from "./src/common/settings.ts";
export type { AttachOptions, RemoteDatabase } from "./src/session/attach.ts";
export type { Policy, SqlPermissions } from "./src/session/policy.ts";
export { SessionState } from "./src/context/session_state.ts";
export type { ParsedStatement } from "./src/session/planning.ts";

export { sql, type SqlFragment, type SqlTag } from "./src/session/sql_tag.ts";
export type { Dialect } from "./src/sql/dialect.ts";
export type { SqlOptions } from "./src/session/statements.ts";
export type { SqlParameters } from "./src/values/parameters.ts";

export { DataFrame, type GroupedFrame } from "./src/dataframe/dataframe.ts";
export type { JoinAsofOptions, JoinOptions } from "./src/dataframe/join.ts";
export type { PivotOptions } from "./src/dataframe/pivot.ts";
export type { SampleOptions } from "./src/dataframe/rows.ts";
export type { UnpivotOptions } from "./src/dataframe/unpivot.ts";
export type { ArrowResultOptions, RowOptions } from "./src/dataframe/query_result.ts";
export type { ColumnName, JoinType, Selection } from "./src/dataframe/row_types.ts";
export type { WriteOptions, WriteTableOptions } from "./src/dataframe/write.ts";
export type { ExplainOptions } from "./src/session/explanation.ts";
export type { UnparseOptions } from "./src/sql/unparser/mod.ts";
export * from "./src/dataframe/expressions/mod.ts";

export { Decimal } from "./src/values/decimal.ts";
export type { RowSource } from "./src/values/row_stream.ts";
export type { ArrowData, DataOptions } from "./src/values/sources.ts";
export type { ValueOptions } from "./src/values/to_js.ts";

export type { RunOptions } from "./src/session/execution.ts";
export type { PhysicalPlan, Progress, ThreadStatus } from "./src/exec/mod.ts";
export { assertBatchesEq, assertBatchesSortedEq, formatBatches } from "./src/values/format_batches.ts";

export { type ErrorKind, QuernError } from "./src/common/errors.ts";

export type { FileOptions, ListingOptions, Paths } from "./src/session/file_tables.ts";
export type { CsvOptions, JsonOptions } from "./src/formats/text/user_options.ts";
export type { ParquetReadOptions, ParquetWriteOptions } from "./src/formats/parquet/user_options.ts";
export type { ExcelOptions } from "./src/formats/excel/user_options.ts";
export type { AvroOptions } from "./src/formats/avro/user_options.ts";
export type { ArrowOptions } from "./src/formats/arrow/user_options.ts";
export type { SchemaSpec, TypeSpec } from "./src/values/type_spec.ts";
export type { FileInfo, FileSystem, ReadableFile, WritableFile } from "./src/fs/file_system.ts";
export {
  type FileContents,
  httpFileSystem,
  type HttpOptions,
  MemoryFileSystem,
  type S3Credentials,
  s3FileSystem,
  type S3Options,
} from "./src/fs/mod.ts";

export type { ScalarUdf } from "./src/extensions/scalar.ts";
export type { AggregateUdf } from "./src/extensions/aggregate.ts";
export type { WindowPartition, WindowUdf } from "./src/extensions/window.ts";
export type { TableUdf } from "./src/extensions/table_function.ts";
export type { Filter } from "./src/extensions/filters.ts";
export type { FilterSupport, ProviderStatistics, ScanRequest, TableProvider } from "./src/extensions/table_provider.ts";

export type { CatalogProvider, SchemaProvider } from "./src/session/catalogs.ts";
export { MemoryCatalog, MemorySchema } from "./src/catalog/memory_catalog.ts";
export type { TableLike } from "./src/extensions/table_like.ts";

export type { Command, LogicalPlan } from "./src/plan/command.ts";
export type { Plan } from "./src/plan/plan.ts";
export type { Expr as PlanExpr } from "./src/plan/expr.ts";
/** Walks, rewrites and prints logical plans. A rewrite that changes nothing gives back the very same node. */
export * as plans from "./src/extensions/plans.ts";
export type { OptimizerRule } from "./src/optimizer/mod.ts";
