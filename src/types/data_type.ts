// Every Arrow type that a plan can name, as plain data.

/** The resolution of a time, timestamp or duration. */
export type TimeUnit = "s" | "ms" | "us" | "ns";

/** Arrow's variants of a string or binary type. They share one vector layout. */
export type BytesVariant = "standard" | "large" | "view";

/** Arrow's variants of a list type. They share one vector layout. */
export type ListVariant = "standard" | "large" | "view" | "largeView" | "fixed";

/** A named, typed slot: a table's column, a struct's member or a list's item. */
export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
  readonly metadata?: ReadonlyMap<string, string>;
}

/** What the plan builder knows of a timestamp beyond its Arrow type. Types that differ only in this are the same. */
interface ClockHints {
  /** Without a zone: the values are instants in UTC, and no readings of some local clock. */
  readonly instant?: true;
  /** With a zone: `AT TIME ZONE` asked for its clock, so dropping the zone keeps that reading. */
  readonly keepsClock?: true;
}

/** What the plan builder knows of a string beyond its Arrow type. Types that differ only in this are the same. */
interface TextHints {
  /** The text is JSON, so it goes into other JSON as it is, and a cast reads the value that it spells. */
  readonly isJson?: true;
}

/** A logical type. */
export type DataType =
  | { readonly kind: "null" }
  | { readonly kind: "boolean" }
  | { readonly kind: "int"; readonly bits: 8 | 16 | 32 | 64; readonly signed: boolean }
  | { readonly kind: "float"; readonly bits: 16 | 32 | 64 }
  | {
    readonly kind: "decimal";
    readonly bits: 32 | 64 | 128 | 256;
    readonly precision: number;
    readonly scale: number;
    /** Set where it comes from a fractional literal. It steers the types of further results, and is not compared. */
    readonly standsForFloat?: true;
  }
  | { readonly kind: "string"; readonly variant: BytesVariant } & TextHints
  | { readonly kind: "binary"; readonly variant: BytesVariant }
  | { readonly kind: "fixedBinary"; readonly size: number }
  | { readonly kind: "date"; readonly bits: 32 | 64 }
  | { readonly kind: "time"; readonly unit: TimeUnit }
  | { readonly kind: "timestamp"; readonly unit: TimeUnit; readonly zone: string | null } & ClockHints
  | { readonly kind: "duration"; readonly unit: TimeUnit }
  | { readonly kind: "interval"; readonly unit: "yearMonth" | "dayTime" | "monthDayNano" }
  | { readonly kind: "list"; readonly variant: ListVariant; readonly item: Field; readonly size: number | null }
  | { readonly kind: "struct"; readonly fields: readonly Field[] }
  | { readonly kind: "map"; readonly entries: Field; readonly sorted: boolean }
  | {
    readonly kind: "union";
    readonly fields: readonly Field[];
    readonly typeIds: readonly number[];
    readonly dense: boolean;
  }
  | { readonly kind: "dictionary"; readonly key: DataType; readonly value: DataType };

/** The types of one kind, as in `TypeOf<"decimal">`. */
export type TypeOf<Kind extends DataType["kind"]> = Extract<DataType, { kind: Kind }>;

export const Null: TypeOf<"null"> = { kind: "null" };
export const Bool: TypeOf<"boolean"> = { kind: "boolean" };
export const Int8: TypeOf<"int"> = { kind: "int", bits: 8, signed: true };
export const Int16: TypeOf<"int"> = { kind: "int", bits: 16, signed: true };
export const Int32: TypeOf<"int"> = { kind: "int", bits: 32, signed: true };
export const Int64: TypeOf<"int"> = { kind: "int", bits: 64, signed: true };
export const UInt8: TypeOf<"int"> = { kind: "int", bits: 8, signed: false };
export const UInt16: TypeOf<"int"> = { kind: "int", bits: 16, signed: false };
export const UInt32: TypeOf<"int"> = { kind: "int", bits: 32, signed: false };
export const UInt64: TypeOf<"int"> = { kind: "int", bits: 64, signed: false };
export const Float16: TypeOf<"float"> = { kind: "float", bits: 16 };
export const Float32: TypeOf<"float"> = { kind: "float", bits: 32 };
export const Float64: TypeOf<"float"> = { kind: "float", bits: 64 };
export const Utf8: TypeOf<"string"> = { kind: "string", variant: "standard" };
export const Json: TypeOf<"string"> = { ...Utf8, isJson: true };
export const LargeUtf8: TypeOf<"string"> = { kind: "string", variant: "large" };
export const Utf8View: TypeOf<"string"> = { kind: "string", variant: "view" };
export const Binary: TypeOf<"binary"> = { kind: "binary", variant: "standard" };
export const LargeBinary: TypeOf<"binary"> = { kind: "binary", variant: "large" };
export const BinaryView: TypeOf<"binary"> = { kind: "binary", variant: "view" };
export const Date32: TypeOf<"date"> = { kind: "date", bits: 32 };
export const Date64: TypeOf<"date"> = { kind: "date", bits: 64 };
export const IntervalYearMonth: TypeOf<"interval"> = { kind: "interval", unit: "yearMonth" };
export const IntervalDayTime: TypeOf<"interval"> = { kind: "interval", unit: "dayTime" };
export const IntervalMonthDayNano: TypeOf<"interval"> = { kind: "interval", unit: "monthDayNano" };

export function field(name: string, type: DataType, nullable: boolean = true): Field {
  return { name, type, nullable };
}

/** A decimal of 128 bits, or of 256 where the precision needs them. */
export function decimalType(precision: number, scale: number, bits?: TypeOf<"decimal">["bits"]): TypeOf<"decimal"> {
  return { kind: "decimal", bits: bits ?? (precision > 38 ? 256 : 128), precision, scale };
}

export function timeType(unit: TimeUnit): TypeOf<"time"> {
  return { kind: "time", unit };
}

export function timestampType(unit: TimeUnit, zone: string | null = null): TypeOf<"timestamp"> {
  return { kind: "timestamp", unit, zone };
}

/** The type of `now()` and `TIMESTAMPTZ` in a session's zone, if it has one. */
export function instantType(unit: TimeUnit, zone: string | null): TypeOf<"timestamp"> {
  return zone === null ? { kind: "timestamp", unit, zone, instant: true } : timestampType(unit, zone);
}

export function durationType(unit: TimeUnit): TypeOf<"duration"> {
  return { kind: "duration", unit };
}

/** A list of nullable items. `size` belongs to the `fixed` variant. */
export function listType(
  item: DataType,
  variant: ListVariant = "standard",
  size: number | null = null,
): TypeOf<"list"> {
  return { kind: "list", variant, item: field("item", item), size };
}

export function structType(fields: readonly Field[]): TypeOf<"struct"> {
  return { kind: "struct", fields };
}

export function mapType(key: DataType, value: DataType): TypeOf<"map"> {
  const entries = structType([field("key", key, false), field("value", value)]);
  return { kind: "map", entries: field("entries", entries, false), sorted: false };
}

/** The type of the values themselves. A dictionary type is only a label in plans and results. */
export function valueType(type: DataType): DataType {
  return type.kind === "dictionary" ? valueType(type.value) : type;
}

/** Whether two types are the same. Nested nullability, metadata and the names of list items do not count. */
export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && typeKey(a) === typeKey(b));
}

export function isJson(type: DataType): boolean {
  return type.kind === "string" && type.isJson === true;
}

/** Text that is equal exactly when `sameType` holds. */
export function typeKey(type: DataType): string {
  switch (type.kind) {
    case "null":
    case "boolean":
      return type.kind;
    case "int":
      return `${type.signed ? "int" : "uint"}${type.bits}`;
    case "float":
    case "date":
      return `${type.kind}${type.bits}`;
    case "decimal":
      return `decimal${type.bits}(${type.precision},${type.scale})`;
    case "string":
    case "binary":
      return `${type.kind}(${type.variant})`;
    case "fixedBinary":
      return `binary(${type.size})`;
    case "time":
    case "duration":
    case "interval":
      return `${type.kind}(${type.unit})`;
    case "timestamp":
      return `timestamp(${type.unit},${JSON.stringify(type.zone)})`;
    case "list":
      return `list(${type.variant},${type.size},${typeKey(type.item.type)})`;
    case "map":
      return `map(${memberTypes(type.entries.type).map(typeKey)})`;
    case "struct":
    case "union":
      return `${type.kind}(${type.fields.map((member) => JSON.stringify(member.name) + typeKey(member.type))})`;
    case "dictionary":
      return `dictionary(${typeKey(type.key)},${typeKey(type.value)})`;
  }
}

/** The types of the parts that a struct, an interval or a union is stored as. */
export function memberTypes(type: DataType): DataType[] {
  if (type.kind === "interval") return [Int32, Int32, Int64];
  if (type.kind === "union") return [Int8, ...type.fields.map((member) => member.type)];
  return type.kind === "struct" ? type.fields.map((member) => member.type) : [];
}

/** The type of a list's items, or of a map's key-value structs. */
export function itemType(type: TypeOf<"list" | "map">): DataType {
  return type.kind === "list" ? type.item.type : type.entries.type;
}

/** How many parts of a type are of one kind, at any depth of lists, maps and structs. */
export function countKind(logicalType: DataType, kind: DataType["kind"]): number {
  const type = valueType(logicalType);
  if (type.kind === kind) return 1;
  if (type.kind === "list" || type.kind === "map") return countKind(itemType(type), kind);
  return type.kind === "struct" ? type.fields.reduce((count, member) => count + countKind(member.type, kind), 0) : 0;
}

/** Whether values of the type are whole counts of some unit: integers, decimals, dates, times and durations. */
export function isExact(type: DataType): boolean {
  const { kind } = valueType(type);
  return kind === "int" || kind === "decimal" || kind === "date" || kind === "time" || kind === "timestamp" ||
    kind === "duration";
}

/** Whether the type is an integer, a float or a decimal. */
export function isNumeric(type: DataType): boolean {
  const { kind } = valueType(type);
  return kind === "int" || kind === "float" || kind === "decimal";
}

/** Whether a value of the type is made of other values, as an interval is too. */
export function isCompound(type: DataType): boolean {
  const { kind } = valueType(type);
  return kind === "list" || kind === "struct" || kind === "map" || kind === "union" || kind === "interval";
}
