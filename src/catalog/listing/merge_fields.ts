// One schema for many files: columns meet by name, and types widen only where no value is lost.
import { QuernError } from "../../common/errors.ts";
import type { ColumnNote } from "../../formats/column_note.ts";
import type { FileSummary } from "../../formats/format.ts";
import { finerUnit, widerVariant } from "../../types/common_type.ts";
import {
  Binary,
  type DataType,
  Date64,
  decimalType,
  type Field,
  Float64,
  sameType,
  structType,
  timestampType,
  type TypeOf,
  Utf8,
  valueType,
} from "../../types/data_type.ts";
import { MAX_PRECISION } from "../../types/decimal.ts";
import { asDecimals, commonNumericType, isNumericType, type NumericType } from "../../types/numeric_coercion.ts";
import { typeName } from "../../types/type_name.ts";

/** The columns of one file. */
export interface FileFields {
  readonly file: string;
  readonly fields: readonly Field[];
}

/** The columns of all files, in the order first seen. In a `textual` format, any two scalar types merge as text. */
export function mergeFileFields(files: readonly FileFields[], textual: boolean): readonly Field[] {
  let merged = files[0].fields;
  for (const [i, next] of files.entries()) {
    if (i === 0) continue;
    merged = mergeFields(merged, next.fields, textual) ?? conflict(files.slice(0, i), merged, next, textual);
  }
  return merged;
}

/** For each of a table's fields, the first note among its files that suits the type it has been given. */
export function mergeNotes(fields: readonly Field[], files: readonly FileSummary[]): (ColumnNote | undefined)[] {
  if (files.length === 1 && files[0].fields.every((own, i) => own === fields[i])) {
    return fields.map((_, i) => files[0].notes?.[i]);
  }
  const types = new Map(fields.map(({ name, type }) => [name, type]));
  const notes = new Map<string, ColumnNote>();
  for (const file of files) {
    file.notes?.forEach((note, i) => {
      const { name } = file.fields[i];
      const suits = types.get(name)?.kind === "string" ? note?.doubt : note?.keepsText;
      if (suits && !notes.has(name)) notes.set(name, note!);
    });
  }
  return fields.map(({ name }) => notes.get(name));
}

function conflict(earlier: readonly FileFields[], merged: readonly Field[], next: FileFields, textual: boolean): never {
  const typeIn = (fields: readonly Field[], name: string): DataType | undefined =>
    fields.find((field) => field.name === name)?.type;
  const clashes = (fields: readonly Field[], { name, type }: Field): boolean =>
    widenType(typeIn(fields, name) ?? type, type, textual) === undefined;
  const column = next.fields.find((field) => clashes(merged, field))!;
  const other = earlier.find(({ fields }) => clashes(fields, column)) ??
    earlier.find(({ fields }) => typeIn(fields, column.name))!;
  const reason = `The column "${column.name}" is ${typeName(typeIn(other.fields, column.name)!)} in ${other.file}, ` +
    `but ${typeName(column.type)} in ${next.file}`;
  throw new QuernError("data", reason, { option: "schema", hint: "Declare the columns, and both are cast to them." });
}

function mergeFields(a: readonly Field[], b: readonly Field[], textual: boolean): Field[] | undefined {
  const unmatched = new Map(b.map((field) => [field.name, field]));
  const merged: Field[] = [];
  for (const field of a) {
    const other = unmatched.get(field.name);
    unmatched.delete(field.name);
    const both = other ? mergeField(field, other, textual) : { ...field, nullable: true };
    if (both === undefined) return undefined;
    merged.push(both);
  }
  return [...merged, ...[...unmatched.values()].map((field) => ({ ...field, nullable: true }))];
}

function mergeField(a: Field, b: Field, textual: boolean): Field | undefined {
  const type = widenType(a.type, b.type, textual);
  return type && { ...a, type, nullable: a.nullable || b.nullable };
}

/** A type that holds the values of both, if there is one. */
export function widenType(a: DataType, b: DataType, textual: boolean): DataType | undefined {
  if (a.kind === "null" || b.kind === "null") return a.kind === "null" ? b : a;
  if (isNested(a) || isNested(b)) return widenNested(a, b, textual);
  if (sameType(a, b)) return a;
  if (a.kind === "dictionary" || b.kind === "dictionary") return widenType(valueType(a), valueType(b), textual);
  const widened = widenScalar(a, b) ?? widenScalar(b, a);
  return widened ?? (textual ? [a, b].find(({ kind }) => kind === "string") ?? Utf8 : undefined);
}

function isNested({ kind }: DataType): boolean {
  return kind === "list" || kind === "struct" || kind === "map";
}

function widenNested(a: DataType, b: DataType, textual: boolean): DataType | undefined {
  if (a.kind === "struct" && b.kind === "struct") {
    const members = mergeFields(a.fields, b.fields, textual);
    return members && structType(members);
  }
  if (a.kind === "list" && b.kind === "list") {
    const item = mergeField(a.item, b.item, textual);
    const isAlike = a.variant === b.variant && a.size === b.size;
    return item && (isAlike ? { ...a, item } : { kind: "list", variant: "standard", item, size: null });
  }
  if (a.kind !== "map" || b.kind !== "map") return undefined;
  // Writers differ in what they call a map's key and value.
  const [first, second] = [a, b].map(({ entries }) => (entries.type as TypeOf<"struct">).fields);
  const [key, value] = first.map((field, i) => mergeField(field, second[i], textual));
  return key && value && { ...a, entries: { ...a.entries, type: structType([key, value]) } };
}

/** Each pair of kinds is handled in one order only. */
function widenScalar(a: DataType, b: DataType): DataType | undefined {
  if (isNumericType(a) && isNumericType(b)) return widenNumber(a, b);
  switch (a.kind) {
    case "string":
    case "binary":
      if (b.kind === a.kind) return { ...a, variant: widerVariant(a.variant, b.variant) };
      return b.kind === "binary" ? b : undefined;
    case "fixedBinary":
      if (b.kind === "fixedBinary") return Binary;
      return b.kind === "binary" ? b : undefined;
    case "date":
      if (b.kind === "date") return Date64;
      return b.kind === "timestamp" && b.zone === null ? b : undefined;
    case "time":
    case "duration":
      return b.kind === a.kind ? { ...a, unit: finerUnit(a.unit, b.unit) } : undefined;
    case "timestamp":
      // A reading of a clock and an instant are different things.
      if (b.kind !== "timestamp" || (a.zone === null) !== (b.zone === null)) return undefined;
      return timestampType(finerUnit(a.unit, b.unit), a.zone === b.zone ? a.zone : "UTC");
    default:
      return undefined;
  }
}

function widenNumber(a: NumericType, b: NumericType): DataType | undefined {
  if (a.kind === b.kind && a.kind !== "decimal") return commonNumericType(a, b);
  // An integer that a double would round is refused when it is read.
  if (a.kind === "float" || b.kind === "float") return a.kind === "int" || b.kind === "int" ? Float64 : undefined;
  const [x, y] = asDecimals(a, b);
  const scale = Math.max(x.scale, y.scale);
  const precision = Math.max(x.precision - x.scale, y.precision - y.scale) + scale;
  return precision <= MAX_PRECISION[256] ? decimalType(precision, scale) : undefined;
}
