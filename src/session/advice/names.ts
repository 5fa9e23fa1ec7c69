// Names that other databases have, and what to write instead.

/** Names in lower case, with spaces between them, and the advice for all of them. */
type Advice = readonly [names: string, hint: string];

const USERS: Advice = ["current_user current_role session_user", "There are no users."];
const CATALOGS: Advice = [
  "duckdb_tables duckdb_views duckdb_columns duckdb_schemas duckdb_databases pragma_table_info pg_catalog pg_tables " +
  "pg_views pg_class pg_attribute sqlite_master sqlite_schema",
  "Write SHOW TABLES or DESCRIBE, or query information_schema.",
];

const FUNCTIONS: readonly Advice[] = [
  // Dates and times
  ["dateadd add_months timestampadd", "Write d + INTERVAL 3 DAY, or date_add(d, INTERVAL 3 DAY)."],
  ["timestampdiff months_between", "Write date_diff('month', start, end)."],
  ["clock_timestamp getdate sysdate timeofday", "Write now(), which is the same throughout a query."],
  ["curdate", "Write current_date."],
  ["time", "Write x::TIME."],
  // JSON
  [
    "json_set jsonb_set jsonb_insert json_insert json_replace json_remove",
    "Write json_merge_patch(json, '{\"key\": value}'). A null removes its member.",
  ],
  ["json_query jsonb_path_query_first jsonb_path_query_array", "Write json_extract(json, '$.path')."],
  ["jsonb_path_query", "Write unnest(json_extract(json, '$.path[*]'))."],
  ["jsonb_path_exists jsonb_exists", "Write json_exists(json, '$.path')."],
  [
    "json_to_record jsonb_to_record json_to_recordset jsonb_to_recordset json_populate_record jsonb_populate_record",
    "Cast the JSON to a struct, or to a list of them, and unnest that.",
  ],
  ["json_arrayagg", "Write json_group_array."],
  ["json_objectagg", "Write json_group_object."],
  ["json_group_structure", "Write json_structure(json_group_array(x)) -> 0."],
  ["json_serialize", "Write json::TEXT."],
  // Aggregates and windows
  ["count_star", "Write count(*)."],
  ["n_unique uniq", "Write count(DISTINCT x)."],
  ["std stdev", "Write stddev."],
  ["collect_list implode", "Write list(x)."],
  ["array_concat_agg", "Write flatten(list(x))."],
  ["map_agg", "Write map(list(key), list(value))."],
  ["fill forward_fill", "To repeat the last known value, write last_value(x IGNORE NULLS) OVER (ORDER BY ...)."],
  [
    "equi_width_bins histogram_values",
    "Write histogram(x, [10, 20, 30]), or group by width_bucket(x, low, high, count).",
  ],
  // Lists and structs
  ["array", "For a query's rows, write (SELECT list(x ORDER BY ...) FROM ...). For values, write [a, b]."],
  ["array_upper", "Write array_length(list)."],
  ["array_lower", "Write 1: every list starts there."],
  ["array_fill", "Write array_repeat(value, count)."],
  ["trim_array", "Write list[:len(list) - n]."],
  ["array_shuffle array_sample", "Unnest the list, and write list(x ORDER BY random())."],
  ["explode", "Write unnest(list)."],
  [
    "struct_values struct_extract_at struct_contains struct_has struct_position struct_indexof",
    "Read the members by name, or all with s.*.",
  ],
  ["map_contains_entry", "Write map[key] = value."],
  // Text
  ["to_number", "Remove the separators with replace(), and cast the text."],
  ["pg_size_pretty", "Write format_bytes."],
  ["casefold", "Write lower, or COLLATE NOCASE."],
  ["normalize", "Write nfc_normalize."],
  ["unaccent to_ascii", "Write strip_accents."],
  ["convert_to", "Write text::BLOB, which is UTF-8."],
  ["convert_from", "Write bytes::TEXT, which reads UTF-8."],
  ["like_escape not_like_escape ilike_escape not_ilike_escape", "Write text LIKE pattern ESCAPE '$'."],
  ["charindex locate", "Write strpos(text, sought)."],
  ["title", "Write initcap."],
  ["similarity soundex", "Write jaro_winkler_similarity or levenshtein."],
  ["md5_number md5_number_lower md5_number_upper crc32 hashtext", "Write hash(x) for a number, or md5(x) for text."],
  ["uuid_generate_v4", "Write uuid()."],
  ["to_oct", "Write to_base(x, 8)."],
  // Numbers
  ["add subtract multiply divide", "Write +, -, * or /."],
  ["truncate", "Write trunc."],
  ["scale min_scale trim_scale", "A decimal's scale is part of its type: cast it."],
  ["setseed", "Write seeded_random, or give a sample a seed: USING SAMPLE 10% (bernoulli, 42)."],
  ["random_normal", "Write sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())."],
  // The rest
  ["try", "Write TRY_CAST for a cast, and guard anything else with CASE or nullif."],
  ["switch", "Write CASE x WHEN ... THEN ... END."],
  ["isnull fill_null", "Write coalesce(x, other), or x IS NULL."],
  ["pg_typeof", "Write typeof."],
  ["nextval currval", "There are no sequences. Number the rows with row_number()."],
  ["getvariable", "Write @name, and give it a value with registerVariable."],
  ["current_setting duckdb_settings", "Write SHOW name, or query information_schema.df_settings."],
  ["duckdb_functions", "Write SHOW FUNCTIONS."],
  ["query query_table", "Write the query or the table's name itself."],
  ["repeat", "In FROM, write unnest(array_repeat(value, count))."],
  ["histogram", "Write SELECT histogram(x) FROM the table."],
  CATALOGS,
  USERS,
];

const TYPES: readonly Advice[] = [
  ["uuid bpchar name citext inet enum", "Write TEXT."],
  ["hugeint uhugeint int128 bignum varint", "Write DECIMAL(38, 0)."],
  ["long", "Write BIGINT."],
  ["money", "Write DECIMAL(18, 2)."],
  ["serial bigserial smallserial", "Write BIGINT, and number the rows with row_number()."],
  ["timestamp_s timestamp_ms timestamp_us timestamp_ns", "Write TIMESTAMP(3), with 0, 3, 6 or 9 digits."],
  ["timetz", "Write TIME, or TIMESTAMPTZ."],
  ["bit bitstring varbit", "Write an integer, or TEXT of binary digits."],
];

const COLUMNS: readonly Advice[] = [
  ["rowid ctid", "Write row_number() OVER (), or over files file_row_index()."],
  ["filename", "Write input_file_name(), or give read_csv and its kin filename = true."],
  USERS,
];

const TABLES: readonly Advice[] = [
  ["describe show", "To query what it gives, read information_schema.columns or information_schema.tables."],
  ["only", "Leave out ONLY."],
  CATALOGS,
];

const SETTINGS: readonly Advice[] = [
  ["threads", "Write execution.target_partitions."],
  ["memory_limit max_memory work_mem", "Write runtime.memory_limit."],
  ["temp_directory", "Write runtime.temp_directory."],
  ["search_path schema", "Write catalog.default_schema."],
  ["default_null_order", "Write sql_parser.default_null_ordering."],
  ["databases schemas", "Query information_schema.schemata."],
];

/** By the word with which an error calls such a name. */
export const NAME_ADVICE: Readonly<Record<string, readonly Advice[]>> = {
  function: FUNCTIONS,
  type: TYPES,
  column: COLUMNS,
  table: TABLES,
  schema: [["main", "The default schema is public."], CATALOGS],
  setting: SETTINGS,
};
