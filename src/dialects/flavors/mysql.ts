// MySQL and MariaDB, in their default SQL mode and with a binary collation.
import type { Expr } from "../../plan/expr.ts";
import type { BoundNode } from "../../sql/ast.ts";
import type { Interval } from "../../types/value.ts";
import { unsupported } from "../errors.ts";
import type { Flavor, Meaning, SummaryMeaning, WrittenType } from "../flavor.ts";
import {
  alike,
  boundariesBetween,
  calling,
  datePart,
  decimalOf,
  formatted,
  keepingIntegers,
  kindOf,
  literalOf,
  sameCodes,
  strictly,
  textOf,
  textOfLength,
} from "../meaning.ts";
import { COMPARISONS, FUNCTIONS, IF, joinedText, NULL_OUTSIDE_DOMAIN, SIGN, SUMMARIES } from "./common.ts";

const ESCAPES: ReadonlyMap<string, string> = new Map([
  ["0", "\0"],
  ["b", "\b"],
  ["n", "\n"],
  ["r", "\r"],
  ["t", "\t"],
  ["Z", "\x1a"],
  // These two stay escaped, for LIKE.
  ["%", "\\%"],
  ["_", "\\_"],
]);

const FORMAT_CODES: ReadonlyMap<string, string> = new Map([
  ...sameCodes("abdHIjmpSTwYy%"),
  ...Object.entries({ c: "%-m", e: "%-d", f: "%6f", h: "%I", i: "%M", k: "%-H", l: "%-I", M: "%B", s: "%S", W: "%A" }),
]);

const DATE_PARTS: readonly string[] = ["year", "quarter", "month", "day", "hour", "minute", "second"];

/** A position below zero counts from the end, and one of zero or before the start gives nothing. */
const START = "CASE WHEN $2 < 0 THEN length($1) + $2 + 1 ELSE $2 END";
const SUBSTRING_FROM = `CASE WHEN ${START} < 1 THEN left($1, 0) ELSE substr($1, ${START}) END`;
const SUBSTRING = `left(${SUBSTRING_FROM}, ${atLeastZero("$3")})`;
const REMAINDER = "$1 % nullif($2, 0)";
const NOW = "date_trunc('second', to_local_time(now()))";

function atLeastZero(count: string): string {
  return `CASE WHEN ${count} < 0 THEN 0 ELSE ${count} END`;
}

/** The bits of an integer that is not negative. MySQL would take a negative one for a huge one. */
function onBits(operator: string): Meaning {
  const result = `CAST($1 AS BIGINT UNSIGNED) ${operator} CAST($2 AS BIGINT UNSIGNED)`;
  const whole = operator === "<<" || operator === ">>"
    ? `CASE WHEN $2 > 63 THEN (${result}) & 0 ELSE ${result} END`
    : result;
  return (operands) =>
    operands.every((operand) => ["int", "null"].includes(kindOf(operand)))
      ? whole
      : unsupported(`The operator ${operator} on anything but integers`);
}

/** One whose amount is computed is a cast of that amount joined to its unit. */
function isWholeDays(interval: Expr): boolean {
  if (interval.kind === "literal") return (interval.value as Interval | null)?.[2] === 0;
  const unit = interval.kind === "cast" && interval.operand.kind === "call" ? interval.operand.args[1] : undefined;
  return unit?.kind === "literal" && /^ (?:year|month|week|day)$/.test(String(unit.value));
}

/** With an interval, text is a moment, and a date stays one only for whole days. */
function sum(operator: "+" | "-"): Meaning {
  return (operands) => {
    const at = operands.findIndex((operand) => kindOf(operand) === "interval");
    if (at < 0) {
      const hasMoment = operands.some((operand) => ["date", "timestamp", "time"].includes(kindOf(operand)));
      return hasMoment ? unsupported(`${operator} on a date as a number`) : `$1 ${operator} $2`;
    }
    const [moment, interval] = [operands[1 - at], operands[at].expr];
    const text = moment.expr.kind === "literal" ? String(moment.expr.value) : undefined;
    const isDate = kindOf(moment) === "date" || /^\d+-\d+-\d+$/.test(text ?? "");
    const kept = kindOf(moment) === "timestamp" ? `$${2 - at}` : `CAST($${2 - at} AS TIMESTAMP(6))`;
    const result = `${kept} ${operator} $${at + 1}`;
    return isDate && isWholeDays(interval) ? `CAST(${result} AS DATE)` : result;
  };
}

function extract([unit]: readonly BoundNode[]): string {
  const name = String(literalOf(unit, "A unit"));
  return DATE_PARTS.includes(name) ? datePart(name, "$2") : unsupported(`EXTRACT of ${name}`);
}

function padding(name: string): string {
  const isPossible = "$2 >= 0 AND ($3 <> '' OR $2 <= length($1))";
  return `CASE WHEN ${isPossible} THEN ${name}(CAST($1 AS VARCHAR), $2, CAST($3 AS VARCHAR)) END`;
}

function cast({ name, args }: WrittenType): Meaning | undefined {
  const rounded = (type: string): Meaning => ([value]) =>
    ["float", "decimal"].includes(kindOf(value)) ? `CAST(round($1) AS ${type})` : `CAST($1 AS ${type})`;
  if (/^(?:SIGNED(?: INT| INTEGER)?|INT|INTEGER)$/.test(name)) return rounded("BIGINT");
  if (/^UNSIGNED(?: INT| INTEGER)?$/.test(name)) return rounded("BIGINT UNSIGNED");
  if (name === "CHAR" || name === "NCHAR" || name === "VARCHAR") return textOfLength(args[0]);
  if (name === "DECIMAL") return decimalOf(args, 10);
  if (args.length > 0) return undefined;
  if (name === "DATETIME" || name === "TIMESTAMP") return "CAST($1 AS TIMESTAMP(6))";
  return ["DATE", "TIME", "DOUBLE", "FLOAT"].includes(name) ? `CAST($1 AS ${name})` : undefined;
}

export const MYSQL: Flavor = {
  grammars: ["mysql"],
  lineComment: /(?:#|--(?=\s|$))[^\n]*/y,
  nameQuotes: "`",
  stringQuotes: "'\"",
  joinsStrings: true,
  unescape: (text) => text.replace(/\\(.)/gs, (_, letter) => ESCAPES.get(letter) ?? letter),
  keywords: "BINARY DISTINCTROW DIV FORCE HIGH_PRIORITY IGNORE LIMIT LOCK MOD REGEXP RLIKE STRAIGHT_JOIN USE XOR".split(
    " ",
  ),
  hasExactFractions: true,
  precedence: [
    ["OR", "||"],
    ["XOR"],
    ["AND", "&&"],
    ["prefix NOT"],
    [...COMPARISONS, "<=>", "IS"],
    ["IN", "BETWEEN", "LIKE", "REGEXP", "RLIKE"],
    ["|"],
    ["&"],
    ["<<", ">>"],
    ["+", "-"],
    ["*", "/", "%", "DIV", "MOD"],
    ["^"],
    ["prefix -", "prefix +"],
    ["prefix !"],
  ],
  operators: new Map<string, Meaning>([
    ["+", sum("+")],
    ["-", sum("-")],
    ["/", "CAST($1 AS DOUBLE) / nullif($2, 0)"],
    ["DIV", "CAST($1 / nullif($2, 0) AS BIGINT)"],
    ["%", REMAINDER],
    ["MOD", REMAINDER],
    ["<=>", "$1 IS NOT DISTINCT FROM $2"],
    ["LIKE", ([, , escape]) => `CAST($1 AS VARCHAR) LIKE $2${escape ? " ESCAPE $3" : ""}`],
    ["REGEXP", "$1 ~ $2"],
    ["RLIKE", "$1 ~ $2"],
    ...["&", "|", "^", "<<", ">>"].map((operator) => [operator, onBits(operator)] as const),
  ]),
  functions: new Map<string, Meaning>([
    ...FUNCTIONS,
    ...NULL_OUTSIDE_DOMAIN,
    ...alike(
      `ifnull/2 pow/2 pi/0 atan2/2 degrees/1 radians/1 concat_ws/* char_length/1 character_length/1 octet_length/1
      bit_length/1 reverse/1 repeat/2 instr/2 substring_index/3 find_in_set/2 md5/1 uuid/0 current_date/0`,
    ),
    ["if/3", IF],
    ["isnull/1", "$1 IS NULL"],
    ["greatest/*", strictly("greatest")],
    ["least/*", strictly("least")],
    ["mod/2", REMAINDER],
    ["sign/1", SIGN],
    ["log/1", "CASE WHEN $1 > 0 THEN ln($1) END"],
    ["rand/0", "random()"],
    ["round/1", keepingIntegers("round($1)")],
    ["round/2", keepingIntegers("round($1, $2)")],
    ["truncate/2", keepingIntegers("trunc($1, $2)")],
    ["floor/1", keepingIntegers("floor($1)")],
    ["ceil/1", keepingIntegers("ceil($1)")],
    ["ceiling/1", keepingIntegers("ceil($1)")],
    ["concat/*", (operands) => operands.map((operand, i) => textOf(operand, `$${i + 1}`)).join(" || ")],
    ["length/1", "octet_length(CAST($1 AS VARCHAR))"],
    ["lcase/1", calling("lower")],
    ["ucase/1", calling("upper")],
    ["left/2", `left($1, ${atLeastZero("$2")})`],
    ["right/2", `right($1, ${atLeastZero("$2")})`],
    ["lpad/3", padding("lpad")],
    ["rpad/3", padding("rpad")],
    ["locate/2", "strpos($2, $1)"],
    ["position/2", "strpos($2, $1)"],
    ["space/1", "repeat(' ', $1)"],
    ["substr/2", SUBSTRING_FROM],
    ["substring/2", SUBSTRING_FROM],
    ...["substr/3", "substring/3", "mid/3"].map((name) => [name, SUBSTRING] as const),
    ["now/0", NOW],
    ["current_timestamp/0", NOW],
    ["curdate/0", "current_date()"],
    ["date/1", "CAST(CAST($1 AS TIMESTAMP(6)) AS DATE)"],
    ...DATE_PARTS.map((unit) => [`${unit}/1`, datePart(unit, "$1")] as const),
    ["dayofmonth/1", datePart("day", "$1")],
    ["dayofyear/1", datePart("doy", "$1")],
    ["dayofweek/1", `${datePart("dow", "$1")} + 1`],
    ["weekday/1", `(${datePart("dow", "$1")} + 6) % 7`],
    ["extract/2", extract],
    ["datediff/2", boundariesBetween("day", "$2", "$1")],
    ["date_add/2", sum("+")],
    ["date_sub/2", sum("-")],
    ["date_format/2", ([, pattern]) => formatted("$1", pattern, FORMAT_CODES)],
  ]),
  summaries: new Map<string, SummaryMeaning>([
    ...SUMMARIES,
    ...Object.entries({ std: "stddev_pop", stddev: "stddev_pop", stddev_pop: "stddev_pop", stddev_samp: "stddev" }),
    ...Object.entries({ variance: "var_pop", var_pop: "var_pop", var_samp: "var" }),
    [
      "group_concat",
      (call, separator) =>
        call.args.length === 1 ? joinedText(call, separator) : unsupported("group_concat of several values"),
    ],
  ]),
  unitArguments: new Map([["extract", 0]]),
  cast,
  conditionsAreNumbers: true,
  hasLooseCommas: true,
  hasDual: true,
};

/** Its grammar differs, but nothing that is translated has another meaning. */
export const MARIADB: Flavor = { ...MYSQL, grammars: ["mariadb", "mysql"] };
