// Values on their way to PostgreSQL, as text that it reads in the same way whatever its settings.
import { temporalText } from "../../sql/unparser/postgresql/values.ts";
import { type DataType, valueType } from "../../types/data_type.ts";
import { displayValue, hexText } from "../../types/display.ts";
import type { Value } from "../../types/value.ts";
import { valuesOf } from "../../vector/values.ts";
import type { Vector } from "../../vector/vector.ts";

/** A column as the literal of an array of text. */
export function encodeColumn(vector: Vector): string {
  return arrayText(valuesOf(vector), vector.type);
}

function arrayText(values: readonly Value[], type: DataType): string {
  const items = values.map((value) =>
    value === null ? "NULL" : `"${inputText(value, type).replace(/["\\]/g, "\\$&")}"`
  );
  return `{${items.join(",")}}`;
}

function inputText(value: Value, type: DataType): string {
  if (value instanceof Uint8Array) return `\\x${hexText(value)}`;
  if (type.kind === "list") return arrayText(value as Value[], valueType(type.item.type));
  // A `numeric` with no precision would keep the zeros that pad it to the scale.
  if (type.kind === "decimal" && type.scale > 0) return displayValue(value, type).replace(/\.?0*$/, "");
  const isTemporal = ["date", "time", "timestamp", "interval"].includes(type.kind);
  return isTemporal ? temporalText(value, type) : displayValue(value, type);
}
