// Applying what an operator or a function means, and the parts that several dialects' meanings are made of.
import type { Span } from "../common/errors.ts";
import type { BoundNode, Expression } from "../sql/ast.ts";
import { parseExpression } from "../sql/parser/mod.ts";
import { type DataType, isNumeric, valueType } from "../types/data_type.ts";
import type { Value } from "../types/value.ts";
import { unsupported } from "./errors.ts";
import type { Flavor, Meaning } from "./flavor.ts";

/** The operands are bound first, and once, however often the meaning mentions them. */
export function apply(meaning: Meaning, operands: readonly Expression[], span: Span | undefined): Expression {
  return {
    kind: "typed",
    operands,
    span,
    meaning(bound): Expression {
      const chosen = typeof meaning === "string" ? meaning : meaning(bound);
      return typeof chosen === "string" ? filledIn(parseExpression(chosen), bound, span) as Expression : chosen;
    },
  };
}

/** A copy of some syntax with operands for its parameters, all of which lies at `span`. */
function filledIn(node: unknown, operands: readonly Expression[], span: Span | undefined): unknown {
  if (Array.isArray(node)) return node.map((item) => filledIn(item, operands, span));
  if (typeof node !== "object" || node === null) return node;
  const syntax = node as Expression;
  if (syntax.kind === "parameter") return operands[Number(syntax.name) - 1];
  const fill = ([field, value]: [string, unknown]): [string, unknown] => [
    field,
    field === "span" ? span : filledIn(value, operands, span),
  ];
  return Object.fromEntries(Object.entries(node).map(fill));
}

export function kindOf({ expr }: BoundNode): DataType["kind"] {
  return valueType(expr.type).kind;
}

/** The value of an operand that must be a literal. */
export function literalOf({ expr }: BoundNode, what: string): Value {
  return expr.kind === "literal" ? expr.value : unsupported(`${what} that is not a literal`);
}

/** `$1`, `$2`, ... */
export function placeholders(operands: readonly unknown[]): string[] {
  return operands.map((_, i) => `$${i + 1}`);
}

/** The expression where a truth value is needed. */
export function asCondition({ conditionsAreNumbers }: Flavor, node: Expression): Expression {
  if (!conditionsAreNumbers || node.kind === "and" || node.kind === "or") return node;
  return apply(([operand]) => isNumeric(operand.expr.type) ? "$1 <> 0" : operand, [node], node.span);
}

/** The expression where a value is needed. */
export function asValue({ conditionsAreNumbers }: Flavor, node: Expression): Expression {
  if (!conditionsAreNumbers || node.kind === "number" || node.kind === "wildcard") return node;
  return apply(([operand]) => kindOf(operand) === "boolean" ? "CAST($1 AS BIGINT)" : operand, [node], node.span);
}

/** Entries for functions that are Quern's own, given as `name/count`. */
export function alike(signatures: string): [string, Meaning][] {
  return signatures.trim().split(/\s+/).map((signature) => [signature, calling(signature.split("/")[0])]);
}

export function calling(name: string): Meaning {
  return (operands) => `${name}(${placeholders(operands).join(", ")})`;
}

/** Quern's function of that name skips NULLs; this gives NULL for any. */
export function strictly(name: string): Meaning {
  return (operands) => {
    const names = placeholders(operands);
    return `CASE WHEN ${names.map((item) => `${item} IS NOT NULL`).join(" AND ")} THEN ${name}(${
      names.join(", ")
    }) END`;
  };
}

/** Rounding, where Quern's would turn an integer into a float. */
export function keepingIntegers(rounding: string): Meaning {
  return ([value, places]) => {
    if (kindOf(value) !== "int") return rounding;
    return places ? `CAST(${rounding.replace("$1", "CAST($1 AS DECIMAL(38, 0))")} AS BIGINT)` : value;
  };
}

/** A divisor that raises an error where it is zero, as only an integer one does by itself. */
export const NONZERO_DIVISOR = "CASE WHEN $2 = 0 THEN 1 / 0 ELSE $2 END";

/** An operand, which is called `name`, as text. A space parts a date from its time, and a whole float has no point. */
export function textOf(operand: BoundNode, name: string): string {
  const text = `CAST(${name} AS VARCHAR)`;
  if (kindOf(operand) === "timestamp") return `replace(${text}, 'T', ' ')`;
  return kindOf(operand) === "float" ? `regexp_replace(${text}, '\\.0$', '')` : text;
}

/** A cast to text, of no more than `length` characters if that is a number. */
export function textOfLength(length: string | undefined): (operands: readonly BoundNode[]) => string {
  return ([value]) => /^\d+$/.test(length ?? "") ? `left(${textOf(value, "$1")}, ${length})` : textOf(value, "$1");
}

/** Undefined unless the arguments are numbers. */
export function decimalOf([precision, scale = "0"]: readonly string[], defaultPrecision: number): string | undefined {
  const type = `DECIMAL(${precision ?? defaultPrecision}, ${scale})`;
  return /^DECIMAL\(\d+, \d+\)$/.test(type) ? `CAST($1 AS ${type})` : undefined;
}

/** `to_char` of `value`, by a literal pattern whose `%` codes `codes` gives in Quern's spelling. */
export function formatted(value: string, pattern: BoundNode, codes: ReadonlyMap<string, string>): string {
  const translate = (whole: string, code: string): string => codes.get(code) ?? unsupported(`The date format ${whole}`);
  const text = String(literalOf(pattern, "A date format")).replace(/%(.?)/gs, translate);
  // With no code in it, the text would be read as one of PostgreSQL's templates, where quotes keep it as it is.
  const format = text.includes("%") ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;
  return `to_char(CAST(${value} AS TIMESTAMP(6)), '${format.replaceAll("'", "''")}')`;
}

/** Entries for `formatted`, of the codes that are Quern's too. */
export function sameCodes(letters: string): [string, string][] {
  return [...letters].map((letter) => [letter, `%${letter}`]);
}

/** The part of a date, by the name in Quern's `date_part`, as a whole number. */
export function datePart(unit: string, value: string): string {
  const part = `date_part('${unit}', CAST(${value} AS TIMESTAMP(6)))`;
  return `CAST(${part} AS BIGINT)`;
}

/** How many boundaries of the unit lie between two moments. Weeks begin on Sunday. */
export function boundariesBetween(unit: string, from: string, to: string): string {
  const day = (value: string): string => `CAST(CAST(${value} AS DATE) AS BIGINT)`;
  const second = (value: string): string => `to_unixtime(date_trunc('${unit}', CAST(${value} AS TIMESTAMP(6))))`;
  const counts = new Map<string, (value: string) => string>([
    ["year", (value) => datePart("year", value)],
    ["quarter", (value) => `${datePart("year", value)} * 4 + ${datePart("quarter", value)}`],
    ["month", (value) => `${datePart("year", value)} * 12 + ${datePart("month", value)}`],
    ["week", (value) => `(${day(value)} - ${datePart("dow", value)} + 4) / 7`],
    ["day", day],
    ["hour", (value) => `${second(value)} / 3600`],
    ["minute", (value) => `${second(value)} / 60`],
    ["second", second],
  ]);
  const count = counts.get(unit) ?? unsupported(`A difference in the unit "${unit}"`);
  return `(${count(to)}) - (${count(from)})`;
}

/** An interval of `amount` units. */
export function intervalOf(unit: string, amount: string): string {
  if (unit === "quarter") return `INTERVAL ((${amount}) * 3) MONTH`;
  const isKnown = /^(?:year|month|week|day|hour|minute|(?:milli|micro)?second)$/.test(unit);
  return isKnown ? `INTERVAL (${amount}) ${unit}` : unsupported(`An interval in the unit "${unit}"`);
}
