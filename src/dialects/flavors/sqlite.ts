// SQLite.
import type { BoundNode } from "../../sql/ast.ts";
import { unsupported } from "../errors.ts";
import type { Flavor, Meaning, SummaryMeaning, WrittenType } from "../flavor.ts";
import { alike, apply, formatted, keepingIntegers, kindOf, sameCodes, strictly } from "../meaning.ts";
import {
  DISTINCTIONS,
  FUNCTIONS,
  IF,
  joinedText,
  NULL_OUTSIDE_DOMAIN,
  plainLike,
  recalled,
  SIGN,
  SUMMARIES,
} from "./common.ts";

const UPPER = "'ABCDEFGHIJKLMNOPQRSTUVWXYZ'";
const LOWER = UPPER.toLowerCase();
const FORMAT_CODES: ReadonlyMap<string, string> = new Map(sameCodes("dHjmMsSwWY%"));
const TEXT = "CAST($1 AS VARCHAR)";

/** Only the letters of ASCII have a case here. */
function lowered(text: string): string {
  return `translate(CAST(${text} AS VARCHAR), ${UPPER}, ${LOWER})`;
}

/** A position below zero counts from the end, and a length below zero takes what comes before the position. */
function substring([, , length]: readonly BoundNode[]): string {
  const start = `CASE WHEN $2 < 0 THEN length(${TEXT}) + $2 + 1 ELSE $2 END`;
  if (!length) return `substr(${TEXT}, ${start})`;
  return `substr(${TEXT}, ${start} + CASE WHEN $3 < 0 THEN $3 ELSE 0 END, abs(CAST($3 AS BIGINT)))`;
}

/** A date is text, and the word `now` is the time in UTC. */
function moment({ expr }: BoundNode, name: string): string {
  if (expr.kind === "literal" && expr.value === "now") return "to_timestamp(to_unixtime(now()))";
  const isDate = ["string", "date", "timestamp", "null"].includes(expr.type.kind);
  return isDate ? `TRY_CAST(${name} AS TIMESTAMP(6))` : unsupported("A number as a Julian day");
}

function dateText(pattern: string): Meaning {
  return ([value]) => `to_char(${value ? moment(value, "$1") : "to_timestamp(to_unixtime(now()))"}, '${pattern}')`;
}

/** The operands lose their fractions first. */
function remainder(operands: readonly BoundNode[]): string {
  const whole = "CAST($1 AS BIGINT) % nullif(CAST($2 AS BIGINT), 0)";
  return operands.some((operand) => kindOf(operand) === "float") ? `CAST(${whole} AS DOUBLE)` : whole;
}

/** A shift to the left by `count`, or to the right where that is negative. */
function shift(count: string): string {
  const bits = "CAST($1 AS BIGINT)";
  const toTheRight = `CASE WHEN ${count} < -63 THEN 63 ELSE -(${count}) END`;
  return `CASE WHEN ${count} > 63 THEN ${bits} & 0 WHEN ${count} < 0 THEN ${bits} >> ${toTheRight}
    ELSE ${bits} << (${count}) END`;
}

/** A type means only its affinity, which goes by parts of its name. */
function cast({ name }: WrittenType): Meaning | undefined {
  if (name.includes("INT")) return "CAST($1 AS BIGINT)";
  if (/CHAR|CLOB|TEXT/.test(name)) return TEXT;
  if (name.includes("BLOB")) return `CAST(${TEXT} AS BYTEA)`;
  return /REAL|FLOA|DOUB/.test(name) ? "CAST($1 AS DOUBLE)" : undefined;
}

export const SQLITE: Flavor = {
  // The library's own grammar for SQLite reads CROSS as an alias and knows no EXCEPT. Masked, the text is MySQL's.
  grammars: ["mysql"],
  lineComment: /--[^\n]*/y,
  nameQuotes: '"`[',
  stringQuotes: "'",
  keywords: "GLOB INDEXED ISNULL LIMIT MATCH NOTNULL REGEXP".split(" "),
  hexIsNumber: true,
  precedence: [
    ["OR"],
    ["AND"],
    ["prefix NOT"],
    ["=", "<>", "IS", ...DISTINCTIONS, "IN", "BETWEEN", "LIKE"],
    ["<", "<=", ">", ">="],
    ["&", "|", "<<", ">>"],
    ["+", "-"],
    ["*", "/", "%"],
    ["||"],
    ["prefix -", "prefix +", "prefix ~"],
  ],
  operators: new Map<string, Meaning>([
    ["/", "$1 / nullif($2, 0)"],
    ["%", remainder],
    ["||", "CAST($1 AS VARCHAR) || CAST($2 AS VARCHAR)"],
    ["<<", shift("$2")],
    [">>", shift("-CAST($2 AS BIGINT)")],
    ["prefix ~", "~CAST($1 AS BIGINT)"],
    ["IS", "$1 IS NOT DISTINCT FROM $2"],
    ["LIKE", (operands) => plainLike(operands, lowered)],
  ]),
  functions: new Map<string, Meaning>([
    ...FUNCTIONS,
    ...NULL_OUTSIDE_DOMAIN,
    ...alike("ifnull/2 pi/0 atan2/2 degrees/1 radians/1 instr/2 ltrim/2 rtrim/2 concat/* concat_ws/*"),
    ["iif/3", IF],
    ["max/*", strictly("greatest")],
    ["min/*", strictly("least")],
    ["sign/1", SIGN],
    ...["pow/2", "power/2"].map((name) => [name, "nanvl(power($1, $2), NULL)"] as const),
    ["log/1", "CASE WHEN $1 > 0 THEN log10($1) END"],
    ["round/1", "round(CAST($1 AS DOUBLE))"],
    ["round/2", "round(CAST($1 AS DOUBLE), CASE WHEN $2 < 0 THEN 0 ELSE $2 END)"],
    ["floor/1", keepingIntegers("floor($1)")],
    ["ceil/1", keepingIntegers("ceil($1)")],
    ["ceiling/1", keepingIntegers("ceil($1)")],
    ["length/1", ([value]) => kindOf(value) === "binary" ? "length(encode($1, 'hex')) / 2" : `length(${TEXT})`],
    ["lower/1", lowered("$1")],
    ["upper/1", `translate(${TEXT}, ${LOWER}, ${UPPER})`],
    ["trim/2", "btrim($1, $2)"],
    ["unicode/1", "ascii(nullif($1, ''))"],
    ["char/1", "chr($1)"],
    ...["substr/2", "substr/3", "substring/2", "substring/3"].map((name) => [name, substring] as const),
    ...["date/0", "date/1", "current_date/0"].map((name) => [name, dateText("%Y-%m-%d")] as const),
    ...["time/0", "time/1", "current_time/0"].map((name) => [name, dateText("%H:%M:%S")] as const),
    ...["datetime/0", "datetime/1", "current_timestamp/0"].map((name) =>
      [name, dateText("%Y-%m-%d %H:%M:%S")] as const
    ),
    ["strftime/2", ([pattern, value]) => formatted(moment(value, "$2"), pattern, FORMAT_CODES)],
  ]),
  summaries: new Map<string, SummaryMeaning>([
    ...SUMMARIES,
    ["group_concat", joinedText],
    ["string_agg", joinedText],
    ["total", (call) => apply("coalesce(CAST($1 AS DOUBLE), 0)", [recalled(call, "sum")], call.span)],
  ]),
  cast,
  conditionsAreNumbers: true,
  hasFlatSetOperations: true,
  isAlwaysRecursive: true,
};
