// What the functions on floats share.
import { type DataType, Float32, type TypeOf } from "../../types/data_type.ts";
import type { TypeClass } from "../signature.ts";
import { DOUBLE } from "../type_classes.ts";

/** A Float32 as it is, and any other number as a Float64. */
export const REAL: TypeClass = {
  label: "Numeric",
  coerce: (type) => type.kind === "float" && type.bits === 32 ? Float32 : DOUBLE.coerce(type),
};

/** A float of any width as it is, and any other number as a Float64. */
export const ANY_FLOAT: TypeClass = {
  label: "Numeric",
  coerce: (type) => type.kind === "float" ? type : DOUBLE.coerce(type),
};

export function bitsOf(float: DataType): TypeOf<"float">["bits"] {
  return (float as TypeOf<"float">).bits;
}

export function widestFloat(floats: readonly DataType[]): DataType {
  return floats.reduce((a, b) => bitsOf(b) > bitsOf(a) ? b : a);
}
