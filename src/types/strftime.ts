// Writes dates, times and timestamps by a pattern.
import { QuernError } from "../common/errors.ts";
import * as calendar from "./calendar.ts";
import type { TypeOf } from "./data_type.ts";
import { FIELD_WIDTHS, MONTH_NAMES, type PatternItem, patternItems, WEEKDAY_NAMES } from "./date_pattern.ts";
import {
  epochSeconds,
  type Moment,
  momentOf,
  moveToLocal,
  NANOS_PER_HOUR,
  NANOS_PER_MINUTE,
  NANOS_PER_SECOND,
  zoneOf,
} from "./moment.ts";
import { formatFraction, formatMoment, formatOffset, formatTime, formatYear, zeroPadded } from "./temporal_text.ts";
import { typeName } from "./type_name.ts";
import type { Exact } from "./value.ts";

type FormattedType = TypeOf<"date" | "time" | "timestamp">;

/** Writes one item, given the local time and its offset in seconds. */
type Writer = (local: Moment, offset: number) => string;

const hourOf = (nanos: number): number => Math.floor(nanos / NANOS_PER_HOUR);
const fractionDigits = (nanos: number, count: number): string =>
  zeroPadded(nanos % NANOS_PER_SECOND, 9).slice(0, count);

const DATE_NUMBERS: Readonly<Record<string, (days: number) => number>> = {
  Y: calendar.yearOf,
  C: (days) => Math.floor(calendar.yearOf(days) / 100),
  y: (days) => calendar.floorMod(calendar.yearOf(days), 100),
  G: calendar.isoYearOf,
  g: (days) => calendar.floorMod(calendar.isoYearOf(days), 100),
  q: calendar.quarterOf,
  m: calendar.monthOf,
  U: (days) => Math.floor((calendar.dayOfYear(days) + 6 - calendar.dayOfWeek(days)) / 7),
  W: (days) => Math.floor((calendar.dayOfYear(days) + 7 - calendar.isoDayOfWeek(days)) / 7),
  V: calendar.isoWeekOf,
  j: calendar.dayOfYear,
  d: calendar.dayOfMonth,
  w: calendar.dayOfWeek,
  u: calendar.isoDayOfWeek,
};

const TIME_NUMBERS: Readonly<Record<string, (nanos: number) => number>> = {
  H: hourOf,
  I: (nanos) => (hourOf(nanos) + 11) % 12 + 1,
  M: (nanos) => Math.floor(nanos / NANOS_PER_MINUTE) % 60,
  S: (nanos) => Math.floor(nanos / NANOS_PER_SECOND) % 60,
  f: (nanos) => nanos % NANOS_PER_SECOND,
};

const DATE_TEXTS: Readonly<Record<string, Writer>> = {
  b: ({ days }) => MONTH_NAMES[calendar.monthOf(days) - 1].slice(0, 3),
  B: ({ days }) => MONTH_NAMES[calendar.monthOf(days) - 1],
  a: ({ days }) => WEEKDAY_NAMES[calendar.dayOfWeek(days)].slice(0, 3),
  A: ({ days }) => WEEKDAY_NAMES[calendar.dayOfWeek(days)],
  s: (local, offset) => String(epochSeconds(local) - offset),
};

const TIME_TEXTS: Readonly<Record<string, Writer>> = {
  p: ({ nanos }) => hourOf(nanos) < 12 ? "AM" : "PM",
  P: ({ nanos }) => hourOf(nanos) < 12 ? "am" : "pm",
  ".f": ({ nanos }) => formatFraction(nanos % NANOS_PER_SECOND),
  ".3f": ({ nanos }) => `.${fractionDigits(nanos, 3)}`,
  ".6f": ({ nanos }) => `.${fractionDigits(nanos, 6)}`,
  ".9f": ({ nanos }) => `.${fractionDigits(nanos, 9)}`,
  "3f": ({ nanos }) => fractionDigits(nanos, 3),
  "6f": ({ nanos }) => fractionDigits(nanos, 6),
  "9f": ({ nanos }) => fractionDigits(nanos, 9),
};

const ZONE_TEXTS: Readonly<Record<string, Writer>> = {
  Z: (_, offset) => formatOffset(offset),
  z: (_, offset) => formatOffset(offset).slice(0, 6).replace(":", ""),
  ":z": (_, offset) => formatOffset(offset).slice(0, 6),
  "::z": (_, offset) => formatOffset(offset)[0] + formatTime(Math.abs(offset) * NANOS_PER_SECOND),
  ":::z": (_, offset) => formatOffset(offset).slice(0, 3),
  "+": (local, offset) => formatMoment(local) + formatOffset(offset),
};

/** Writes values of a type by a pattern. One that asks for what the type lacks, such as a zone, is an error. */
export function patternFormatter(pattern: string, type: FormattedType): (value: Exact) => string {
  const items = patternItems(pattern);
  if (items === undefined) throw new QuernError("execution", `The pattern '${pattern}' has an unknown specifier`);
  const writers = items.map((item) => writerFor(item, type));
  const zone = zoneOf(type);
  return (value) => {
    const local = momentOf(value, type);
    const offset = zone === undefined ? 0 : moveToLocal(local, zone);
    let text = "";
    for (const write of writers) text += write(local, offset);
    return text;
  };
}

function writerFor(item: PatternItem, type: FormattedType): Writer {
  if (item.kind === "literal") return () => item.text;
  const { specifier, padding = "0" } = item;
  const width = FIELD_WIDTHS.get(specifier) ?? 0;
  const padded = (value: number): string => {
    return width === 4 && padding === "0" ? formatYear(value) : String(value).padStart(width, padding);
  };
  if (specifier in TIME_NUMBERS) return ({ nanos }) => padded(TIME_NUMBERS[specifier](nanos));
  if (specifier in TIME_TEXTS) return TIME_TEXTS[specifier];
  if (type.kind !== "time" && specifier in DATE_NUMBERS) return ({ days }) => padded(DATE_NUMBERS[specifier](days));
  if (type.kind !== "time" && specifier in DATE_TEXTS) return DATE_TEXTS[specifier];
  if (zoneOf(type) !== undefined && specifier in ZONE_TEXTS) return ZONE_TEXTS[specifier];
  throw new QuernError("execution", `Cannot write %${specifier} for a value of type ${typeName(type)}`);
}
