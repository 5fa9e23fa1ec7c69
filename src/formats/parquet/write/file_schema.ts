// From fields to Parquet's schema. Types are stored so that a reader without Arrow's schema understands them.
import { QuernError } from "../../../common/errors.ts";
import { type DataType, type Field, timestampType, type TypeOf, valueType } from "../../../types/data_type.ts";
import { typeName } from "../../../types/type_name.ts";
import { type ColumnNode, inMilliseconds, MAX_SCHEMA_DEPTH, PLAIN_WIDTHS } from "../column_tree.ts";
import {
  CONVERTED_TYPES,
  type ConvertedType,
  LOGICAL_TYPES,
  PHYSICAL_TYPES,
  type PhysicalType,
  type Repetition,
  REPETITIONS,
  TIME_UNITS,
} from "../constants.ts";
import { intType, struct } from "./thrift_writer.ts";

interface Annotation {
  readonly logical?: readonly [name: keyof typeof LOGICAL_TYPES, details?: unknown];
  readonly converted?: ConvertedType;
}

interface Storage extends Annotation {
  readonly physical: PhysicalType;
  readonly width?: number;
}

interface Place {
  readonly path: readonly string[];
  readonly definition: number;
  readonly repetition: number;
}

export class FileSchema {
  /** The SchemaElements, depth first. */
  readonly elements: unknown[] = [];
  /** One for each field. */
  readonly columns: readonly ColumnNode[];
  /** By leaf. */
  readonly paths: (readonly string[])[] = [];

  constructor(fields: readonly Field[]) {
    this.elements.push(struct({ 4: "schema", 5: fields.length }));
    const top = { path: [], definition: 0, repetition: 0 };
    this.columns = fields.map(({ name, type, nullable }) => this.#add(name, type, nullable, top));
    if (fields.length === 0) throw new QuernError("not_implemented", "A Parquet file cannot hold rows with no columns");
  }

  /** Nested values are all optional, but for map keys: a nested type's nullability is not enforced in vectors. */
  #add(name: string, logicalType: DataType, nullable: boolean, parent: Place): ColumnNode {
    const type = valueType(logicalType);
    const isOptional = nullable || type.kind === "null";
    const repetition = isOptional ? "OPTIONAL" : "REQUIRED";
    const place = { ...parent, path: [...parent.path, name], definition: parent.definition + Number(isOptional) };
    const { definition } = place;
    if (place.path.length > MAX_SCHEMA_DEPTH) {
      throw new QuernError("resources", `The type nests deeper than Parquet's limit of ${MAX_SCHEMA_DEPTH} levels`);
    }
    if (type.kind === "struct" && type.fields.length > 0) {
      this.#group(name, repetition, type.fields.length);
      const members = type.fields.map((member) => this.#add(member.name, member.type, true, place));
      return { kind: "struct", type, definition, members };
    }
    if (type.kind === "list") {
      this.#group(name, repetition, 1, { logical: ["LIST"], converted: "LIST" });
      const item = this.#add("element", type.item.type, true, this.#repeat("list", 1, place));
      return { kind: "list", type, definition, item };
    }
    if (type.kind === "map") {
      this.#group(name, repetition, 1, { logical: ["MAP"], converted: "MAP" });
      const pair = type.entries.type as TypeOf<"struct">;
      const inside = this.#repeat("key_value", 2, place);
      const members = ["key", "value"].map((part, i) => this.#add(part, pair.fields[i].type, i > 0, inside));
      return {
        kind: "list",
        type,
        definition,
        item: { kind: "struct", type: pair, definition: definition + 1, members },
      };
    }
    return this.#leaf(name, type, repetition, place);
  }

  #leaf(name: string, type: DataType, repetition: Repetition, { path, ...levels }: Place): ColumnNode {
    const storedType = inMilliseconds(type);
    const storage = storageOf(storedType ?? type);
    if (storage === undefined) {
      throw new QuernError("not_implemented", `Parquet cannot hold the type ${typeName(type)}`, { column: path[0] });
    }
    const { physical, width = PLAIN_WIDTHS[physical] } = storage;
    this.elements.push(struct({
      1: PHYSICAL_TYPES.indexOf(physical),
      2: storage.width,
      3: REPETITIONS.indexOf(repetition),
      4: name,
      ...annotationFields(storage),
      ...type.kind === "decimal" && { 7: type.scale, 8: type.precision },
    }));
    const index = this.paths.push(path) - 1;
    return { kind: "leaf", type, storedType, ...levels, index, name: path.join("."), physical, width };
  }

  #repeat(name: string, childCount: number, { path, definition, repetition }: Place): Place {
    this.#group(name, "REPEATED", childCount);
    return { path: [...path, name], definition: definition + 1, repetition: repetition + 1 };
  }

  #group(name: string, repetition: Repetition, childCount: number, annotation: Annotation = {}): void {
    this.elements.push(
      struct({ 3: REPETITIONS.indexOf(repetition), 4: name, 5: childCount, ...annotationFields(annotation) }),
    );
  }
}

function annotationFields({ logical, converted }: Annotation): Record<number, unknown> {
  return {
    6: converted && CONVERTED_TYPES.indexOf(converted),
    10: logical && struct({ [LOGICAL_TYPES[logical[0]]]: logical[1] ?? {} }),
  };
}

/** A type that Parquet has no annotation for is stored bare, and restored from the embedded Arrow schema. */
function storageOf(type: DataType): Storage | undefined {
  switch (type.kind) {
    case "null":
      return { physical: "INT32", logical: ["UNKNOWN"] };
    case "boolean":
      return { physical: "BOOLEAN" };
    case "int": {
      const physical = type.bits === 64 ? "INT64" : "INT32";
      if (type.signed && type.bits >= 32) return { physical };
      const converted = `${type.signed ? "" : "U"}INT_${type.bits}` as const;
      return { physical, converted, logical: ["INTEGER", intType(type.bits, type.signed)] };
    }
    case "float":
      if (type.bits === 16) return { physical: "FIXED_LEN_BYTE_ARRAY", width: 2, logical: ["FLOAT16"] };
      return { physical: type.bits === 32 ? "FLOAT" : "DOUBLE" };
    case "decimal":
      return type.scale < 0 ? undefined : decimalStorage(type);
    case "string":
      return { physical: "BYTE_ARRAY", logical: ["STRING"], converted: "UTF8" };
    case "binary":
      return { physical: "BYTE_ARRAY" };
    case "fixedBinary":
      return { physical: "FIXED_LEN_BYTE_ARRAY", width: type.size };
    case "date":
      // A Date64 may have a time of day, which DATE would lose.
      return type.bits === 64
        ? clockStorage(timestampType("ms"))
        : { physical: "INT32", logical: ["DATE"], converted: "DATE" };
    case "time":
    case "timestamp":
      return clockStorage(type);
    case "duration":
      return { physical: "INT64" };
    case "interval":
      return { physical: "FIXED_LEN_BYTE_ARRAY", width: 12, converted: "INTERVAL" };
    default:
      return undefined;
  }
}

function decimalStorage({ precision, scale }: TypeOf<"decimal">): Storage {
  const annotation: Annotation = { logical: ["DECIMAL", struct({ 1: scale, 2: precision })], converted: "DECIMAL" };
  if (precision <= 18) return { physical: precision <= 9 ? "INT32" : "INT64", ...annotation };
  return { physical: "FIXED_LEN_BYTE_ARRAY", width: Math.ceil((precision * Math.log2(10) + 1) / 8), ...annotation };
}

function clockStorage(type: TypeOf<"time" | "timestamp">): Storage {
  const { kind, unit } = type;
  const physical = kind === "time" && unit === "ms" ? "INT32" : "INT64";
  const name = kind === "time" ? "TIME" : "TIMESTAMP";
  const isUtc = type.kind === "timestamp" && type.zone !== null;
  return {
    physical,
    logical: [name, struct({ 1: isUtc, 2: struct({ [TIME_UNITS.findIndex((known) => known === unit) + 1]: {} }) })],
    converted: unit === "ns" ? undefined : `${name}_${unit === "ms" ? "MILLIS" : "MICROS"}`,
  };
}
