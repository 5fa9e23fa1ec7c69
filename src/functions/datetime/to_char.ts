import { Utf8, valueType } from "../../types/data_type.ts";
import { displayValue } from "../../types/display.ts";
import { formatIsoDuration } from "../../types/interval_text.ts";
import { patternFormatter } from "../../types/strftime.ts";
import type { Exact, Value } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { STRING } from "../type_classes.ts";
import { cachedByPattern, ofKinds } from "./arguments.ts";

const FORMATTABLE = ofKinds("Date | Time | Timestamp | Duration", "date", "time", "timestamp", "duration");

export const toChar: ScalarFunction = defineScalar({
  name: "to_char",
  aliases: ["date_format"],
  doc: "Writes a date, time or timestamp by a pattern such as `%Y-%m-%d`. A duration is written in ISO 8601 if the " +
    "format is `iso8601`, and otherwise in words.",
  examples: [{ sql: "to_char(DATE '2024-05-07', '%A, %-d %B %Y')", result: "Tuesday, 7 May 2024" }],
  signature: { args: { expression: FORMATTABLE, format: STRING }, returns: Utf8 },
  prepare({ args }) {
    const type = valueType(args[0].type);
    if (type.kind === "date" || type.kind === "time" || type.kind === "timestamp") {
      const formatterFor = cachedByPattern((pattern) => patternFormatter(pattern, type));
      return (value: Exact, pattern: string) => formatterFor(pattern)(value);
    }
    return (value: Value, format: string) => {
      const isIso = type.kind === "duration" && format.toLowerCase() === "iso8601";
      return isIso ? formatIsoDuration(value as Exact, type.unit) : displayValue(value, type);
    };
  },
});
