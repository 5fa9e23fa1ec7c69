// The one type that values of several types are cast to.
import {
  Binary,
  type BytesVariant,
  type DataType,
  Date64,
  durationType,
  type Field,
  IntervalMonthDayNano,
  type ListVariant,
  Null,
  sameType,
  structType,
  timeType,
  type TimeUnit,
  type TypeOf,
  valueType,
} from "./data_type.ts";
import { UNIT_NANOS } from "./moment.ts";
import { commonNumericType, isNumericType } from "./numeric_coercion.ts";

/** Why the types are brought together. The rules differ on numbers with strings, dictionaries and a few more. */
type Purpose = "comparison" | "union" | "choice";

/** The type in which two values are compared. A string beside a number is read as a number. */
export function comparisonType(a: DataType, b: DataType): DataType | undefined {
  return unify(valueType(a), valueType(b), "comparison");
}

/** The type of a column of a set operation, or of the results of a `CASE`. A number beside a string becomes text. */
export function unionType(a: DataType, b: DataType): DataType | undefined {
  return unify(a, b, "union");
}

/** The type of `COALESCE`, a column of `VALUES` or a list's items. A string beside a number is read as a number. */
export function commonType(types: readonly DataType[]): DataType | undefined {
  let common: DataType | undefined = Null;
  // As in DataFusion, the last type decides the time zone and the order of a struct's members.
  for (const type of types) common &&= unify(type, common, "choice");
  return common;
}

function unify(a: DataType, b: DataType, purpose: Purpose): DataType | undefined {
  if (a === b || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (a.kind === "dictionary" || b.kind === "dictionary") return unifyDictionaries(a, b, purpose);
  if (a.kind === "list" && b.kind === "list") return unifyLists(a, b, purpose);
  if (a.kind === "struct" && b.kind === "struct") return unifyStructs(a, b, purpose);
  if (a.kind === "map" && b.kind === "map") return unifyMaps(a, b, purpose);
  if (sameType(a, b)) return a;
  if (isNumericType(a) && isNumericType(b)) return commonNumericType(a, b);
  if (a.kind === "timestamp" && b.kind === "timestamp") {
    // A JavaScript Date is an instant that has no zone of its own to impose.
    const yields = a.zone === null || (a.zone === "UTC" && a.unit === "ms" && b.zone !== null);
    return { ...(yields ? b : a), unit: finerUnit(a.unit, b.unit) };
  }
  return unifyOrdered(a, b, purpose) ?? unifyOrdered(b, a, purpose);
}

/** The rules for unlike types, each written for one order of the pair. */
function unifyOrdered(a: DataType, b: DataType, purpose: Purpose): DataType | undefined {
  switch (a.kind) {
    case "string":
      return unifyWithString(a, b, purpose);
    case "binary":
      if (b.kind === "binary") return { ...a, variant: widerVariant(a.variant, b.variant) };
      return b.kind === "fixedBinary" ? a : undefined;
    case "date":
      if (b.kind === "date") return Date64;
      if (b.kind !== "timestamp") return undefined;
      return a.bits === 32 ? b : { ...b, unit: finerUnit(b.unit, "ms") };
    case "time":
      return b.kind === "time" ? timeType(finerUnit(a.unit, b.unit)) : undefined;
    case "duration":
      if (b.kind === "duration") return durationType(finerUnit(a.unit, b.unit));
      if (b.kind !== "interval") return undefined;
      // Durations are plain numbers, and so compare faster.
      return purpose === "comparison" ? durationType("ns") : IntervalMonthDayNano;
    case "interval":
      return b.kind === "interval" ? IntervalMonthDayNano : undefined;
    case "union":
      return purpose === "comparison" ? unifyWithMember(a, b) : undefined;
    default:
      return undefined;
  }
}

function unifyWithString(text: TypeOf<"string">, other: DataType, purpose: Purpose): DataType | undefined {
  switch (other.kind) {
    case "string":
    case "binary":
      return { ...other, variant: widerVariant(text.variant, other.variant) };
    case "fixedBinary":
      return Binary;
    case "int":
    case "float":
    case "decimal":
      return purpose === "union" ? text : other;
    case "timestamp":
      return { ...other, unit: "ns" };
    case "date":
    case "time":
    case "interval":
      return other;
    default:
      return undefined;
  }
}

/** A union is compared with a plain value through its member of that type, or else the first that can be. */
function unifyWithMember({ fields }: TypeOf<"union">, other: DataType): DataType | undefined {
  if (fields.some((member) => sameType(member.type, other))) return other;
  return fields.map((member) => comparisonType(member.type, other)).find((type) => type !== undefined);
}

function unifyDictionaries(a: DataType, b: DataType, purpose: Purpose): DataType | undefined {
  if (sameType(a, b)) return a;
  const value = unify(valueType(a), valueType(b), purpose);
  if (value === undefined || purpose === "comparison") return value;
  if (a.kind === "dictionary" && b.kind === "dictionary") {
    const key = purpose === "choice" ? unify(a.key, b.key, purpose) : undefined;
    return key?.kind === "int" ? { kind: "dictionary", key, value } : value;
  }
  if (purpose === "choice" || !sameType(valueType(a), valueType(b))) return value;
  return a.kind === "dictionary" ? a : b;
}

function unifyLists(a: TypeOf<"list">, b: TypeOf<"list">, purpose: Purpose): DataType | undefined {
  const item = unifyFields(a.item, b.item, purpose);
  if (item === undefined) return undefined;
  if (a.variant === b.variant && a.size === b.size) return { ...a, item };
  return { kind: "list", variant: widerListVariant([a.variant, b.variant]), item, size: null };
}

function widerListVariant(variants: readonly ListVariant[]): ListVariant {
  if (variants.every((variant) => variant === "view" || variant === "largeView")) return "largeView";
  return variants.includes("large") || variants.includes("largeView") ? "large" : "standard";
}

/** Members are paired by name, as a cast pairs them. */
function unifyStructs(a: TypeOf<"struct">, b: TypeOf<"struct">, purpose: Purpose): DataType | undefined {
  if (a.fields.length !== b.fields.length) return undefined;
  const fields = a.fields.map((member, i) => {
    const twin = b.fields[i].name === member.name ? b.fields[i] : b.fields.find(({ name }) => name === member.name);
    return twin && unifyFields(member, twin, purpose);
  });
  return fields.every((member) => member !== undefined) ? structType(fields) : undefined;
}

function unifyMaps(a: TypeOf<"map">, b: TypeOf<"map">, purpose: Purpose): DataType | undefined {
  const [left, right] = [a, b].map(({ entries }) => (entries.type as TypeOf<"struct">).fields);
  const fields = left.map((member, i) => unifyFields(member, right[i], purpose));
  if (!fields.every((member) => member !== undefined)) return undefined;
  return { kind: "map", entries: { ...a.entries, type: structType(fields) }, sorted: a.sorted && b.sorted };
}

function unifyFields(a: Field, b: Field, purpose: Purpose): Field | undefined {
  const type = unify(a.type, b.type, purpose);
  return type && { ...a, type, nullable: a.nullable || b.nullable };
}

/** The variant of a string or binary type that two are cast to. */
export function widerVariant(a: BytesVariant, b: BytesVariant): BytesVariant {
  if (a === "view" || b === "view") return "view";
  return a === "large" || b === "large" ? "large" : "standard";
}

export function finerUnit(a: TimeUnit, b: TimeUnit): TimeUnit {
  return UNIT_NANOS[a] <= UNIT_NANOS[b] ? a : b;
}
