// T-SQL, with QUOTED_IDENTIFIER and ANSI_NULLS on, weeks that begin on Sunday, and a binary collation.
import type { BoundNode, CallNode, Expression } from "../../sql/ast.ts";
import { isNumeric } from "../../types/data_type.ts";
import { unsupported } from "../errors.ts";
import type { Flavor, Meaning, SummaryMeaning, WrittenType } from "../flavor.ts";
import {
  alike,
  apply,
  boundariesBetween,
  calling,
  datePart,
  decimalOf,
  intervalOf,
  keepingIntegers,
  kindOf,
  literalOf,
  NONZERO_DIVISOR,
  textOfLength,
} from "../meaning.ts";
import {
  COMPARISONS,
  DISTINCTIONS,
  FUNCTIONS,
  IF,
  joinedText,
  plainLike,
  recalled,
  SIGN,
  SUMMARIES,
} from "./common.ts";

/** Each unit and its short forms. */
const UNITS: readonly (readonly string[])[] = [
  ["year", "yy", "yyyy"],
  ["quarter", "qq", "q"],
  ["month", "mm", "m"],
  ["dayofyear", "dy", "y"],
  ["day", "dd", "d"],
  ["week", "wk", "ww"],
  ["weekday", "dw", "w"],
  ["hour", "hh"],
  ["minute", "mi", "n"],
  ["second", "ss", "s"],
];

const TYPES: ReadonlyMap<string, string> = new Map(Object.entries({
  BIT: "BOOLEAN",
  TINYINT: "TINYINT UNSIGNED",
  SMALLINT: "SMALLINT",
  INT: "INTEGER",
  INTEGER: "INTEGER",
  BIGINT: "BIGINT",
  REAL: "REAL",
  FLOAT: "DOUBLE",
  MONEY: "DECIMAL(19, 4)",
  DATE: "DATE",
  TIME: "TIME",
  DATETIME: "TIMESTAMP(3)",
  DATETIME2: "TIMESTAMP(6)",
}));

const NOW = "to_local_time(now())";

/** A quotient of decimals has at least this many digits after the point. */
const QUOTIENT_SCALE = 6;

function unitOf(unit: BoundNode): string {
  const name = String(literalOf(unit, "A unit"));
  return UNITS.find((names) => names.includes(name))?.[0] ?? unsupported(`The date part ${name}`);
}

/** As a length of time, each of the ways to number a day is a day. */
function lengthOf(unit: BoundNode): string {
  return unitOf(unit).replace(/dayofyear|weekday/, "day");
}

function partOf([unit]: readonly BoundNode[]): string {
  const name = unitOf(unit);
  if (name === "week") unsupported("DATEPART of week");
  return name === "weekday" ? `${datePart("dow", "$2")} + 1` : datePart(name.replace("dayofyear", "doy"), "$2");
}

function dateAdd([unit, , moment]: readonly BoundNode[]): string {
  const start = kindOf(moment) === "string" ? "CAST($3 AS TIMESTAMP(3))" : "$3";
  return `${start} + ${intervalOf(lengthOf(unit), "CAST($2 AS BIGINT)")}`;
}

/** Text is joined to text, and beside a number it becomes one. */
function plus(operands: readonly BoundNode[]): string {
  const kinds = operands.map(kindOf);
  if (!kinds.includes("string")) return "$1 + $2";
  if (kinds.every((kind) => kind === "string" || kind === "null")) return "$1 || $2";
  if (!operands.some(({ expr }) => isNumeric(expr.type))) {
    unsupported("+ of text and what is neither text nor a number");
  }
  return kinds[0] === "string" ? "cast_to_type($1, $2) + $2" : "$1 + cast_to_type($2, $1)";
}

function quotient(operands: readonly BoundNode[]): string {
  const kinds = operands.map(kindOf);
  if (kinds.includes("float")) return `$1 / ${NONZERO_DIVISOR}`;
  if (!kinds.includes("decimal")) return "$1 / $2";
  const [{ expr: { type } }] = operands;
  return `CAST($1 AS DECIMAL(38, ${Math.max(QUOTIENT_SCALE, type.kind === "decimal" ? type.scale : 0)})) / $2`;
}

function like(operands: readonly BoundNode[]): string {
  // A pattern that is computed could hold a class too.
  if (String(literalOf(operands[1], "A LIKE pattern")).includes("[")) unsupported("A class such as [a-z] in LIKE");
  return plainLike(operands);
}

/** The mean of integers is an integer. */
function average(call: CallNode): Expression {
  const parts = ["sum", "count", "avg"].map((name) => recalled(call, name));
  return apply(([total]) => kindOf(total) === "int" ? "$1 / nullif($2, 0)" : "$3", parts, call.span);
}

function cast({ name, args }: WrittenType): Meaning | undefined {
  if (name === "VARCHAR" || name === "NVARCHAR") {
    const text = textOfLength(args[0] ?? "30");
    return ([value]) =>
      ["timestamp", "boolean"].includes(kindOf(value))
        ? unsupported(`A cast of a ${kindOf(value)} to text`)
        : text([value]);
  }
  if (name === "DECIMAL" || name === "NUMERIC") return decimalOf(args, 18);
  return TYPES.has(name) && args.length === 0 ? `CAST($1 AS ${TYPES.get(name)})` : undefined;
}

export const MSSQL: Flavor = {
  grammars: ["transactsql", "mysql"],
  lineComment: /--[^\n]*/y,
  nestsComments: true,
  nameQuotes: '"[',
  stringQuotes: "'",
  keywords: "APPLY FETCH LIMIT OPTION PERCENT PIVOT TABLESAMPLE TOP UNPIVOT".split(" "),
  hasExactFractions: true,
  precedence: [
    ["OR"],
    ["AND"],
    ["prefix NOT"],
    [...COMPARISONS, ...DISTINCTIONS, "IS", "IN", "BETWEEN", "LIKE"],
    // A sign binds no more tightly than a sum, so `6 / -2 * 3` is `6 / -(2 * 3)`.
    ["+", "-", "&", "|", "^", "prefix -", "prefix +"],
    ["*", "/", "%"],
    ["prefix ~"],
  ],
  operators: new Map<string, Meaning>([["+", plus], ["/", quotient], ["LIKE", like]]),
  functions: new Map<string, Meaning>([
    ...FUNCTIONS,
    ...alike(`sqrt/1 log10/1 asin/1 acos/1 pi/0 greatest/* least/* concat/* concat_ws/* left/2 right/2 reverse/1
      translate/3`),
    ["iif/3", IF],
    ["isnull/2", ([value]) => kindOf(value) === "null" ? "$2" : "coalesce($1, cast_to_type($2, $1))"],
    ["sign/1", SIGN],
    ["square/1", "power(CAST($1 AS DOUBLE), 2)"],
    [
      "power/2",
      ([base]) => kindOf(base) === "float" ? "power($1, $2)" : "cast_to_type(power(CAST($1 AS DOUBLE), $2), $1)",
    ],
    ["log/1", "ln($1)"],
    ["log/2", "ln($1) / ln($2)"],
    ["atn2/2", calling("atan2")],
    ["round/2", keepingIntegers("round($1, $2)")],
    ["floor/1", keepingIntegers("floor($1)")],
    ["ceiling/1", keepingIntegers("ceil($1)")],
    ["len/1", "length(rtrim(CAST($1 AS VARCHAR)))"],
    ["substring/3", calling("substr")],
    ["charindex/2", "strpos($2, $1) * CAST($1 <> '' AS INTEGER)"],
    ["replicate/2", "CASE WHEN $2 >= 0 THEN repeat($1, $2) END"],
    ["space/1", "CASE WHEN $1 >= 0 THEN repeat(' ', $1) END"],
    ["unicode/1", "ascii(nullif($1, ''))"],
    ["nchar/1", calling("chr")],
    ...["getdate/0", "sysdatetime/0", "current_timestamp/0"].map((name) => [name, NOW] as const),
    ...["year", "month", "day"].map((unit) => [`${unit}/1`, datePart(unit, "$1")] as const),
    ["datefromparts/3", calling("make_date")],
    ["datepart/2", partOf],
    ["dateadd/3", dateAdd],
    ["datediff/3", ([unit]) => boundariesBetween(lengthOf(unit), "$2", "$3")],
    ["eomonth/1", "CAST(date_trunc('month', CAST($1 AS TIMESTAMP(6))) + INTERVAL 1 MONTH - INTERVAL 1 DAY AS DATE)"],
  ]),
  summaries: new Map<string, SummaryMeaning>([
    ...SUMMARIES,
    ...Object.entries({ count_big: "count", stdev: "stddev", stdevp: "stddev_pop", var: "var", varp: "var_pop" }),
    ["avg", average],
    ["string_agg", joinedText],
  ]),
  unitArguments: new Map([["datepart", 0], ["dateadd", 0], ["datediff", 0]]),
  cast,
  convertsTypeFirst: true,
  hasLooseCommas: true,
  isAlwaysRecursive: true,
  hasEqualsAliases: true,
};
