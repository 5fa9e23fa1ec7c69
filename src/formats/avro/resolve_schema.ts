// Checks a schema and resolves its names. It is lenient with names, since real files have many that Avro forbids.
import { messageOf, QuernError } from "../../common/errors.ts";

export const MAX_SCHEMA_DEPTH = 64;

/** The attribute of a field that holds a column's name, where Avro does not allow that name. */
export const ORIGINAL_NAME = "quern.name";

const PRIMITIVES = ["null", "boolean", "int", "long", "float", "double", "string", "bytes"] as const;

type Primitive = typeof PRIMITIVES[number];

/** What a schema says of a type besides its encoding. The values are not yet checked. */
interface Annotation {
  readonly logicalType?: unknown;
  readonly precision?: unknown;
  readonly scale?: unknown;
}

export interface AvroField {
  readonly name: string;
  readonly type: AvroType;
}

/** A type. One that has a full `name` is the same object wherever it is used, within itself too. */
export type AvroType =
  & { readonly name?: string; readonly annotation?: Annotation }
  & (
    | { readonly kind: Primitive }
    | { readonly kind: "fixed"; readonly size: number }
    | { readonly kind: "enum"; readonly symbols: readonly string[] }
    | { readonly kind: "record"; readonly fields: readonly AvroField[] }
    | { readonly kind: "array"; readonly items: AvroType }
    | { readonly kind: "map"; readonly values: AvroType }
    | { readonly kind: "union"; readonly branches: readonly AvroType[] }
  );

/** The name with whatever Avro forbids replaced by underscores. */
export function avroName(name: string): string {
  return name.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");
}

/** What tells a union's branch from the others. */
export function branchName({ name, kind }: AvroType): string {
  return name ?? kind;
}

export function resolveSchema(json: string): AvroType {
  try {
    return resolve(JSON.parse(json), { named: new Map(), namespace: "", depth: 1 });
  } catch (cause) {
    throw new QuernError("data", `The Avro schema is not valid: ${messageOf(cause).slice(0, 200)}`, { cause });
  }
}

interface Scope {
  /** The types that are defined so far, by full name. */
  readonly named: Map<string, AvroType>;
  readonly namespace: string;
  readonly depth: number;
}

type Attributes = Readonly<Record<string, unknown>>;

function resolve(schema: unknown, scope: Scope): AvroType {
  if (scope.depth > MAX_SCHEMA_DEPTH) throw new Error(`it is nested beyond the limit of ${MAX_SCHEMA_DEPTH} levels`);
  const inner = { ...scope, depth: scope.depth + 1 };
  if (typeof schema === "string") return lookUp(schema, scope);
  if (Array.isArray(schema)) return unionOf(schema.map((branch) => resolve(branch, inner)));
  if (typeof schema !== "object" || schema === null) throw new Error(`${schema} is not a type`);
  const attributes = schema as Attributes;
  const { type, size, symbols } = attributes;
  switch (type) {
    case "record":
    case "error":
      return recordOf(attributes, inner);
    case "enum":
      if (!Array.isArray(symbols) || symbols.length === 0) throw new Error("an enum has no symbols");
      return define({ kind: "enum", symbols: symbols.map(String) }, attributes, scope);
    case "fixed":
      if (typeof size !== "number" || size !== (size | 0) || size < 0) throw new Error("a fixed has no valid size");
      return define({ kind: "fixed", size, annotation: attributes }, attributes, scope);
    case "array":
      return { kind: "array", items: resolve(attributes.items, inner) };
    case "map":
      return { kind: "map", values: resolve(attributes.values, inner) };
    default:
      return isPrimitive(type) ? { kind: type, annotation: attributes } : resolve(type, inner);
  }
}

function recordOf(attributes: Attributes, scope: Scope): AvroType {
  if (!Array.isArray(attributes.fields)) throw new Error("a record has no list of fields");
  const fields: AvroField[] = [];
  const record = define({ kind: "record", fields }, attributes, scope);
  const implied = typeof attributes.name === "string" ? /^(.*)\.[^.]+$/.exec(attributes.name)?.[1] : undefined;
  const namespace = namespaceOf(attributes) ?? implied ?? scope.namespace;
  for (const field of attributes.fields as (Attributes | null)[]) {
    const type = resolve(field?.type, { ...scope, namespace });
    fields.push({ name: String((field![ORIGINAL_NAME] ?? field!.name) || ""), type });
  }
  return record;
}

function unionOf(branches: readonly AvroType[]): AvroType {
  if (branches.length === 0) throw new Error("a union has no branches");
  if (branches.some(({ kind }) => kind === "union")) throw new Error("a union lies directly within another");
  if (new Set(branches.map(branchName)).size < branches.length) throw new Error("a union has a type twice");
  return { kind: "union", branches };
}

/** Gives a type its name, if it has one, by which later parts of the schema may use it. */
function define(unnamed: AvroType, attributes: Attributes, scope: Scope): AvroType {
  if (typeof attributes.name !== "string" || attributes.name === "") return unnamed;
  const name = fullName(attributes.name, namespaceOf(attributes) ?? scope.namespace);
  if (isPrimitive(lastPart(name)) || scope.named.has(name)) throw new Error(`the type ${name} is defined twice`);
  const type = { ...unnamed, name };
  scope.named.set(name, type);
  return type;
}

function lookUp(reference: string, { named, namespace }: Scope): AvroType {
  const kind = lastPart(reference);
  if (isPrimitive(kind)) return { kind };
  const name = fullName(reference, namespace);
  if (!named.has(name)) throw new Error(`the type ${name} is not defined`);
  return named.get(name)!;
}

function namespaceOf({ namespace }: Attributes): string | undefined {
  return typeof namespace === "string" ? namespace : undefined;
}

/** A name with a dot is full already. One that begins with a dot has no namespace. */
function fullName(name: string, namespace: string): string {
  const full = name.includes(".") || namespace === "" ? name.replace(/^\./, "") : `${namespace}.${name}`;
  return full.split(".").map(avroName).join(".");
}

function lastPart(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

function isPrimitive(name: unknown): name is Primitive {
  return PRIMITIVES.includes(name as Primitive);
}
