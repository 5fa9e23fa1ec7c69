// The arguments that JSON functions take.
import { type DataType, listType, Utf8, valueType } from "../../types/data_type.ts";
import type { Argument, Signature } from "../function.ts";
import { type Overload, signatureOf, type TypeClass } from "../signature.ts";
import { ANY, BIGINT, STRING } from "../type_classes.ts";

/** Any text. It is checked as it is read. */
export const JSON_TEXT: TypeClass = { ...STRING, label: "JSON" };

export const PATH: TypeClass = {
  label: "String | Integer",
  coerce: (type) => STRING.coerce(type) ?? BIGINT.coerce(type),
};

const PATHS: TypeClass = {
  label: "List",
  coerce: (type) => type.kind === "list" && STRING.coerce(valueType(type.item.type)) ? listType(Utf8) : undefined,
};

/** Whether a call's path is a list of paths, or a constant with a wildcard. */
export function isPathToMany(args: readonly Argument[]): boolean {
  if (args.length !== 2) return false;
  const { type, constant } = args[1];
  if (typeof constant !== "string") return valueType(type).kind === "list";
  return /^\$(?=[.[]).*(\.[*.]|\[\*\])/s.test(constant.replace(/"(?:[^"\\]|\\.)*"/gs, '""'));
}

/** The forms of a function that gives a `result` for the value at a path, and so a list of them for many paths. */
export function atPath(result: DataType, { optional }: { readonly optional: 0 | 1 }): Overload[] {
  const returns: Overload["returns"] = (_, args) => isPathToMany(args) ? listType(result) : result;
  return [{ args: { json: JSON_TEXT, path: PATH }, optional, returns }, {
    args: { json: JSON_TEXT, paths: PATHS },
    returns,
  }];
}

/** The binder turns a structure that is written as JSON into a NULL of the type that it describes. */
export const STRUCTURE_SIGNATURE: Signature = signatureOf({
  args: { json: JSON_TEXT, structure: ANY },
  returns: ([, type]) => type,
});
