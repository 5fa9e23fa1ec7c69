// PostgreSQL's types, literals and casts.
import { QuernError } from "../../../common/errors.ts";
import type { CastExpr } from "../../../plan/expr.ts";
import { type DataType, type TypeOf, valueType } from "../../../types/data_type.ts";
import { describeValue, displayValue, hexText } from "../../../types/display.ts";
import { typeName } from "../../../types/type_name.ts";
import type { Interval, Value } from "../../../types/value.ts";
import { castValue } from "../../../vector/cast/mod.ts";
import { atom, called, castAs, type Fragment, listed, numeral, predicate, quotedString } from "../fragment.ts";
import { intervalText } from "../interval_text.ts";
import type { Parts } from "../target.ts";

/** There are no unsigned types, nor one of a byte, so those take the next that holds all their values. */
const SIGNED = { 8: "SMALLINT", 16: "SMALLINT", 32: "INTEGER", 64: "BIGINT" } as const;
const UNSIGNED = { 8: "SMALLINT", 16: "INTEGER", 32: "BIGINT", 64: "NUMERIC(20)" } as const;

/** The digits of a second that PostgreSQL keeps of each unit. */
const DIGITS = { s: 0, ms: 3, us: 6, ns: 6 } as const;

export function noForm(what: string, hint?: string): never {
  throw new QuernError("not_implemented", `PostgreSQL has no faithful form of ${what}`, { hint });
}

export function postgresType(given: DataType): string {
  const type = valueType(given);
  switch (type.kind) {
    case "boolean":
      return "BOOLEAN";
    case "int":
      return (type.signed ? SIGNED : UNSIGNED)[type.bits];
    case "float":
      if (type.bits === 16) break;
      return type.bits === 32 ? "REAL" : "DOUBLE PRECISION";
    case "decimal":
      if (type.scale < 0 || type.scale > type.precision) break;
      return `NUMERIC(${type.precision}, ${type.scale})`;
    case "null":
    case "string":
      return "TEXT";
    case "binary":
    case "fixedBinary":
      return "BYTEA";
    case "date":
      if (type.bits === 64) break;
      return "DATE";
    case "time":
      return "TIME";
    case "timestamp":
      return type.zone === null ? "TIMESTAMP" : "TIMESTAMPTZ";
    case "interval":
      return "INTERVAL";
    case "list":
      // An array of arrays is a rectangle there.
      if (valueType(type.item.type).kind === "list") break;
      return `${postgresType(type.item.type)}[]`;
  }
  return noForm(`the type ${typeName(type)}`);
}

export function writeValue(value: Value, given: DataType): Fragment {
  const type = valueType(given);
  const name = postgresType(type);
  if (value === null) return type.kind === "null" ? atom("NULL") : castAs(atom("NULL"), name);
  switch (type.kind) {
    case "boolean":
      return atom(value ? "TRUE" : "FALSE");
    case "int": {
      const isInteger = Math.abs(Number(value)) < 2 ** 31;
      const isImplied = name === (isInteger ? "INTEGER" : "BIGINT");
      return isImplied ? numeral(String(value)) : castAs(numeral(String(value)), name);
    }
    case "float":
      if (Object.is(value, -0)) return castAs(quotedString("-0"), name);
      return castAs(Number.isFinite(value) ? numeral(String(value)) : quotedString(String(value)), name);
    case "decimal":
      return type.scale > 0 ? numeral(displayValue(value, type)) : castAs(numeral(String(value)), name);
    case "string":
      return writeString(value as string);
    case "binary":
    case "fixedBinary":
      return called("decode", quotedString(hexText(value as Uint8Array)), quotedString("hex"));
    case "list":
      return castAs(atom(`ARRAY[${listed((value as Value[]).map((item) => writeValue(item, type.item.type)))}]`), name);
    default:
      return atom(`${name} '${temporalText(value, type)}'`);
  }
}

/** With a backslash, the `E` form means the same whatever `standard_conforming_strings` says. */
function writeString(value: string): Fragment {
  if (value.includes("\0")) noForm("text that holds the character U+0000");
  return value.includes("\\") ? atom(`E${quotedString(value.replaceAll("\\", "\\\\")).text}`) : quotedString(value);
}

export function temporalText(value: Value, type: DataType): string {
  const inUtc = type.kind === "timestamp" && type.zone !== null ? { ...type, zone: "+00:00" } : type;
  const text = type.kind === "interval" ? intervalText(value as Interval) : displayValue(value, inUtc);
  if (/\.\d{6}0*[1-9]/.test(text)) noForm(`${describeValue(value, type)}, which is finer than a microsecond`);
  if ((type.kind === "date" || type.kind === "timestamp") && !/^(?!0000)\d{4}-/.test(text)) {
    noForm(`${describeValue(value, type)}, whose year is not from 1 to 9999`);
  }
  return text;
}

/** The value of a cast of a literal, by Quern's own rules; undefined for any other cast. */
export function constantOf({ operand, type, lenient }: CastExpr): Value | undefined {
  const inner = operand.kind === "cast" ? constantOf(operand) : undefined;
  const given = operand.kind === "literal" ? operand.value : inner;
  if (given === undefined) return undefined;
  const value = castValue(given, operand.type, type, { lenient: true });
  // One that fails does so only if a row reaches it.
  return value === null && given !== null && !lenient ? undefined : value;
}

export function writeCast(cast: CastExpr, parts: Parts): Fragment {
  const constant = constantOf(cast);
  if (constant !== undefined) return writeValue(constant, cast.type);
  if (cast.lenient) noForm("TRY_CAST");
  const [from, to] = [valueType(cast.operand.type), valueType(cast.type)];
  const [fromName, name] = [postgresType(from), postgresType(to)];
  const operand = parts.expr(cast.operand);
  if (from.kind === "null") {
    // The operand stays in the text, since it may hold the aggregate that makes the rows one group.
    const typedNull = writeValue(null, to);
    const isKept = cast.operand.kind !== "literal";
    return isKept ? atom(`CASE WHEN (${operand.text}) IS NULL THEN ${typedNull.text} END`) : typedNull;
  }
  if (castsAlike(from, to)) return fromName === name ? operand : castAs(operand, name);
  // PostgreSQL would round.
  if (to.kind === "int" && (from.kind === "float" || from.kind === "decimal")) {
    return castAs(called("trunc", operand), name);
  }
  if (to.kind === "int" && from.kind === "boolean") return castAs(castAs(operand, "INTEGER"), name);
  if (to.kind === "boolean" && from.kind === "int") return predicate(operand, "<>", atom("0"));
  return noForm(`a cast from ${typeName(from)} to ${typeName(to)}`);
}

/** Whether the two give the same value, wherever both give one. */
function castsAlike(from: DataType, to: DataType): boolean {
  const isFrom = (...kinds: DataType["kind"][]): boolean => kinds.includes(from.kind);
  const isAsFine = (type: TypeOf<"time" | "timestamp">): boolean =>
    (from.kind === "time" || from.kind === "timestamp") && DIGITS[type.unit] >= DIGITS[from.unit];
  switch (to.kind) {
    case "boolean":
      return isFrom("boolean", "string");
    case "int":
      return isFrom("int", "string");
    case "float":
      return isFrom("int", "float", "decimal", "string");
    case "decimal":
      return isFrom("int", "decimal", "string");
    case "string":
      return isFrom("string", "int", "decimal", "boolean");
    case "binary":
      return isFrom("binary", "fixedBinary");
    case "date":
      return isFrom("date", "string") || (from.kind === "timestamp" && from.zone === null);
    case "time":
      return isFrom("time") && isAsFine(to);
    case "timestamp":
      if (from.kind === "timestamp") return (from.zone === null) === (to.zone === null) && isAsFine(to);
      return isFrom("date") && to.zone === null;
    case "list":
      return from.kind === "list" && to.size === null && castsAlike(valueType(from.item.type), valueType(to.item.type));
    default:
      return false;
  }
}
