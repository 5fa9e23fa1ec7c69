import { Date32, Int64, isNumeric, timeType } from "../../types/data_type.ts";
import type { ScalarFunction } from "../function.ts";
import { ofKinds } from "./arguments.ts";
import { castThrough, defineConversion } from "./conversion.ts";

export const toDate: ScalarFunction = defineConversion({
  name: "to_date",
  doc: "Converts text, a timestamp or a number of days since 1970 to a date. " +
    "Text is ISO 8601, or fits one of the formats.",
  examples: [{ sql: "to_date('17.05.2024', '%Y-%m-%d', '%d.%m.%Y')", result: "2024-05-17" }],
  accepts: ofKinds("Numeric | Date | Timestamp", "int", "float", "decimal", "date", "timestamp"),
  target: () => Date32,
  convert: (from, to) => isNumeric(from) ? castThrough(from, Int64, to) : undefined,
});

export const toTime: ScalarFunction = defineConversion({
  name: "to_time",
  doc: "Converts text or a timestamp to a time of day. Text is ISO 8601, or fits one of the formats.",
  examples: [{ sql: "to_time('2.30 pm', '%I.%M %p')", result: "14:30:00" }],
  accepts: ofKinds("Time | Timestamp", "time", "timestamp"),
  target: () => timeType("ns"),
});
