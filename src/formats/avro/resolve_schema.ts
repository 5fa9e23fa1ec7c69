// Has avsc check a schema and resolve its names.
//
// avsc compiles field names into code, refuses many that real files have, and forgets logical types. So it is given a
// copy with plain names, and what else we need of the original is kept beside the types that it makes.
import { messageOf, QuernError } from "../../common/errors.ts";
import { type AvroType, Type } from "../../deps/avsc.ts";

export const MAX_SCHEMA_DEPTH = 64;

/** The attribute of a field that holds a column's name, where Avro does not allow that name. */
export const ORIGINAL_NAME = "quern.name";

/** What a schema says of a type besides its encoding. The values are not yet checked. */
export interface Annotation {
  readonly logicalType?: unknown;
  readonly precision?: unknown;
  readonly scale?: unknown;
  readonly symbols?: unknown;
}

const annotations: WeakMap<AvroType, Annotation> = new WeakMap();

export function annotationOf(type: AvroType): Annotation {
  return annotations.get(type) ?? {};
}

/** avsc calls this for each schema, and builds the type itself where it gives none. */
function typeHook(schema: { readonly annotation?: Annotation }, options: object): AvroType | undefined {
  if (schema.annotation === undefined) return undefined;
  const type = Type.forSchema({ ...schema, annotation: undefined }, options);
  annotations.set(type, schema.annotation);
  return type;
}

/** The name with whatever Avro forbids replaced by underscores. */
export function avroName(name: string): string {
  return name.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");
}

/** Each field's `doc` is its name. */
export function resolveSchema(json: string): AvroType {
  try {
    const options = { registry: Object.create(null), wrapUnions: true, omitRecordMethods: true, typeHook };
    return Type.forSchema(plainCopy(JSON.parse(json), 1), options);
  } catch (cause) {
    if (cause instanceof EvalError) {
      throw new QuernError("not_implemented", "Avro needs `new Function`, which this environment forbids", {
        hint: "Allow 'unsafe-eval', or convert the file to Parquet or Arrow elsewhere.",
        cause,
      });
    }
    throw new QuernError("data", `The Avro schema is not valid: ${messageOf(cause).slice(0, 200)}`, { cause });
  }
}

function plainName(name: unknown): string | undefined {
  return typeof name === "string" && name !== ""
    ? name.split(".").map((part) => part && avroName(part)).join(".")
    : undefined;
}

function plainCopy(schema: unknown, depth: number): unknown {
  if (depth > MAX_SCHEMA_DEPTH) throw new Error(`it is nested beyond the limit of ${MAX_SCHEMA_DEPTH} levels`);
  const inner = (child: unknown): unknown => plainCopy(child, depth + 1);
  if (typeof schema === "string") return plainName(schema);
  if (Array.isArray(schema)) return schema.map(inner);
  if (typeof schema !== "object" || schema === null) throw new Error(`${schema} is not a type`);
  const { type, name, namespace, size, items, values, fields, symbols, logicalType, precision, scale } =
    schema as Record<string, unknown>;
  const annotation: Annotation = { logicalType, precision, scale, symbols };
  const named = { type, annotation, name: plainName(name), namespace: namespace === "" ? "" : plainName(namespace) };
  switch (type) {
    case "record":
    case "error": {
      const copies = (fields as Record<string, unknown>[]).map((field, i) => (
        { name: `f${i}`, doc: field[ORIGINAL_NAME] ?? field.name, type: inner(field.type) }
      ));
      return { ...named, type: "record", fields: copies };
    }
    case "enum":
      return { ...named, symbols: (symbols as unknown[]).map((_, i) => `s${i}`) };
    case "fixed":
      return { ...named, size };
    case "array":
      return { type, items: inner(items) };
    case "map":
      return { type, values: inner(values) };
    default:
      return ["int", "long", "bytes"].includes(type as string) ? { type, annotation } : inner(type);
  }
}
