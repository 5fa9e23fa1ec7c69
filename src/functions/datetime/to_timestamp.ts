import { QuernError } from "../../common/errors.ts";
import {
  type DataType,
  Float64,
  instantType,
  Int64,
  isNumeric,
  timestampType,
  type TimeUnit,
  type TypeOf,
} from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { NANOS_PER_SECOND, type TickedType, zoneOf } from "../../types/moment.ts";
import { timeZone } from "../../types/time_zone.ts";
import { castKernel } from "../../vector/cast/mod.ts";
import type { ExactVector } from "../../vector/checked_exact.ts";
import { joinMoments, localMoments } from "../../vector/moments.ts";
import { flatten, nullsOf } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import { numberVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, ScalarFunction } from "../function.ts";
import { doublesOf } from "../operands.ts";
import { BIGINT, STRING } from "../type_classes.ts";
import { isInstant, ofKinds, tickedArgument } from "./arguments.ts";
import { castThrough, type Conversion, defineConversion } from "./conversion.ts";

const CONVERTIBLE = ofKinds("Numeric | Date | Timestamp", "int", "float", "decimal", "date", "timestamp");
const ABOUT_TEXT = "Text is ISO 8601, or fits one of the formats; without an offset it is in the session's time zone.";

function inSessionZone(unit: TimeUnit): Conversion["target"] {
  return (settings, from) => {
    // Text may be the reading of some local clock, but a count since 1970 is not.
    return (isInstant(from) || isNumeric(from) ? instantType : timestampType)(unit, settings["execution.time_zone"]);
  };
}

/** Reads a number, with its fraction, as seconds. */
function fromSeconds(from: DataType, to: TickedType): ((vector: Vector) => Vector) | undefined {
  if (from.kind === "int") return castThrough(from, { ...to as TypeOf<"timestamp">, unit: "s" }, to);
  if (from.kind === "decimal") {
    // The same digits count nanoseconds if the point is taken to stand nine places further right.
    const nanos = { ...from, scale: from.scale - 9 };
    const cast = castKernel(nanos, to);
    return (seconds) => cast({ ...flatten(seconds) as ExactVector, type: nanos });
  }
  if (from.kind !== "float") return undefined;
  const cast = castKernel(Float64, to);
  return (seconds) =>
    cast(numberVector(Float64, doublesOf(seconds).map((value) => value * NANOS_PER_SECOND), nullsOf(seconds)));
}

function defineToTimestampIn(unit: TimeUnit, suffix: string, ticks: string, result: string): ScalarFunction {
  const name = `to_timestamp_${suffix}`;
  return defineConversion({
    name,
    doc: `Converts text, a date or a number of ${ticks} since 1970 to a timestamp in ${ticks}. ${ABOUT_TEXT}`,
    examples: [{ sql: `${name}(1500)`, result }],
    accepts: CONVERTIBLE,
    target: inSessionZone(unit),
  });
}

export const TO_TIMESTAMP_FUNCTIONS: readonly ScalarFunction[] = [
  defineConversion({
    name: "to_timestamp",
    doc: `Converts text, a date or a number of seconds since 1970 to a timestamp in nanoseconds. ${ABOUT_TEXT}`,
    examples: [
      { sql: "to_timestamp(90.5)", result: "1970-01-01T00:01:30.500" },
      { sql: "to_timestamp('17/05/2024 10:20', '%d/%m/%Y %H:%M')", result: "2024-05-17T10:20:00" },
    ],
    accepts: CONVERTIBLE,
    target: inSessionZone("ns"),
    convert: fromSeconds,
  }),
  defineToTimestampIn("us", "micros", "microseconds", "1970-01-01T00:00:00.001500"),
  defineToTimestampIn("ms", "millis", "milliseconds", "1970-01-01T00:00:01.500"),
  defineToTimestampIn("ns", "nanos", "nanoseconds", "1970-01-01T00:00:00.000001500"),
  defineToTimestampIn("s", "seconds", "seconds", "1970-01-01T00:25:00"),
];

export const toUnixtime: ScalarFunction = defineConversion({
  name: "to_unixtime",
  doc: `Gives the whole seconds since 1970 of text, a date, a timestamp or a number. ${ABOUT_TEXT}`,
  examples: [{ sql: "to_unixtime('1970-01-02T00:00:00+01:00')", result: "82800" }],
  accepts: CONVERTIBLE,
  target: inSessionZone("s"),
  returns: Int64,
  // A date or timestamp without a zone counts from 1970 as it stands.
  convert: (from, to) => from.kind === "string" ? undefined : castThrough(from, timestampType("s", "UTC"), to),
});

export const fromUnixtime: ScalarFunction = defineScalar({
  name: "from_unixtime",
  doc: "Gives the timestamp that lies a number of seconds after the start of 1970, in a time zone if one is named.",
  examples: [{ sql: "from_unixtime(0, 'Asia/Tokyo')", result: "1970-01-01T09:00:00+09:00" }],
  signature: {
    args: { expression: BIGINT, timezone: STRING },
    optional: 1,
    returns: (_, args) => instantType("s", args.length > 1 ? zoneNamedBy(args[1]) : null),
  },
  kernel({ returns }) {
    const cast = castKernel(Int64, returns);
    return ([seconds]) => cast(seconds);
  },
});

function zoneNamedBy({ constant }: Argument): string {
  if (typeof constant !== "string") throw new QuernError("plan", "The zone of from_unixtime must be a constant string");
  timeZone(constant);
  return constant;
}

export const toLocalTime: ScalarFunction = defineScalar({
  name: "to_local_time",
  doc: "Gives what the clocks of a timestamp's zone show, as a timestamp without a zone.",
  examples: [{ sql: "to_local_time(from_unixtime(0, 'Asia/Tokyo'))", result: "1970-01-01T09:00:00" }],
  signature: {
    args: { expression: ofKinds("Timestamp", "timestamp") },
    returns: ([type]) => timestampType((type as TypeOf<"timestamp">).unit),
  },
  kernel(site) {
    const type = tickedArgument(site, 0);
    if (zoneOf(type) === undefined) return ([values]) => values;
    return ([values]) =>
      joinMoments(localMoments(values, type), site.returns as TickedType, (row) => {
        throw new QuernError(
          "execution",
          `The local time of ${describeValue(valueAt(values, row), type)} is out of range`,
        );
      });
  },
});
