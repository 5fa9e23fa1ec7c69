// How the columns of one file answer to those of its table.
import { QuernError } from "../../common/errors.ts";
import type { FileSummary } from "../../formats/format.ts";
import { isTextual } from "../../formats/registry.ts";
import { type DataType, type Field, sameType, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type { FileSet } from "./file_set.ts";
import { widenType } from "./merge_fields.ts";

/** Whether two types have the same values, so that a test of one is a test of the other. */
export function sameValues(a: DataType, b: DataType): boolean {
  const [x, y] = [valueType(a), valueType(b)];
  return x.kind === y.kind && (x.kind === "string" || x.kind === "binary" || sameType(x, y));
}

/** Finds the table's columns among a file's, and refuses a file that cannot give them. */
export function columnLocator(
  set: FileSet,
  { fields }: FileSummary,
  file: string,
): (wanted: Field) => number | undefined {
  const positions = new Map(fields.map(({ name }, position) => [name, position]));
  const changed = (reason: string, column?: string): QuernError =>
    new QuernError("data", reason, { file, column, hint: "The files have changed. Register the table again." });
  if (!set.declared && fields.length > 0 && set.storedFields.length > 0) {
    if (!set.storedFields.some(({ name }) => positions.has(name))) {
      throw changed("The file has none of the table's columns");
    }
  }
  return ({ name, type, nullable }) => {
    const position = positions.get(name) ?? (set.declared ? positionIgnoringCase(set, fields, name) : undefined);
    if (position === undefined && !nullable) {
      throw new QuernError("data", "The file lacks a column that cannot be NULL", { file, column: name });
    }
    // A text format parses to the table's type, and says so itself when a value does not fit.
    if (position === undefined || set.declared || isTextual(set.formatName)) return position;
    const stored = fields[position].type;
    if (holds(type, stored)) return position;
    throw changed(`The file has ${typeName(stored)} where the table has ${typeName(type)}`, name);
  };
}

/** Whether reading `stored` as `type` rounds nothing. An integer out of range fails by itself. */
function holds(type: DataType, stored: DataType): boolean {
  if (type === stored) return true;
  const [to, from] = [valueType(type), valueType(stored)];
  if (to.kind === "struct" && from.kind === "struct") {
    return to.fields.every((member) => {
      const found = from.fields.find(({ name }) => name === member.name);
      return found === undefined || holds(member.type, found.type);
    });
  }
  if (to.kind === "list" && from.kind === "list") return holds(to.item.type, from.item.type);
  if (sameValues(to, from) || (to.kind === "int" && from.kind === "int")) return true;
  const widened = widenType(to, from, false);
  return widened !== undefined && sameType(widened, to);
}

/** `CREATE EXTERNAL TABLE` folds unquoted names to lower case, and files seldom do. */
function positionIgnoringCase(set: FileSet, fields: readonly Field[], name: string): number | undefined {
  const isUnclaimed = (other: string): boolean => !set.storedFields.some((stored) => stored.name === other);
  const matches = fields.filter((other) => other.name.toLowerCase() === name.toLowerCase() && isUnclaimed(other.name));
  return matches.length === 1 ? fields.indexOf(matches[0]) : undefined;
}
