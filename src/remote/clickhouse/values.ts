// ClickHouse's names, types, literals and casts.
import { QuernError } from "../../common/errors.ts";
import type { CastExpr } from "../../plan/expr.ts";
import { atom, called, castAs, type Fragment, numeral } from "../../sql/unparser/fragment.ts";
import { constantOf } from "../../sql/unparser/postgresql/values.ts";
import type { Parts } from "../../sql/unparser/target.ts";
import { type DataType, valueType } from "../../types/data_type.ts";
import { describeValue, displayValue, hexText } from "../../types/display.ts";
import { typeName } from "../../types/type_name.ts";
import type { Value } from "../../types/value.ts";
import { FULL_PRECISION, hasRoomFor } from "../widening.ts";

/** The digits of a second in each unit. */
export const DIGITS = { s: 0, ms: 3, us: 6, ns: 9 } as const;

/** The digits of a 256-bit decimal. */
export const WIDEST_PRECISION = 76;

/** A double holds any whole number of so many digits. */
const DOUBLE_DIGITS = 15;

/** From 1900-01-01 to 2299-12-31. It moves a literal that is out of its range to the nearest that is not. */
export const DATE32_DAYS = { first: -25567, last: 120529 } as const;

/** 2262-01-01, after which nanoseconds soon overflow. */
const END_DAY = 106651;

export function noForm(what: string): never {
  throw new QuernError("not_implemented", `ClickHouse has no faithful form of ${what}`);
}

function quoted(text: string, quote: string): string {
  return quote + text.replace(/[\\'"\0]/g, (character) => character === "\0" ? "\\0" : `\\${character}`) + quote;
}

export function identifier(name: string): string {
  return quoted(name, '"');
}

export function qualifiedName({ schema, name }: { readonly schema: string; readonly name: string }): string {
  return `${identifier(schema)}.${identifier(name)}`;
}

export function stringLiteral(text: string): Fragment {
  return atom(quoted(text, "'"));
}

export function clickHouseType(given: DataType): string {
  const type = valueType(given);
  switch (type.kind) {
    case "boolean":
      return "Bool";
    case "int":
      return `${type.signed ? "" : "U"}Int${type.bits}`;
    case "float":
      if (type.bits === 16) break;
      return `Float${type.bits}`;
    case "decimal":
      if (type.scale < 0 || type.scale > type.precision) break;
      return `Decimal(${type.precision}, ${type.scale})`;
    case "string":
      return "String";
    case "date":
      if (type.bits === 64) break;
      return "Date32";
    case "timestamp":
      return `DateTime64(${DIGITS[type.unit]}, 'UTC')`;
  }
  return noForm(`the type ${typeName(type)}`);
}

/** Every literal is given its type. A bare number would have the narrowest that holds it. */
export function writeValue(value: Value, given: DataType): Fragment {
  const type = valueType(given);
  if (type.kind === "null") return atom("NULL");
  const name = clickHouseType(type);
  if (value === null) return castAs(atom("NULL"), `Nullable(${name})`);
  switch (type.kind) {
    case "boolean":
      return atom(String(value));
    case "string":
      return stringLiteral(value as string);
    case "int":
      return called(`to${name}`, numeral(String(value)));
    case "float":
      return castAs(writeDouble(value as number), name);
    case "date":
    case "timestamp": {
      const day = type.kind === "date" ? Number(value) : Number(value) / (86400 * 10 ** DIGITS[type.unit]);
      if (day < DATE32_DAYS.first || day >= END_DAY) noForm(`${describeValue(value, type)}, which is out of its range`);
      const inUtc = type.kind === "timestamp" ? { ...type, zone: null } : type;
      return castAs(stringLiteral(displayValue(value, inUtc)), name);
    }
    default:
      return castAs(stringLiteral(displayValue(value, type)), name);
  }
}

/** Its reading of decimal digits is not always the nearest double, so any but a whole number goes as its bits. */
function writeDouble(value: number): Fragment {
  if (Number.isSafeInteger(value) && !Object.is(value, -0)) return numeral(String(value));
  const bits = hexText(new Uint8Array(Float64Array.of(value).buffer));
  return called("reinterpretAsFloat64", called("unhex", stringLiteral(bits)));
}

export function widestDecimal(value: Fragment, scale: number): Fragment {
  return castAs(value, `Decimal(${WIDEST_PRECISION}, ${scale})`);
}

export function writeCast(cast: CastExpr, parts: Parts): Fragment {
  const constant = constantOf(cast);
  if (constant !== undefined) return writeValue(constant, cast.type);
  const [from, to] = [valueType(cast.operand.type), valueType(cast.type)];
  if (from.kind === "null") return writeValue(null, to);
  if (cast.lenient || !castsAlike(from, to)) noForm(`a cast from ${typeName(from)} to ${typeName(to)}`);
  let operand = parts.expr(cast.operand);
  // Its own cast rounds twice, where the reading of digits rounds once.
  if (to.kind === "float" && from.kind === "decimal" && from.precision > DOUBLE_DIGITS) {
    operand = castAs(operand, "String");
  }
  // Only the narrowing of a decimal is checked.
  if (to.kind === "decimal" && !hasRoomFor(to, from)) operand = widestDecimal(operand, to.scale);
  return clickHouseType(from) === clickHouseType(to) ? operand : castAs(operand, clickHouseType(to));
}

/** Its casts wrap and cut off where Quern's fail and round, so only those that lose nothing agree. */
function castsAlike(from: DataType, to: DataType): boolean {
  switch (to.kind) {
    case "int":
      return hasRoomFor(to, from);
    case "decimal":
      if (from.kind !== "int" && (from.kind !== "decimal" || to.scale < from.scale)) return false;
      return hasRoomFor(to, from) || to.precision === FULL_PRECISION;
    case "float":
      return to.bits === 64 && (from.kind === "int" || from.kind === "float" || from.kind === "decimal");
    case "string":
      return from.kind === "string" || from.kind === "int";
    case "timestamp":
      return from.kind === "timestamp" && (from.zone === null) === (to.zone === null) &&
        DIGITS[to.unit] >= DIGITS[from.unit];
    default:
      return false;
  }
}
