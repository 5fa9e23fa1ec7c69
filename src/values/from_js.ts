// JavaScript values as SQL values of a known type.
import { QuernError } from "../common/errors.ts";
import { isInstance } from "../common/realms.ts";
import { type DataType, itemType, memberTypes, timestampType, type TypeOf, valueType } from "../types/data_type.ts";
import { typeName } from "../types/type_name.ts";
import { exact, exactRange, type Value } from "../types/value.ts";
import { castValue } from "../vector/cast/mod.ts";
import { Decimal } from "./decimal.ts";
import { literalOf } from "./literal_of.ts";

/** Converts one value as `CAST` would, but refuses to drop an integer's fraction. `undefined` is NULL too. */
export type ValueWriter = (value: unknown) => Value;

/** Converts a value that is not NULL, or gives undefined to leave it to a cast. */
type Shortcut = (value: unknown) => Value | undefined;

const NANOSECONDS = timestampType("ns", "UTC");

export function valueWriter(logicalType: DataType): ValueWriter {
  const type = valueType(logicalType);
  const shortcut = shortcutOf(type);
  return (value) => value === null || value === undefined ? null : shortcut(value) ?? cast(value, type);
}

/** A member of an object. What every object inherits, such as `constructor`, does not count. */
export function memberOf(object: object, key: string): unknown {
  return key in Object.prototype && !Object.hasOwn(object, key) ? undefined : (object as Record<string, unknown>)[key];
}

/** Whether a value is an object with named members, as a row or a struct is. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null || Symbol.iterator in value) return false;
  return !(isInstance(value, Date) || value instanceof Decimal || isInstance(value, Promise));
}

/** Whether a value is a list of values: an array, a typed array or a set. */
export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || isInstance(value, Set) || (ArrayBuffer.isView(value) && Symbol.iterator in value);
}

/** What a value is, for an error message: `a string`, `a Date`. */
export function describeKind(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const kind = typeof value === "object" ? Object.getPrototypeOf(value)?.constructor?.name ?? "Object" : typeof value;
  return `${/^[aeio]/i.test(kind) ? "an" : "a"} ${kind}`;
}

function cast(value: unknown, type: DataType): Value {
  const isWhole = (given: Decimal): boolean => given.scale <= 0 || given.unscaled % 10n ** BigInt(given.scale) === 0n;
  const hasFraction = typeof value === "number"
    ? !Number.isInteger(value)
    : value instanceof Decimal && !isWhole(value);
  if (type.kind === "int" && hasFraction) throw new QuernError("execution", `${value} is not an integer`);
  const given = literalOf(value);
  return castValue(given.value, given.type, type);
}

function shortcutOf(type: DataType): Shortcut {
  switch (type.kind) {
    case "boolean":
      return (value) => typeof value === "boolean" ? value : undefined;
    case "string":
      return (value) => typeof value === "string" ? value : undefined;
    case "float":
      return (value) => type.bits === 64 && typeof value === "number" ? value : undefined;
    case "int": {
      const [min, max] = exactRange(type).map(Number);
      const fits = (value: number): boolean => Number.isSafeInteger(value) && value >= min && value <= max;
      return (value) => typeof value === "number" && fits(value) ? value + 0 : undefined;
    }
    case "date":
    case "timestamp": {
      const isMilliseconds = type.kind === "timestamp" && type.unit === "ms";
      return (value) => {
        if (typeof value === "bigint") return castValue(exact(value), NANOSECONDS, type);
        return isMilliseconds && isInstance(value, Date) && !Number.isNaN(value.getTime())
          ? value.getTime()
          : undefined;
      };
    }
    case "list":
      return listShortcut(type);
    case "map":
      return mapShortcut(type);
    case "struct": {
      const writers = type.fields.map((member) => valueWriter(member.type));
      return (value) =>
        isRecord(value) ? type.fields.map(({ name }, i) => writers[i](memberOf(value, name))) : undefined;
    }
    default:
      return () => undefined;
  }
}

function listShortcut(type: TypeOf<"list">): Shortcut {
  const writeItem = valueWriter(type.item.type);
  return (value) => {
    if (!isList(value)) return undefined;
    const items = Array.from(value, (item) => writeItem(item));
    if (type.size === null || items.length === type.size) return items;
    throw new QuernError("execution", `A list of ${items.length} items is not a ${typeName(type)}`);
  };
}

function mapShortcut(type: TypeOf<"map">): Shortcut {
  const [writeKey, writeItem] = memberTypes(itemType(type)).map(valueWriter);
  return (value) => {
    if (!isInstance(value, Map) && !isRecord(value)) return undefined;
    return Array.from(isInstance(value, Map) ? value : Object.entries(value), ([key, item]) => {
      if (key === null || key === undefined) throw new QuernError("execution", "The key of a map cannot be NULL");
      return [writeKey(key), writeItem(item)];
    });
  };
}
