/** The settings of a session, as plain data. Keys are DataFusion's, without the `datafusion.` prefix. */
export interface Settings {
  readonly "execution.batch_size": number;
  readonly "execution.target_partitions": number;
  readonly "execution.time_zone": string | null;
  /** Whether expressions are compiled with `new Function`, where the runtime allows it. */
  readonly "execution.code_generation": boolean;
  /** A pipeline that reads fewer rows than this stays on the calling thread. */
  readonly "execution.parallel_min_rows": number;
  readonly "execution.enable_recursive_ctes": boolean;
  readonly "execution.listing_table_ignore_subdirectory": boolean;
  readonly "execution.listing_table_factory_infer_partitions": boolean;
  readonly "execution.parquet.coerce_int96": "s" | "ms" | "us" | "ns" | null;
  readonly "execution.parquet.coerce_int96_tz": string | null;
  /** Whether integer overflow wraps, as in DataFusion, instead of being an error. */
  readonly "execution.wrap_integer_overflow": boolean;
  /** When off, only the rewrites that execution needs are made. */
  readonly "optimizer.enabled": boolean;
  readonly "sql_parser.dialect": string;
  readonly "sql_parser.enable_ident_normalization": boolean;
  /** Whether an unquoted name may resolve to the one name that differs from it only in case. */
  readonly "sql_parser.case_insensitive_fallback": boolean;
  readonly "sql_parser.default_null_ordering": "nulls_max" | "nulls_min" | "nulls_first" | "nulls_last";
  readonly "sql_parser.map_string_types_to_utf8view": boolean;
  readonly "sql_parser.parse_float_as_decimal": boolean;
  readonly "catalog.default_catalog": string;
  readonly "catalog.default_schema": string;
  readonly "catalog.information_schema": boolean;
}

/** The settings of a new session, but for the thread count, which the session takes from the machine. */
export const DEFAULT_SETTINGS: Settings = {
  "execution.batch_size": 8192,
  "execution.target_partitions": 1,
  "execution.time_zone": null,
  "execution.code_generation": true,
  "execution.parallel_min_rows": 100_000,
  "execution.enable_recursive_ctes": true,
  "execution.listing_table_ignore_subdirectory": true,
  "execution.listing_table_factory_infer_partitions": true,
  "execution.parquet.coerce_int96": null,
  "execution.parquet.coerce_int96_tz": null,
  "execution.wrap_integer_overflow": false,
  "optimizer.enabled": true,
  "sql_parser.dialect": "generic",
  "sql_parser.enable_ident_normalization": true,
  "sql_parser.case_insensitive_fallback": true,
  "sql_parser.default_null_ordering": "nulls_max",
  "sql_parser.map_string_types_to_utf8view": true,
  "sql_parser.parse_float_as_decimal": false,
  "catalog.default_catalog": "datafusion",
  "catalog.default_schema": "public",
  "catalog.information_schema": true,
};
