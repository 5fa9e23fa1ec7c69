// BigQuery's GoogleSQL.
import type { BoundNode, CallNode, Expression } from "../../sql/ast.ts";
import { unsupported } from "../errors.ts";
import type { Flavor, Meaning, SummaryMeaning, WrittenType } from "../flavor.ts";
import {
  alike,
  apply,
  boundariesBetween,
  calling,
  datePart,
  formatted,
  kindOf,
  literalOf,
  NONZERO_DIVISOR,
  sameCodes,
  strictly,
  textOf,
} from "../meaning.ts";
import { COMPARISONS, DISTINCTIONS, FUNCTIONS, IF, joinedText, recalled, SUMMARIES } from "./common.ts";

const ESCAPE = /\\(?:([0-3][0-7]{2})|[xX]([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))/gs;
const ESCAPES: ReadonlyMap<string, string> = new Map([
  ...Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }),
  ...[..."\\?\"'`"].map((character) => [character, character] as const),
]);

const NUMERIC = "DECIMAL(38, 9)";
const TYPES: ReadonlyMap<string, string> = new Map(Object.entries({
  BOOL: "BOOLEAN",
  BOOLEAN: "BOOLEAN",
  FLOAT64: "DOUBLE",
  NUMERIC,
  DECIMAL: NUMERIC,
  BIGNUMERIC: "DECIMAL(76, 38)",
  BYTES: "BYTEA",
  DATE: "DATE",
  TIME: "TIME",
  DATETIME: "TIMESTAMP(6)",
}));

const DATE_PARTS: ReadonlyMap<string, string> = new Map([
  ...["year", "quarter", "month", "day", "hour", "minute", "second"].map((unit) => [unit, unit] as const),
  ["dayofyear", "doy"],
  ["isoweek", "week"],
]);

const FORMAT_CODES: ReadonlyMap<string, string> = new Map(sameCodes("AaBbdeFHIjMmpSTuVwYy%"));
const START = "CASE WHEN $2 < -length($1) OR $2 = 0 THEN 1 WHEN $2 < 0 THEN length($1) + $2 + 1 ELSE $2 END";

/** The cast makes a negative count an error. */
const SHIFTED_OUT = "WHEN CAST($2 AS BIGINT UNSIGNED) > 63 THEN $1 & 0";

function unescape(text: string): string | undefined {
  let isValid = true;
  const value = text.replace(ESCAPE, (_, octal, byte, short, long, letter) => {
    const code = octal ? parseInt(octal, 8) : parseInt(byte ?? short ?? long, 16);
    const isCharacter = code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
    const character = isCharacter ? String.fromCodePoint(code) : ESCAPES.get(letter);
    isValid &&= character !== undefined;
    return character ?? "";
  });
  return isValid ? value : undefined;
}

/** Integers give a float. `divisor` says what zero does. */
function quotient(divisor: string): Meaning {
  return (operands) => {
    const kinds = operands.map(kindOf);
    const isExact = kinds.includes("decimal") && !kinds.includes("float");
    return isExact ? `CAST(CAST($1 AS ${NUMERIC}) / ${divisor} AS ${NUMERIC})` : `CAST($1 AS DOUBLE) / ${divisor}`;
  };
}

function unitOf(unit: BoundNode): string {
  return String(literalOf(unit, "A unit"));
}

function extract([unit]: readonly BoundNode[]): string {
  const name = unitOf(unit);
  if (name === "date") return "CAST($2 AS DATE)";
  if (name === "dayofweek") return `${datePart("dow", "$2")} + 1`;
  return datePart(DATE_PARTS.get(name) ?? unsupported(`EXTRACT of ${name}`), "$2");
}

function truncated([, unit]: readonly BoundNode[]): string {
  const name = unitOf(unit);
  const moment = "CAST($1 AS TIMESTAMP(6))";
  if (name === "week") return `date_trunc('week', ${moment} + INTERVAL 1 DAY) - INTERVAL 1 DAY`;
  const known = name === "dayofyear" ? undefined : DATE_PARTS.get(name);
  return `date_trunc('${known ?? unsupported(`Truncating to ${name}`)}', ${moment})`;
}

function shifted(type: string, operator: string): string {
  return `CAST($1 AS ${type}) ${operator} $2`;
}

function countIf(call: CallNode): Expression {
  return recalled(call, "count", call.args.map((condition) => apply("nullif($1, FALSE)", [condition], call.span)));
}

function cast({ name, args }: WrittenType): Meaning | undefined {
  if (args.length > 0) return undefined;
  if (/^(?:INT64|INT|INTEGER|SMALLINT|BIGINT|TINYINT|BYTEINT)$/.test(name)) {
    return ([value]) =>
      ["float", "decimal"].includes(kindOf(value)) ? "CAST(round($1) AS BIGINT)" : "CAST($1 AS BIGINT)";
  }
  if (name === "STRING") {
    // A decimal has no zeros at its end here.
    const trimmed = "regexp_replace(CAST($1 AS VARCHAR), '(\\.\\d*[1-9])0+$|\\.0+$', '\\1')";
    return ([value]) => kindOf(value) === "decimal" ? trimmed : textOf(value, "$1");
  }
  if (name === "TIMESTAMP") return `arrow_cast($1, 'Timestamp(µs, "UTC")')`;
  return TYPES.has(name) ? `CAST($1 AS ${TYPES.get(name)})` : undefined;
}

export const BIGQUERY: Flavor = {
  grammars: ["bigquery", "mysql"],
  lineComment: /(?:#|--)[^\n]*/y,
  nameQuotes: "`",
  stringQuotes: "'\"",
  hasPythonStrings: true,
  unescape,
  keywords: "LIMIT PIVOT QUALIFY TABLESAMPLE UNPIVOT".split(" "),
  hexIsNumber: true,
  precedence: [
    ["OR"],
    ["AND"],
    ["prefix NOT"],
    [...COMPARISONS, ...DISTINCTIONS, "IS", "IN", "BETWEEN", "LIKE"],
    ["|"],
    ["^"],
    ["&"],
    ["<<", ">>"],
    ["+", "-"],
    ["*", "/", "||"],
    ["prefix -", "prefix +", "prefix ~"],
  ],
  operators: new Map<string, Meaning>([
    ["/", quotient(NONZERO_DIVISOR)],
    ["LIKE", ([, , escape]) => escape ? unsupported("ESCAPE") : "$1 LIKE $2"],
    // Zeros come in from the left, whatever the sign.
    [">>", `CASE ${SHIFTED_OUT} WHEN $2 = 0 THEN $1 ELSE (($1 >> 1) & 9223372036854775807) >> ($2 - 1) END`],
    ["<<", `CASE ${SHIFTED_OUT} ELSE $1 << $2 END`],
  ]),
  functions: new Map<string, Meaning>([
    ...FUNCTIONS,
    ...alike(`ifnull/2 pow/2 sqrt/1 ln/1 log10/1 asin/1 acos/1 atan2/2 floor/1 ceil/1 char_length/1 length/1 strpos/2
      starts_with/2 ends_with/2 left/2 right/2 lpad/2 lpad/3 rpad/2 rpad/3 repeat/2 reverse/1 ltrim/2 rtrim/2 chr/1
      current_date/0 array_to_string/2`),
    ["if/3", IF],
    ["greatest/*", strictly("greatest")],
    ["least/*", strictly("least")],
    ["safe_divide/2", quotient("nullif($2, 0)")],
    ["ieee_divide/2", "CAST($1 AS DOUBLE) / $2"],
    ["div/2", "CAST($1 / $2 AS BIGINT)"],
    ["mod/2", "$1 % $2"],
    ["sign/1", "cast_to_type(signum($1), $1)"],
    ...alike("round/1 round/2 trunc/1 trunc/2"),
    ["ceiling/1", calling("ceil")],
    ["log/1", "ln($1)"],
    ["log/2", "ln($1) / ln($2)"],
    ["is_nan/1", calling("isnan")],
    ["rand/0", "random()"],
    ["concat/*", strictly("concat")],
    ["byte_length/1", calling("octet_length")],
    ["trim/1", "regexp_replace($1, '^\\s+|\\s+$', '', 'g')"],
    ["ltrim/1", "regexp_replace($1, '^\\s+', '')"],
    ["rtrim/1", "regexp_replace($1, '\\s+$', '')"],
    ["trim/2", calling("btrim")],
    ...["substr/2", "substring/2"].map((name) => [name, `substr($1, ${START})`] as const),
    ...["substr/3", "substring/3"].map((name) => [name, `substr($1, ${START}, $3)`] as const),
    ["regexp_contains/2", "$1 ~ $2"],
    ["generate_uuid/0", "uuid()"],
    ["array_length/1", "CAST(cardinality($1) AS BIGINT)"],
    ["generate_array/2", calling("generate_series")],
    ["generate_array/3", calling("generate_series")],
    ["current_timestamp/0", "now()"],
    ["date/1", "CAST($1 AS DATE)"],
    ["date/3", calling("make_date")],
    ["extract/2", extract],
    ["date_add/2", shifted("DATE", "+")],
    ["date_sub/2", shifted("DATE", "-")],
    ["datetime_add/2", shifted("TIMESTAMP(6)", "+")],
    ["datetime_sub/2", shifted("TIMESTAMP(6)", "-")],
    ["timestamp_add/2", "$1 + $2"],
    ["timestamp_sub/2", "$1 - $2"],
    ["date_diff/3", ([, , unit]) => boundariesBetween(unitOf(unit), "$2", "$1")],
    [
      "date_trunc/2",
      (operands) => kindOf(operands[0]) === "timestamp" ? truncated(operands) : `CAST(${truncated(operands)} AS DATE)`,
    ],
    ["datetime_trunc/2", truncated],
    ["format_date/2", ([pattern]) => formatted("$2", pattern, FORMAT_CODES)],
    ["format_datetime/2", ([pattern]) => formatted("$2", pattern, FORMAT_CODES)],
  ]),
  summaries: new Map<string, SummaryMeaning>([
    ...SUMMARIES,
    ...[
      "array_agg",
      "stddev",
      "stddev_pop",
      "var_pop",
      "corr",
      "covar_pop",
      "covar_samp",
      "bit_and",
      "bit_or",
      "bit_xor",
    ]
      .map((name) => [name, name] as const),
    ...Object.entries({ logical_and: "bool_and", logical_or: "bool_or", stddev_samp: "stddev" }),
    ...Object.entries({ variance: "var", var_samp: "var", any_value: "min", approx_count_distinct: "approx_distinct" }),
    ["countif", countIf],
    ["string_agg", joinedText],
  ]),
  unitArguments: new Map([["extract", 0], ["date_diff", 2], ["date_trunc", 1], ["datetime_trunc", 1]]),
  cast,
  numbersResults: true,
  splitsQuotedTables: true,
};
