// Types as Arrow spells them: what `arrow_typeof` prints and `arrow_cast` reads.
import type { DataType, Field, ListVariant, TimeUnit, TypeOf } from "./data_type.ts";

export { parseTypeName } from "./parse_type_name.ts";

const UNIT_NAMES: Readonly<Record<TimeUnit, string>> = { s: "s", ms: "ms", us: "µs", ns: "ns" };
const STRING_NAMES = { standard: "Utf8", large: "LargeUtf8", view: "Utf8View" } as const;
const BINARY_NAMES = { standard: "Binary", large: "LargeBinary", view: "BinaryView" } as const;
const INTERVAL_NAMES = { yearMonth: "YearMonth", dayTime: "DayTime", monthDayNano: "MonthDayNano" } as const;
const LIST_NAMES: Readonly<Record<ListVariant, string>> = {
  standard: "List",
  large: "LargeList",
  view: "ListView",
  largeView: "LargeListView",
  fixed: "FixedSizeList",
};

/** The name of a type, such as `Decimal128(10, 2)` or `List(Utf8)`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "null":
      return "Null";
    case "boolean":
      return "Boolean";
    case "int":
      return `${type.signed ? "Int" : "UInt"}${type.bits}`;
    case "float":
      return `Float${type.bits}`;
    case "decimal":
      return `Decimal${type.bits}(${type.precision}, ${type.scale})`;
    case "string":
      return STRING_NAMES[type.variant];
    case "binary":
      return BINARY_NAMES[type.variant];
    case "fixedBinary":
      return `FixedSizeBinary(${type.size})`;
    case "date":
      return `Date${type.bits}`;
    case "time":
      return `Time${type.unit === "s" || type.unit === "ms" ? 32 : 64}(${UNIT_NAMES[type.unit]})`;
    case "timestamp":
      return `Timestamp(${UNIT_NAMES[type.unit]}${type.zone === null ? "" : `, ${JSON.stringify(type.zone)}`})`;
    case "duration":
      return `Duration(${UNIT_NAMES[type.unit]})`;
    case "interval":
      return `Interval(${INTERVAL_NAMES[type.unit]})`;
    case "list":
      return listName(type);
    case "struct":
      return `Struct(${type.fields.map(namedField).join(", ")})`;
    case "map":
      return `Map(${namedField(type.entries)}, ${type.sorted ? "sorted" : "unsorted"})`;
    case "union": {
      const members = type.fields.map((member, i) => `${type.typeIds[i]}: (${namedField(member)})`);
      return `Union(${[type.dense ? "Dense" : "Sparse", ...members].join(", ")})`;
    }
    case "dictionary":
      return `Dictionary(${typeName(type.key)}, ${typeName(type.value)})`;
  }
}

function listName({ variant, item, size }: TypeOf<"list">): string {
  const count = variant === "fixed" ? `${size} x ` : "";
  const itemName = item.name === "item" ? "" : `, field: '${item.name}'`;
  return `${LIST_NAMES[variant]}(${count}${fieldType(item)}${itemName})`;
}

function namedField(member: Field): string {
  return `${JSON.stringify(member.name)}: ${fieldType(member)}`;
}

function fieldType({ type, nullable }: Field): string {
  return nullable ? typeName(type) : `non-null ${typeName(type)}`;
}
