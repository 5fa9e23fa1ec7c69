// Writes dates, times, timestamps, intervals and durations by PostgreSQL's templates.
import { QuernError } from "../../../common/errors.ts";
import * as calendar from "../../../types/calendar.ts";
import type { DataType } from "../../../types/data_type.ts";
import { MONTH_NAMES, WEEKDAY_NAMES } from "../../../types/date_pattern.ts";
import { divideExact, multiplyExact, remainderExact } from "../../../types/exact_math.ts";
import { DAYS_PER_MONTH } from "../../../types/interval_text.ts";
import {
  epochSeconds,
  momentOf,
  moveToLocal,
  NANOS_PER_DAY,
  NANOS_PER_SECOND,
  type TickedType,
  tickNanos,
  zoneOf,
} from "../../../types/moment.ts";
import { formatOffset, zeroPadded } from "../../../types/temporal_text.ts";
import { typeName } from "../../../types/type_name.ts";
import type { Exact, Interval, Value } from "../../../types/value.ts";
import { type DateField, dateTemplateItems, JULIAN_EPOCH } from "./date_template.ts";
import { inCaseOf, ordinalSuffix, romanNumeral } from "./template.ts";
import { zoneAbbreviator } from "./zone_abbreviation.ts";

/** A value taken apart. For a point in time `days` counts from 1970, and all is by the local clock. */
interface Parts {
  readonly months: number;
  readonly days: number;
  readonly seconds: number;
  readonly nanos: number;
  /** The zone's, in seconds. */
  readonly offset: number;
}

type Writer = (parts: Parts) => string;

/** The digits that a field is padded to, and its value. */
type NumberFields = Readonly<Record<string, readonly [width: number, value: (parts: Parts) => number]>>;

const hours = ({ seconds }: Parts): number => Math.trunc(seconds / 3600);
const twelveHours = (parts: Parts): number => hours(parts) % 12 || 12;

const CLOCK_NUMBERS: NumberFields = {
  HH: [2, twelveHours],
  HH12: [2, twelveHours],
  HH24: [2, hours],
  MI: [2, ({ seconds }) => Math.trunc(seconds / 60) % 60],
  SS: [2, ({ seconds }) => seconds % 60],
  SSSS: [0, ({ seconds }) => seconds],
  SSSSS: [0, ({ seconds }) => seconds],
};

/** The year in full and its last three, two and one digits. */
function yearFields(names: readonly string[], year: (parts: Parts) => number): NumberFields {
  return Object.fromEntries(
    names.map((name, i) => [name, [4 - i, i === 0 ? year : (parts: Parts) => year(parts) % 10 ** (4 - i)]]),
  );
}

/** There is no year 0: the year before 1 AD is 1 BC. */
const yearOfEra = (year: number): number => year > 0 ? year : 1 - year;

function century({ days }: Parts): number {
  const year = calendar.yearOf(days);
  return (year > 0 ? 1 : -1) * Math.ceil(yearOfEra(year) / 100);
}

const DATE_NUMBERS: NumberFields = {
  ...yearFields(["YYYY", "YYY", "YY", "Y"], ({ days }) => yearOfEra(calendar.yearOf(days))),
  ...yearFields(["IYYY", "IYY", "IY", "I"], ({ days }) => yearOfEra(calendar.isoYearOf(days))),
  CC: [2, century],
  Q: [1, ({ days }) => calendar.quarterOf(days)],
  MM: [2, ({ days }) => calendar.monthOf(days)],
  WW: [2, ({ days }) => Math.ceil(calendar.dayOfYear(days) / 7)],
  IW: [2, ({ days }) => calendar.isoWeekOf(days)],
  W: [1, ({ days }) => Math.ceil(calendar.dayOfMonth(days) / 7)],
  DDD: [3, ({ days }) => calendar.dayOfYear(days)],
  IDDD: [3, ({ days }) => 7 * (calendar.isoWeekOf(days) - 1) + calendar.isoDayOfWeek(days)],
  DD: [2, ({ days }) => calendar.dayOfMonth(days)],
  D: [1, ({ days }) => calendar.dayOfWeek(days) + 1],
  ID: [1, ({ days }) => calendar.isoDayOfWeek(days)],
  J: [0, ({ days }) => days + JULIAN_EPOCH],
};

const SPAN_NUMBERS: NumberFields = {
  ...yearFields(["YYYY", "YYY", "YY", "Y"], ({ months }) => Math.trunc(months / 12)),
  MM: [2, ({ months }) => months % 12],
  DDD: [3, ({ months, days }) => DAYS_PER_MONTH * months + days],
  DD: [2, ({ days }) => days],
};

const monthName = ({ days }: Parts): string => MONTH_NAMES[calendar.monthOf(days) - 1];
const dayName = ({ days }: Parts): string => WEEKDAY_NAMES[calendar.dayOfWeek(days)];
const era = ({ days }: Parts): string => calendar.yearOf(days) > 0 ? "AD" : "BC";
const halfOfDay = (parts: Parts): string => hours(parts) % 24 >= 12 ? "PM" : "AM";

/** The length that a name is padded to, and the name. */
const DATE_NAMES: Readonly<Record<string, readonly [width: number, name: Writer]>> = {
  MONTH: [9, monthName],
  MON: [0, (parts) => monthName(parts).slice(0, 3)],
  RM: [4, ({ days }) => romanNumeral(calendar.monthOf(days))],
  DAY: [9, dayName],
  DY: [0, (parts) => dayName(parts).slice(0, 3)],
  AD: [0, era],
  BC: [0, era],
};

/** Writes values of a type by a template. One that asks for what the type lacks, such as a time's year, is an error. */
export function templateFormatter(template: string, type: DataType): (value: Value) => string {
  const writers = dateTemplateItems(template).map((item): Writer => {
    if (typeof item === "string") return () => item;
    const writer = writerFor(item, type);
    if (writer !== undefined) return writer;
    throw new QuernError("execution", `Cannot write ${item.spelling} for a value of type ${typeName(type)}`);
  });
  const partsOf = splitter(type);
  return (value) => {
    const parts = partsOf(value);
    let text = "";
    for (const write of writers) text += write(parts);
    return text;
  };
}

function splitter(type: DataType): (value: Value) => Parts {
  if (type.kind === "interval") return (value) => spanParts(value as Interval);
  if (type.kind === "duration") {
    return (value) => {
      const nanos = multiplyExact(value as Exact, tickNanos(type));
      return spanParts([0, Number(divideExact(nanos, NANOS_PER_DAY)), remainderExact(nanos, NANOS_PER_DAY)]);
    };
  }
  const zone = zoneOf(type);
  return (value) => {
    const local = momentOf(value as Exact, type as TickedType);
    const offset = zone === undefined ? 0 : moveToLocal(local, zone);
    const seconds = Math.floor(local.nanos / NANOS_PER_SECOND);
    return { months: 0, days: local.days, seconds, nanos: local.nanos % NANOS_PER_SECOND, offset };
  };
}

function spanParts([months, days, nanos]: Interval): Parts {
  const seconds = Number(divideExact(nanos, NANOS_PER_SECOND));
  return { months, days, seconds, nanos: Number(remainderExact(nanos, NANOS_PER_SECOND)), offset: 0 };
}

function writerFor(field: DateField, type: DataType): Writer | undefined {
  const clock = clockWriter(field);
  if (clock !== undefined || type.kind === "time") return clock;
  if (type.kind === "interval" || type.kind === "duration") return numberWriter(field, SPAN_NUMBERS);
  return dateWriter(field) ?? zoneWriter(field, type);
}

function clockWriter(field: DateField): Writer | undefined {
  const { name } = field;
  if (/^[AP]\.?M/.test(name)) return nameWriter(field, 0, halfOfDay);
  const places = { MS: 3, US: 6 }[name] ?? (name.startsWith("FF") ? Number(name[2]) : undefined);
  if (places === undefined) return numberWriter(field, CLOCK_NUMBERS);
  return withOrdinal(field, ({ nanos }) => signedDigits(Math.trunc(nanos / 10 ** (9 - places)), places));
}

function dateWriter(field: DateField): Writer | undefined {
  if (field.name === "Y,YYY") {
    return withOrdinal(field, (parts) => zeroPadded(DATE_NUMBERS.YYYY[1](parts), 4).replace(/\d{3}$/, ",$&"));
  }
  const named = DATE_NAMES[field.name.replaceAll(".", "")];
  return named ? nameWriter(field, ...named) : numberWriter(field, DATE_NUMBERS);
}

function zoneWriter({ name, spelling, padded }: DateField, type: DataType): Writer | undefined {
  switch (name) {
    case "TZH":
      return ({ offset }) => formatOffset(offset).slice(0, 3);
    case "TZM":
      return ({ offset }) => formatOffset(offset).slice(4, 6);
    case "OF":
      return ({ offset }) => formatOffset(offset).slice(0, 6).replace(":00", "").replace(/^(.)0/, padded ? "$&" : "$1");
    case "TZ": {
      const zone = type.kind === "timestamp" ? type.zone ?? (type.instant && "UTC") : undefined;
      if (zone === undefined) return () => "";
      const abbreviate = zoneAbbreviator(zone);
      return ({ days, seconds, offset }) =>
        inCaseOf(spelling, abbreviate(epochSeconds({ days, nanos: 0 }) + seconds - offset, offset));
    }
  }
}

function numberWriter(field: DateField, fields: NumberFields): Writer | undefined {
  if (!(field.name in fields)) return undefined;
  const [width, valueOf] = fields[field.name];
  return withOrdinal(field, (parts) => signedDigits(valueOf(parts), field.padded ? width : 0));
}

function signedDigits(value: number, width: number): string {
  return (value < 0 ? "-" : "") + zeroPadded(Math.abs(value), width);
}

function withOrdinal({ ordinal }: DateField, write: Writer): Writer {
  if (ordinal === undefined) return write;
  return (parts) => {
    const digits = write(parts);
    return digits + ordinalSuffix(digits, ordinal);
  };
}

function nameWriter({ spelling, padded }: DateField, width: number, nameOf: Writer): Writer {
  if (spelling.includes(".")) return (parts) => inCaseOf(spelling, nameOf(parts)).replace(/./g, "$&.");
  return (parts) => inCaseOf(spelling, nameOf(parts)).padEnd(padded ? width : 0);
}
