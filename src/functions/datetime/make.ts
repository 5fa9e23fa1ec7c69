import { QuernError } from "../../common/errors.ts";
import { checkedDaysFromCivil } from "../../types/calendar.ts";
import { Date32, Int32, timeType } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { castTo, typeClass } from "../type_classes.ts";

/** An integer, or the text of one. */
const COMPONENT = castTo(Int32, typeClass("Integer", ({ kind }) => kind === "int" || kind === "string", Int32));

export const makeDate: ScalarFunction = defineScalar({
  name: "make_date",
  doc: "Builds a date from its year, month and day.",
  examples: [{ sql: "make_date(2024, 2, 29)", result: "2024-02-29" }],
  signature: { args: { year: COMPONENT, month: COMPONENT, day: COMPONENT }, returns: Date32 },
  call(year: number, month: number, day: number) {
    const days = checkedDaysFromCivil(year, month, day);
    if (days !== undefined) return days;
    throw new QuernError("execution", `There is no date with year ${year}, month ${month} and day ${day}`);
  },
});

export const makeTime: ScalarFunction = defineScalar({
  name: "make_time",
  doc: "Builds a time of day from its hour, minute and second.",
  examples: [{ sql: "make_time(9, 5, 0)", result: "09:05:00" }],
  signature: { args: { hour: COMPONENT, minute: COMPONENT, second: COMPONENT }, returns: timeType("s") },
  call(hour: number, minute: number, second: number) {
    if (Math.min(hour, minute, second) >= 0 && hour < 24 && minute < 60 && second < 60) {
      return hour * 3600 + minute * 60 + second;
    }
    throw new QuernError("execution", `There is no time with hour ${hour}, minute ${minute} and second ${second}`);
  },
});
