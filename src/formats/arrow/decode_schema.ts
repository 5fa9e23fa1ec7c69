// Fields from the schema table of an IPC message or footer.
import { QuernError } from "../../common/errors.ts";
import * as types from "../../types/data_type.ts";
import type { DataType, Field } from "../../types/data_type.ts";
import { MAX_PRECISION } from "../../types/decimal.ts";
import { DATE_BITS, FLOAT_BITS, INTERVAL_UNITS, TIME_UNITS } from "../../vector/arrow/numbering.ts";
import { damaged } from "./damage.ts";
import type { FlatTable } from "./flat_reader.ts";
import { TYPE_TAGS, type TypeTag } from "./type_tags.ts";

export const MAX_SCHEMA_DEPTH = 64;
/** Tables may be shared, so a small schema could otherwise spell out any number of fields. */
export const MAX_SCHEMA_FIELDS = 200_000;

/** A field, and how the file stores it. Plain data. */
export interface StoredField {
  /** List views and run-end encoding are read into plain types, so only `tag` shows them. */
  readonly field: Field;
  readonly tag: TypeTag;
  /** If there is one, `tag` and `children` describe the dictionary's values. */
  readonly dictionaryId: number | null;
  readonly children: readonly StoredField[];
}

export function decodeSchema(schema: FlatTable): StoredField[] {
  if (schema.integer(0, 2) !== 0) throw new QuernError("data", "Big-endian Arrow data cannot be read");
  let fieldCount = 0;

  function decodeField(table: FlatTable, depth: number): StoredField {
    if (depth > MAX_SCHEMA_DEPTH || ++fieldCount > MAX_SCHEMA_FIELDS) {
      const limits = `${MAX_SCHEMA_DEPTH} levels and ${MAX_SCHEMA_FIELDS} fields`;
      throw new QuernError("data", `The Arrow schema is beyond the limits of ${limits}`);
    }
    const children = table.tables(5).map((child) => decodeField(child, depth + 1));
    const tag = TYPE_TAGS[table.integer(2, 1)];
    const details = table.table(3) ?? damaged("a field has no type");
    const value = leafType(tag, details) ?? nestedType(tag, details, children.map((child) => child.field));
    const encoding = table.table(4);
    const indexType = encoding?.table(1);
    const type: DataType = encoding
      ? { kind: "dictionary", key: indexType ? integerType(indexType) : types.Int32, value: types.valueType(value) }
      : value;
    // Some layouts keep their NULLs elsewhere, whatever the flag says.
    const nullable = table.flag(1) || tag === "Null" || (tag === "RunEndEncoded" && children[1].field.nullable);
    const field = { name: table.text(0) ?? "", type, nullable };
    const metadata = new Map(table.tables(6).map((pair) => [pair.text(0) ?? "", pair.text(1) ?? ""]));
    const dictionaryId = encoding?.integer(0, 8) ?? null;
    return { field: metadata.size > 0 ? { ...field, metadata } : field, tag, dictionaryId, children };
  }

  return schema.tables(1).map((field) => decodeField(field, 1));
}

function valid<Choice>(choice: Choice | undefined): Choice {
  return choice ?? damaged("a type has a unit or width that Arrow lacks");
}

function integerType(details: FlatTable): DataType {
  const bits = valid(([8, 16, 32, 64] as const).find((bits) => bits === details.integer(0, 4)));
  return { kind: "int", bits, signed: details.flag(1) };
}

function decimalType(details: FlatTable): DataType {
  const bits = valid(([32, 64, 128, 256] as const).find((bits) => bits === details.integer(2, 4, 128)));
  const [precision, scale] = [details.integer(0, 4), details.integer(1, 4)];
  if (precision < 1 || precision > MAX_PRECISION[bits] || Math.abs(scale) > MAX_PRECISION[256]) {
    damaged(`a decimal of ${bits} bits has the precision ${precision} and the scale ${scale}`);
  }
  return types.decimalType(precision, scale, bits);
}

function fixedSize(details: FlatTable): number {
  const size = details.integer(0, 4);
  return size >= 0 ? size : damaged("a type has a negative size");
}

const PLAIN_TYPES: Readonly<Partial<Record<TypeTag, DataType>>> = {
  Null: types.Null,
  Bool: types.Bool,
  Utf8: types.Utf8,
  LargeUtf8: types.LargeUtf8,
  Utf8View: types.Utf8View,
  Binary: types.Binary,
  LargeBinary: types.LargeBinary,
  BinaryView: types.BinaryView,
};

/** The unit that dates, times and durations have by default. */
const MILLISECONDS = 1;

function leafType(tag: TypeTag, details: FlatTable): DataType | undefined {
  switch (tag) {
    case "Int":
      return integerType(details);
    case "FloatingPoint":
      return { kind: "float", bits: valid(FLOAT_BITS[details.integer(0, 2)]) };
    case "Decimal":
      return decimalType(details);
    case "FixedSizeBinary":
      return { kind: "fixedBinary", size: fixedSize(details) };
    case "Date":
      return { kind: "date", bits: valid(DATE_BITS[details.integer(0, 2, MILLISECONDS)]) };
    case "Time":
      return types.timeType(valid(TIME_UNITS[details.integer(0, 2, MILLISECONDS)]));
    case "Timestamp":
      return types.timestampType(valid(TIME_UNITS[details.integer(0, 2)]), details.text(1) || null);
    case "Duration":
      return types.durationType(valid(TIME_UNITS[details.integer(0, 2, MILLISECONDS)]));
    case "Interval":
      return { kind: "interval", unit: valid(INTERVAL_UNITS[details.integer(0, 2)]) };
    default:
      return PLAIN_TYPES[tag];
  }
}

function nestedType(tag: TypeTag, details: FlatTable, fields: readonly Field[]): DataType {
  const only = (): Field => fields.length === 1 ? fields[0] : damaged(`a ${tag} has ${fields.length} children`);
  switch (tag) {
    case "List":
    case "ListView":
      return { kind: "list", variant: "standard", item: only(), size: null };
    case "LargeList":
    case "LargeListView":
      return { kind: "list", variant: "large", item: only(), size: null };
    case "FixedSizeList":
      return { kind: "list", variant: "fixed", item: only(), size: fixedSize(details) };
    case "Struct":
      return types.structType(fields);
    case "Map": {
      const entries = only();
      if (entries.type.kind !== "struct" || entries.type.fields.length !== 2) damaged("a Map has no key and value");
      return { kind: "map", entries, sorted: details.flag(0) };
    }
    case "Union": {
      const given = details.structs(1, [4]).flat();
      const typeIds = given.length > 0 ? given : fields.map((_, i) => i);
      if (typeIds.length !== fields.length) damaged("a Union's ids do not match its members");
      return { kind: "union", fields, typeIds, dense: details.integer(0, 2) !== 0 };
    }
    case "RunEndEncoded":
      return fields.length === 2 && fields[0].type.kind === "int" ? fields[1].type : damaged("runs have no ends");
    default:
      return damaged("a field has an unknown type");
  }
}
