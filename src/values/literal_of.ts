// JavaScript values as SQL values, each with the type that holds it exactly.
import { QuernError } from "../common/errors.ts";
import { isInstance, isPlainObject } from "../common/realms.ts";
import { besideDecimals } from "../plan/builder/written_digits.ts";
import { literal, type LiteralExpr } from "../plan/expr.ts";
import { commonType } from "../types/coercion.ts";
import {
  Binary,
  Bool,
  type DataType,
  decimalType,
  field,
  Float64,
  Int64,
  listType,
  mapType,
  Null,
  sameType,
  structType,
  timestampType,
  UInt64,
  Utf8,
} from "../types/data_type.ts";
import { checkedDecimalType, MAX_PRECISION } from "../types/decimal.ts";
import { typeName } from "../types/type_name.ts";
import { exact, type Value } from "../types/value.ts";
import { castValue } from "../vector/cast/mod.ts";
import { Decimal, wholeDigits } from "./decimal.ts";

/** How deep lists and objects may lie in one another. It also stops a value that holds itself. */
const MAX_DEPTH = 64;

export function literalOf(value: unknown, depth: number = 0): LiteralExpr {
  if (value === null || value === undefined) return literal(null, Null);
  switch (typeof value) {
    case "boolean":
      return literal(value, Bool);
    case "string":
      return literal(value, Utf8);
    case "number":
      return literal(value, Number.isSafeInteger(value) && !Object.is(value, -0) ? Int64 : Float64);
    case "bigint":
      return literal(exact(value), integerType(value));
    case "object":
      return objectLiteral(value, depth + 1);
    default:
      throw new QuernError("plan", `A ${typeof value} is not a SQL value`);
  }
}

function integerType(value: bigint): DataType {
  if (BigInt.asIntN(64, value) === value) return Int64;
  if (BigInt.asUintN(64, value) === value) return UInt64;
  const digits = String(value).replace("-", "").length;
  if (digits <= MAX_PRECISION[256]) return decimalType(digits, 0);
  throw new QuernError("plan", `No SQL type holds an integer of ${digits} digits`);
}

function objectLiteral(value: object, depth: number): LiteralExpr {
  if (depth > MAX_DEPTH) throw new QuernError("resources", `A value is nested more than ${MAX_DEPTH} deep`);
  if (isInstance(value, Uint8Array)) return literal(new Uint8Array(value), Binary);
  if (value instanceof Decimal) {
    const precision = Math.max(1, wholeDigits(value) + value.scale);
    return literal(exact(value.unscaled), checkedDecimalType(precision, value.scale));
  }
  if (isInstance(value, Date)) {
    if (Number.isNaN(value.getTime())) throw new QuernError("plan", "An invalid Date is not a SQL value");
    // With a zone it is the same instant whatever the zone of the column that it meets.
    return literal(value.getTime(), timestampType("ms", "UTC"));
  }
  if (isInstance(value, Map)) {
    const [keys, items] = [unify([...value.keys()], depth), unify([...value.values()], depth)];
    if (keys.values.includes(null)) throw new QuernError("plan", "The key of a map cannot be NULL");
    return literal(keys.values.map((key, i) => [key, items.values[i]]), mapType(keys.type, items.type));
  }
  if (Symbol.iterator in value) {
    const { type, values } = unify([...value as Iterable<unknown>], depth);
    return literal(values, listType(type));
  }
  if (!isPlainObject(value)) {
    throw new QuernError("plan", `A ${value.constructor?.name ?? "class instance"} is not a SQL value`);
  }
  const members = Object.entries(value).map(([name, member]) => ({ name, ...literalOf(member, depth) }));
  return literal(members.map((member) => member.value), structType(members.map(({ name, type }) => field(name, type))));
}

/** Values in the one type that holds them all. */
function unify(items: readonly unknown[], depth: number): { type: DataType; values: Value[] } {
  const literals = besideDecimals(items.map((item) => literalOf(item, depth))) as readonly LiteralExpr[];
  const types: DataType[] = [];
  for (const { type } of literals) if (!types.some((seen) => sameType(seen, type))) types.push(type);
  const type = types.length <= 1 ? types[0] ?? Null : commonType(types);
  if (type === undefined) {
    throw new QuernError("plan", `The items have no common type: ${types.map(typeName).join(", ")}`);
  }
  const cast = ({ value, type: from }: LiteralExpr): Value =>
    value === null || sameType(from, type) ? value : castValue(value, from, type, { lenient: false });
  return { type, values: literals.map(cast) };
}
