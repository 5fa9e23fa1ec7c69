// The functions that Quern takes from DuckDB and PostgreSQL. Most are known to only one of the two.
import type { Family } from "../forms.ts";

const PART = "{year|quarter|month|week|day|dayofweek|isodow|dayofyear|isoyear|yearweek|decade|century}";
const UNIT = "'{year|quarter|month|week|day|hour|minute}'";
const ZONE = "'{UTC|Asia/Kolkata|America/New_York|Atlantic/Azores}'";
const WIDTH = "INTERVAL '{15 minutes|7 hours|1 day|1 week|1 month|5 months}'";
const DATE_PATTERN = "'{%Y-%m|%a %-d %b %y|%G %V %u|%j %U %W}'";
const CLOCK_PATTERN = "'{%c|%I:%M %p|%d/%m/%Y %H:%M:%S.%g}'";
const REGEXP = "'{a|(a)(b)?|b+|^.|[^a]}'";
/** DuckDB's `^` matches again after each part. */
const SEPARATOR = REGEXP.replace("|^.", "");

export const EVERYDAY: Family = {
  scalars: {
    integer: [
      `${PART}({date})`,
      `${PART}({instant})`,
      "{hour|minute|day}({timestamp})",
      "{hour|timezone_hour}({instant})",
      `{date_diff|date_sub}(${UNIT}, {date}, {date})`,
      `{date_diff|date_sub}(${UNIT}, {timestamp}, {timestamp})`,
      `{date_diff|date_sub}(${UNIT}, {instant}, {instant})`,
      "(epoch_ms({instant}) % 1000003)",
      "({integer} // {integer})",
      "mod({integer}, {2|3|-2})",
      "CAST(sign({decimal}) AS INT)",
      "bit_count(CAST({integer} AS BIGINT))",
      "if({boolean}, {integer}, {~integer})",
      "num_nulls({integer}, {text})",
      "width_bucket({float}, -2, 2, {1|4|8})",
      "len(string_split({text}, {'a'|'ab'|''}))",
      "unicode({text})",
      "{weekday|dayofmonth|weekofyear|millennium|days_in_month}({date})",
      "{second|millisecond}({timestamp})",
      // DuckDB measures likeness in bytes, so the texts are kept to ASCII.
      "{hamming|damerau_levenshtein}(rpad(hex({text}), 3, 'a'), rpad(hex({text}), 3, 'b'))",
      "length_grapheme({text})",
    ],
    float: [
      "even({float})",
      "round_even({float}, {0|1})",
      "fmod({float}, {2|-2})",
      "fdiv({float}, {2|-2})",
      "({float}).abs()",
    ],
    ratio: [
      "{sind|cosd|atand}(CAST({integer} % 1000 * 15 AS FLOAT8))",
      "(CAST({integer} % 50 AS FLOAT8) ** {2|3})",
      "epoch({timestamp})",
      "{jaro_similarity|jaro_winkler_similarity}('6' || hex({text}), '6162')",
    ],
    date: ["last_day({date})", "last_day({instant})", `time_bucket(${WIDTH}, {date})`],
    timestamp: [
      { sql: "date_add({date}, {interval})", postgresql: "($1 + $2)" },
      `time_bucket(${WIDTH}, {timestamp})`,
      `timezone(${ZONE}, {instant})`,
      "strptime(strftime({timestamp}, '{%c|%d %b %Y|%Y %j %I%p}'), '$2')",
    ],
    instant: [`time_bucket(${WIDTH}, {instant})`, `timezone(${ZONE}, {timestamp})`],
    interval: [
      "({interval} * {2|-3|0.5})",
      "({interval} / {2|-4})",
      "age({timestamp}, {timestamp})",
      "{justify_hours|justify_interval}({interval})",
      "{to_days|to_hours}(CAST({integer} % 100 AS INT))",
    ],
    text: [
      "{dayname|monthname}({date})",
      `strftime({date}, ${DATE_PATTERN})`,
      `strftime({instant}, ${DATE_PATTERN})`,
      `strftime({instant}, ${CLOCK_PATTERN})`,
      `regexp_extract({text}, ${REGEXP}{|, 1})`,
      `array_to_string(regexp_extract_all({text}, ${REGEXP}), '+')`,
      `array_to_string(regexp_split_to_array({text}, ${SEPARATOR}), '+')`,
      `regexp_substr({text}, ${REGEXP})`,
      "({text})[{1|2|-1|0}]",
      "({text})[{1|2|-2}:{1|3|-1}]",
      "printf('{%d|%04d|%+d|%-3d}', {integer})",
      "printf('{%.1f|%g|%.2e}', {float} + 0)",
      "{strip_accents|hex|url_encode}({text})",
      "{quote_literal|quote_nullable}({text})",
      "({text}).upper().replace('A', {text})",
      "bar({integer} % 9, -3, 7, {1|5|12})",
      "{format_bytes|formatReadableDecimalSize}({integer} % 1000 * 4099)",
      "to_base(abs({integer} % 1000), {2|16|36})",
      "{to_base64|sha1}(encode({text}))",
      "decode(encode({text}))",
    ],
    boolean: [
      `regexp_full_match({text}, ${REGEXP})`,
      "isfinite({ratio})",
      "({text} ^@ {text})",
      "({text} {|NOT} {LIKE|ILIKE} {ANY|ALL} (ARRAY['a%', '%b']))",
    ],
  },
  aggregates: {},
};
