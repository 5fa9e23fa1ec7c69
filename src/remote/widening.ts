import type { DataType, TypeOf } from "../types/data_type.ts";

/** The digits of a 128-bit decimal. */
export const FULL_PRECISION = 38;

/** Whether a cast of an exact number has room for any value. An engine may cast rows that a condition would drop. */
export function hasRoomFor(to: TypeOf<"int" | "decimal">, from: DataType): boolean {
  if (to.kind === "decimal") {
    const digits = wholeDigits(from);
    return digits !== undefined && to.precision - to.scale >= digits;
  }
  if (from.kind !== "int") return from.kind === "boolean";
  return to.signed === from.signed ? to.bits >= from.bits : to.signed && to.bits > from.bits;
}

function wholeDigits(type: DataType): number | undefined {
  if (type.kind === "decimal") return type.precision - type.scale;
  return type.kind === "int" ? Math.ceil((type.bits - Number(type.signed)) * Math.log10(2)) : undefined;
}
