// Casts and literals of every type, such that Quern reads back the same type and value.
import {
  type DataType,
  isJson,
  itemType,
  memberTypes,
  timestampType,
  type TypeOf,
  Utf8,
} from "../../../types/data_type.ts";
import { displayValue, hexText } from "../../../types/display.ts";
import { typeName } from "../../../types/type_name.ts";
import { type Exact, type Interval, type Value, valueKey } from "../../../types/value.ts";
import { castValue } from "../../../vector/cast/mod.ts";
import { atom, called, type Fragment, listed, numeral, quotedString } from "../fragment.ts";
import { intervalText } from "../interval_text.ts";
import { refuse } from "../target.ts";

const INTEGERS = { 8: "TINYINT", 16: "SMALLINT", 32: "INTEGER", 64: "BIGINT" } as const;

/** SQL's name for exactly this type, if it has one. */
export function sqlName(type: DataType): string | undefined {
  switch (type.kind) {
    case "boolean":
      return "BOOLEAN";
    case "int":
      return INTEGERS[type.bits] + (type.signed ? "" : " UNSIGNED");
    case "float":
      return { 16: undefined, 32: "REAL", 64: "DOUBLE" }[type.bits];
    case "decimal":
      return type.bits === 128 && type.scale >= 0 ? `DECIMAL(${type.precision}, ${type.scale})` : undefined;
    case "string":
      return type.variant === "view" ? "VARCHAR" : undefined;
    case "binary":
      return type.variant === "standard" ? "BYTEA" : undefined;
    case "date":
      return type.bits === 32 ? "DATE" : undefined;
    case "time":
      return type.unit === "ns" ? "TIME" : undefined;
    case "timestamp":
      return type.unit === "ns" && type.zone === null ? "TIMESTAMP" : undefined;
    case "interval":
      return type.unit === "monthDayNano" ? "INTERVAL" : undefined;
    default:
      return undefined;
  }
}

function arrowCast(operand: Fragment, type: DataType, lenient: boolean = false): Fragment {
  return called(lenient ? "arrow_try_cast" : "arrow_cast", operand, quotedString(typeName(type)));
}

export function writeCast(operand: Fragment, from: DataType, to: DataType, lenient: boolean = false): Fragment {
  // A plan that gives an instant a local zone in one step means its clock reading. SQL would keep the instant.
  if (from.kind === "timestamp" && from.instant && to.kind === "timestamp" && (to.zone ?? "UTC") !== "UTC") {
    const reading = timestampType(from.unit);
    return writeCast(writeCast(operand, from, reading), reading, to, lenient);
  }
  // In SQL's own cast to a timestamp, an integer counts seconds and not ticks.
  const name = from.kind === "int" && to.kind === "timestamp" ? undefined : sqlName(to);
  return name ? atom(`${lenient ? "TRY_CAST" : "CAST"}(${operand.text} AS ${name})`) : arrowCast(operand, to, lenient);
}

export function writeValue(value: Value, type: DataType): Fragment {
  const fromText = (text: string): Fragment => writeCast(quotedString(text), Utf8, type);
  const typed = (plain: Fragment, isExact: boolean): Fragment => isExact ? plain : writeCast(plain, Utf8, type);
  if (isJson(type)) return atom(`CAST(${value === null ? "NULL" : quotedString(value as string).text} AS JSON)`);
  if (value === null) return typed(atom("NULL"), type.kind === "null");
  switch (type.kind) {
    case "null":
    case "boolean":
      return atom(String(value).toUpperCase());
    case "int":
      return typed(numeral(String(value)), type.bits === 64 && (type.signed || (value as Exact) >= 2n ** 63n));
    case "float":
      return type.bits === 64 && Number.isFinite(value) && !Object.is(value, -0)
        ? numeral(Number.isInteger(value) && !String(value).includes("e") ? `${value}.0` : String(value))
        : fromText(Object.is(value, -0) ? "-0.0" : displayValue(value, type));
    case "decimal":
      return fromText(displayValue(value, type));
    case "string":
      return typed(quotedString(value as string), type.variant === "standard");
    case "binary":
    case "fixedBinary":
      return typed(atom(`X'${hexText(value as Uint8Array)}'`), type.kind === "binary" && type.variant === "standard");
    case "date":
    case "time":
    case "timestamp":
    case "duration":
      return writeTemporal(value as Exact, type);
    case "interval": {
      const text = intervalText(value as Interval);
      return type.unit === "monthDayNano" ? atom(`INTERVAL '${text}'`) : fromText(text);
    }
    case "list": {
      const items = (value as Value[]).map((item) => writeValue(item, type.item.type));
      return typed(atom(`[${listed(items)}]`), items.length > 0 && type.variant === "standard");
    }
    case "struct":
      return writeStruct(value as Value[], type);
    case "map": {
      const pairs = value as Value[][];
      if (new Set(pairs.map(([key]) => valueKey(key))).size < pairs.length) refuse("a map with a repeated key");
      const [keys, values] = memberTypes(itemType(type)).map((part, i) =>
        atom(`[${listed(pairs.map((pair) => writeValue(pair[i], part)))}]`)
      );
      return typed(called("map", keys, values), pairs.length > 0);
    }
    case "dictionary":
      return arrowCast(writeValue(value, type.value), type);
    case "union":
      return refuse(`a literal of the type ${typeName(type)}`);
  }
}

/** As text where that is read back as the same value, and otherwise as a count of ticks. */
function writeTemporal(value: Exact, type: TypeOf<"date" | "time" | "timestamp" | "duration">): Fragment {
  const text = displayValue(value, type);
  if (type.kind !== "duration" && castValue(text, Utf8, type, { lenient: true }) === value) {
    const name = sqlName(type);
    return name ? atom(`${name} '${text}'`) : arrowCast(quotedString(text), type);
  }
  const isNarrow = (type.kind === "date" && type.bits === 32) || (type.kind === "time" && /^m?s$/.test(type.unit));
  return arrowCast(isNarrow ? atom(`CAST(${value} AS INTEGER)`) : numeral(String(value)), type);
}

function writeStruct(members: readonly Value[], type: TypeOf<"struct">): Fragment {
  if (members.length === 0) refuse("a struct with no members");
  const args = type.fields.flatMap((member, i) => [quotedString(member.name), writeValue(members[i], member.type)]);
  return atom(`named_struct(${listed(args)})`);
}
