import { type DataType, itemType, memberTypes } from "./data_type.ts";
import { formatDecimal } from "./decimal.ts";
import { formatFloat } from "./float.ts";
import { formatDuration, formatInterval } from "./interval_text.ts";
import { momentOf } from "./moment.ts";
import { formatDate, formatMoment, formatTime, formatTimestamp } from "./temporal_text.ts";
import type { Exact, Interval, Value } from "./value.ts";

/** Prints the values of some types its own way, at any depth, and gives undefined for the others. */
export type DisplayStyle = (value: Value, type: DataType) => string | undefined;

/** A value as DataFusion prints it in a cell, which is also what a cast to text gives. NULL is `NULL`. */
export function displayValue(value: Value, type: DataType, style?: DisplayStyle): string {
  if (value === null) return "NULL";
  const styled = style?.(value, type);
  if (styled !== undefined) return styled;
  switch (type.kind) {
    case "null":
    case "boolean":
    case "int":
    case "string":
      return String(value);
    case "float":
      return formatFloat(value as number, type.bits);
    case "decimal":
      return formatDecimal(value as Exact, type.scale);
    case "binary":
    case "fixedBinary":
      return hexText(value as Uint8Array);
    case "date":
      return type.bits === 32 ? formatDate(value as number) : formatMoment(momentOf(value as Exact, type));
    case "time":
      return formatTime(momentOf(value as Exact, type).nanos);
    case "timestamp":
      return formatTimestamp(value as Exact, type);
    case "duration":
      return formatDuration(value as Exact, type.unit);
    case "interval":
      return formatInterval(value as Interval, type);
    case "list":
      return `[${(value as Value[]).map((item) => displayValue(item, type.item.type, style)).join(", ")}]`;
    case "struct": {
      const members = type.fields.map(({ name, type }, i) =>
        `${name}: ${displayValue((value as Value[])[i], type, style)}`
      );
      return `{${members.join(", ")}}`;
    }
    case "map": {
      const types = memberTypes(itemType(type));
      const entries = (value as Value[][]).map((pair) => pair.map((part, i) => displayValue(part, types[i], style)));
      return `{${entries.map((entry) => entry.join(": ")).join(", ")}}`;
    }
    case "union": {
      const [position, ...members] = value as [number, ...Value[]];
      const chosen = type.fields[position];
      return `{${chosen.name}=${displayValue(members[position], chosen.type, style)}}`;
    }
    case "dictionary":
      return displayValue(value, type.value, style);
  }
}

/** How many characters of a value an error message shows. */
const QUOTED_LENGTH = 100;

/** A value for an error message: strings are quoted, and anything long is cut short. */
export function describeValue(value: Value, type: DataType): string {
  const text = displayValue(value, type);
  const shown = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return typeof value === "string" ? `'${shown}'` : shown;
}

/** Two lower-case digits for each byte. */
export function hexText(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += byte.toString(16).padStart(2, "0");
  return text;
}
