import { QuernError } from "../../common/errors.ts";
import { type DataType, Int32, timestampType, type TypeOf, Utf8 } from "../../types/data_type.ts";
import { ticksOf } from "../../types/moment.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction, Term, TermBuilder } from "../function.ts";
import { STRING } from "../type_classes.ts";
import { DATE_OR_TIMESTAMP, isInstant, ofKinds } from "./arguments.ts";
import { INTERVAL } from "./intervals.ts";

/** 2000-01-01, and the Monday after it. */
const FIRST_MONTH = 10_957;
const FIRST_MONDAY = 10_959;

const MICROSECONDS = timestampType("us");
const secondType = (types: readonly DataType[]): DataType => types[1];

export const timeBucket: ScalarFunction = defineScalar({
  name: "time_bucket",
  doc: "The start of the bucket, one `width` long, that a date or timestamp falls in. Buckets start from Monday " +
    "2000-01-03, or for months from 2000-01-01, in UTC. The third argument is another origin, an interval that " +
    "shifts the buckets, or a time zone whose calendar they follow.",
  examples: [
    { sql: "time_bucket(INTERVAL 15 MINUTE, TIMESTAMP '2024-05-17 10:20:30')", result: "2024-05-17T10:15:00" },
    { sql: "time_bucket(INTERVAL 1 WEEK, DATE '2024-05-17')", result: "2024-05-13" },
  ],
  signature: [STRING, ofKinds("Date | Timestamp | Interval", "date", "timestamp", "interval")].map((origin) => ({
    args: { width: INTERVAL, expression: DATE_OR_TIMESTAMP, origin },
    optional: 1,
    returns: secondType,
  })),
  expand([width, value, origin], build) {
    const moment = value.type.kind === "date" ? build.cast(value, MICROSECONDS) : value;
    return build.cast(bucketOf(width, moment, origin, build), value.type);
  },
});

function bucketOf(width: Term, value: Term, origin: Term | undefined, build: TermBuilder): Term {
  const { call, cast, choose, literal } = build;
  const type = value.type as TypeOf<"timestamp">;
  // The width is a constant, so these choices are made before any row is read.
  const has = (part: string): Term => call("<>", call("date_part", literal(part, Utf8), width), literal(0, Int32));
  const ifMonths = (then: Term, otherwise: Term): Term =>
    choose(has("year"), then, choose(has("month"), then, otherwise));
  const midnight = (days: number, of: TypeOf<"timestamp">): Term => literal(ticksOf({ days, nanos: 0 }, of), of);
  const binsFrom = (start: Term): Term => call("date_bin", width, value, start);

  if (origin === undefined) return binsFrom(ifMonths(midnight(FIRST_MONTH, type), midnight(FIRST_MONDAY, type)));
  if (origin.type.kind === "interval") {
    return call("+", bucketOf(width, call("-", value, origin), undefined, build), origin);
  }
  if (origin.type.kind !== "string") {
    const start = cast(origin, type);
    return binsFrom(isInstant(type) ? start : ifMonths(call("date_trunc", literal("month", Utf8), start), start));
  }
  if (!isInstant(type)) throw new QuernError("plan", "time_bucket takes a zone only for a TIMESTAMPTZ");
  const inZone = (moment: Term): Term => call("timezone", origin, moment);
  const byCalendar = cast(inZone(bucketOf(width, inZone(value), undefined, build)), type);
  const byElapsedTime = binsFrom(inZone(midnight(FIRST_MONDAY, MICROSECONDS)));
  return ifMonths(byCalendar, choose(has("day"), byCalendar, byElapsedTime));
}
