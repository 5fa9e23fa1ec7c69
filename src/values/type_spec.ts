// Types and columns as users give them in code.
import { checkObject } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { guarded } from "../common/public_error.ts";
import type { Settings } from "../common/settings.ts";
import type * as arrow from "../deps/arrow.ts";
import { checkDistinctNames } from "../plan/build_command.ts";
import { bindDataType } from "../sql/binder/mod.ts";
import { parseDataType } from "../sql/parser/mod.ts";
import { type DataType, type Field, field } from "../types/data_type.ts";
import { fromArrowField, fromArrowType } from "../vector/arrow/mod.ts";

/** A SQL name such as `"DECIMAL(10, 2)"`, or an apache-arrow type. */
export type TypeSpec = string | arrow.DataType;

/** Columns: an apache-arrow schema, an object from names to types, or a list of `[name, type]` pairs. */
export type SchemaSpec = arrow.Schema | Readonly<Record<string, TypeSpec>> | readonly (readonly [string, TypeSpec])[];

export function typeOfSpec(spec: TypeSpec, settings: Settings): DataType {
  if (typeof spec === "string") return guarded(() => bindDataType(parseDataType(spec), settings), spec);
  if (typeof spec?.typeId === "number") return fromArrowType(spec);
  throw new QuernError("config", 'A type must be a SQL name, such as "DOUBLE", or an apache-arrow type');
}

export function fieldsOfSpec(spec: SchemaSpec, settings: Settings): Field[] {
  if (typeof spec !== "object" || spec === null) throw new QuernError("config", "A schema must be an object or a list");
  const fields = isArrowSchema(spec)
    ? spec.fields.map(fromArrowField)
    : entriesOf(spec).map(([name, type]) => field(name, typeOfSpec(type, settings)));
  checkDistinctNames(fields);
  return fields;
}

/** The user's copy of apache-arrow may not be ours, so its classes cannot tell. */
function isArrowSchema(spec: SchemaSpec): spec is arrow.Schema {
  return "fields" in spec && Array.isArray(spec.fields);
}

function entriesOf(spec: Exclude<SchemaSpec, arrow.Schema>): readonly (readonly [string, TypeSpec])[] {
  if (!Array.isArray(spec)) {
    checkObject(spec, "schema, unless it is a list,");
    return Object.entries(spec);
  }
  if (spec.every((entry) => Array.isArray(entry) && typeof entry[0] === "string")) return spec;
  throw new QuernError("config", "A list of columns must hold [name, type] pairs");
}
