// The families of types that parameters take. Each also takes an untyped NULL.
import { Binary, type DataType, Float64, Int64, isNumeric, type TypeOf, Utf8 } from "../types/data_type.ts";
import type { TypeClass } from "./signature.ts";

/** Any type, as it is. */
export const ANY: TypeClass = { label: "Any", coerce: (type) => type };

/** A class that keeps the types it `accepts`, and gives an untyped NULL the type `forNull`. */
export function typeClass(label: string, accepts: (type: DataType) => boolean, forNull: DataType): TypeClass {
  function coerce(type: DataType): DataType | undefined {
    if (type.kind === "null") return forNull;
    return accepts(type) ? type : undefined;
  }
  return { label, coerce };
}

/** The members of a class, all cast to one type. */
export function castTo(target: DataType, members: TypeClass): TypeClass {
  return { label: members.label, coerce: (type) => members.coerce(type) && target };
}

/** Any variant of string, as it is. */
export const STRING: TypeClass = {
  label: "String",
  coerce: (type) => type.kind === "string" ? plainText(type) : type.kind === "null" ? Utf8 : undefined,
};

/** What a function of text makes of JSON is only text. */
function plainText(type: TypeOf<"string">): DataType {
  return type.isJson ? Utf8 : type;
}

/** Any variant of binary, fixed-size too, as it is. */
export const BINARY: TypeClass = typeClass("Binary", ({ kind }) => kind === "binary" || kind === "fixedBinary", Binary);

/** A string or a binary value, as it is. */
export const BYTES: TypeClass = {
  label: "String | Binary",
  coerce: (type) => STRING.coerce(type) ?? BINARY.coerce(type),
};

/** A string as it is, or any other value that is not nested as its text. */
export const TEXT: TypeClass = {
  label: "String",
  coerce(type) {
    if (type.kind === "string") return plainText(type);
    if (type.kind === "binary") return { kind: "string", variant: type.variant };
    return type.kind === "list" || type.kind === "struct" || type.kind === "map" || type.kind === "union"
      ? undefined
      : Utf8;
  },
};

/** An integer of any width, as it is. */
export const INTEGER: TypeClass = typeClass("Integer", (type) => type.kind === "int", Int64);

/** An integer of any width, as an Int64. */
export const BIGINT: TypeClass = castTo(Int64, INTEGER);

/** An integer, float or decimal, as it is. */
export const NUMERIC: TypeClass = typeClass("Numeric", isNumeric, Float64);

/** Any number, as a Float64. */
export const DOUBLE: TypeClass = castTo(Float64, NUMERIC);

/** A decimal, as it is. It refuses an untyped NULL, which is better left to another overload. */
export const DECIMAL: TypeClass = { label: "Decimal", coerce: (type) => type.kind === "decimal" ? type : undefined };

/** The result type of a function that returns what it is given first. */
export function firstType(types: readonly DataType[]): DataType {
  return types[0];
}
