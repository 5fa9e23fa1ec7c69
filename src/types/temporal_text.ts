// Dates, times and timestamps to and from ISO 8601 text.
import { checkedDaysFromCivil, civilFromDays } from "./calendar.ts";
import type { TypeOf } from "./data_type.ts";
import {
  addNanos,
  epochSeconds,
  type Moment,
  momentOf,
  moveToFirstInstant,
  moveToLocal,
  moveToUtc,
  NANOS_PER_DAY,
  NANOS_PER_HOUR,
  NANOS_PER_MINUTE,
  NANOS_PER_SECOND,
  ticksOf,
  zoneOf,
} from "./moment.ts";
import { findTimeZone, type TimeZone, uniqueOffsetOfLocal } from "./time_zone.ts";
import type { Exact } from "./value.ts";

/** A whole number that is not negative, with leading zeros. */
export function zeroPadded(value: number, width: number): string {
  return String(value).padStart(width, "0");
}

/** Four digits, with a sign for the years outside 0 to 9999. */
export function formatYear(year: number): string {
  if (year < 0) return `-${zeroPadded(-year, 4)}`;
  return year > 9999 ? `+${year}` : zeroPadded(year, 4);
}

/** `2024-01-31`, from days since 1970. */
export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  return `${formatYear(year)}-${zeroPadded(month, 2)}-${zeroPadded(day, 2)}`;
}

/** A point and three, six or nine digits; nothing for 0. */
export function formatFraction(nanos: number): string {
  if (nanos === 0) return "";
  if (nanos % 1e6 === 0) return `.${zeroPadded(nanos / 1e6, 3)}`;
  return nanos % 1e3 === 0 ? `.${zeroPadded(nanos / 1e3, 6)}` : `.${zeroPadded(nanos, 9)}`;
}

/** `13:05:00.250`, from nanoseconds since midnight. */
export function formatTime(nanos: number): string {
  const seconds = Math.floor(nanos / NANOS_PER_SECOND);
  const hours = zeroPadded(Math.floor(seconds / 3600), 2);
  const minutes = zeroPadded(Math.floor(seconds / 60) % 60, 2);
  return `${hours}:${minutes}:${zeroPadded(seconds % 60, 2)}${formatFraction(nanos - seconds * NANOS_PER_SECOND)}`;
}

/** `+05:30`, from seconds. The local mean times of old have seconds too. */
export function formatOffset(offset: number): string {
  const clock = formatTime(Math.abs(offset) * NANOS_PER_SECOND);
  return (offset < 0 ? "-" : "+") + (offset % 60 === 0 ? clock.slice(0, -3) : clock);
}

/** `2024-01-31T13:05:00`. */
export function formatMoment({ days, nanos }: Moment): string {
  return `${formatDate(days)}T${formatTime(nanos)}`;
}

/** RFC 3339 text, in local time and with the offset where the type has a zone. */
export function formatTimestamp(ticks: Exact, type: TypeOf<"timestamp">): string {
  const moment = momentOf(ticks, type);
  const zone = zoneOf(type);
  if (zone === undefined) return formatMoment(moment);
  const offset = moveToLocal(moment, zone);
  return formatMoment(moment) + (offset === 0 ? "Z" : formatOffset(offset));
}

const DATE_TEXT = /^(?:([+-]\d{4,6}|\d{4})-(\d\d?)-(\d\d?)|(\d{4})(\d\d)(\d\d))$/;
const TIME_TEXT = /^(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(?: ?([ap])m)?$/i;
const TIMESTAMP_TEXT =
  /^([+-]\d{4,6}|\d{4})-(\d\d?)-(\d\d?)(?:[T ](\d\d)(:?)(\d\d)(?:\5(\d\d)(?:\.(\d+))?)? *([+a-z-].*)?)?$/i;

/** The days since 1970 of `2024-01-31`, `2024-1-31` or `20240131`, or of the date in a timestamp's text. */
export function parseDate(text: string): number | undefined {
  const parts = DATE_TEXT.exec(text);
  if (parts === null) return parseMoment(text) && parseDate(text.split(/[T ]/i)[0]);
  const first = parts[1] === undefined ? 4 : 1;
  return checkedDaysFromCivil(Number(parts[first]), Number(parts[first + 1]), Number(parts[first + 2]));
}

/** The nanoseconds since midnight of `13:05`, `13:05:00.25` or `1:05 PM`. */
export function parseTime(text: string): number | undefined {
  const parts = TIME_TEXT.exec(text);
  if (parts === null) return undefined;
  const [, hourText, minute, second, fraction, half] = parts;
  let hour = Number(hourText);
  if (half !== undefined) {
    if (hour < 1 || hour > 12) return undefined;
    hour = hour % 12 + (half.toLowerCase() === "p" ? 12 : 0);
  }
  const nanos = clockNanos(hour, Number(minute), Number(second ?? 0), fractionNanos(fraction));
  return nanos === undefined ? undefined : Math.min(nanos, NANOS_PER_DAY - 1);
}

/**
 * The instant that text such as `2024-01-31 13:05:00.25+01:00` names. The time may be left out, and the offset may be
 * `Z` or a zone's name. Without one the time is local to `zone`, and undefined if the clocks skip or repeat it.
 */
export function parseMoment(text: string, zone?: TimeZone): Moment | undefined {
  const parts = TIMESTAMP_TEXT.exec(text);
  if (parts === null) return undefined;
  const [, year, month, day, hour = 0, , minute = 0, second = 0, fraction, zoneName] = parts;
  const days = checkedDaysFromCivil(Number(year), Number(month), Number(day));
  const nanos = clockNanos(Number(hour), Number(minute), Number(second), fractionNanos(fraction));
  if (days === undefined || nanos === undefined) return undefined;
  const moment = { days, nanos: 0 };
  addNanos(moment, nanos);
  if (zoneName === undefined && zone === undefined) return moment;
  const place = zoneName === undefined ? zone : findTimeZone(zoneName);
  return place !== undefined && placeInZone(moment, place, parts[4] === undefined) ? moment : undefined;
}

/** As `parseMoment`, in the ticks and the zone of a type. The result may lie outside the type's range. */
export function parseTimestamp(text: string, type: TypeOf<"timestamp">): Exact | undefined {
  const moment = parseMoment(text, zoneOf(type));
  return moment && ticksOf(moment, type);
}

/**
 * Turns a local time into an instant. False if the zone's clocks skip that time or show it twice, unless it stands for
 * a date, which always has a first instant.
 */
export function placeInZone(moment: Moment, zone: TimeZone, isDate: boolean): boolean {
  if (isDate) {
    moveToFirstInstant(moment, zone);
    return true;
  }
  const offset = zone.fixedOffset ?? uniqueOffsetOfLocal(zone, epochSeconds(moment));
  if (offset !== undefined) moveToUtc(moment, offset);
  return offset !== undefined;
}

/** The nanoseconds since midnight of a clock reading, if it is one. A leap second runs into the next minute. */
export function clockNanos(hour: number, minute: number, second: number, nanos: number): number | undefined {
  if (hour > 23 || minute > 59 || second > 60) return undefined;
  return hour * NANOS_PER_HOUR + minute * NANOS_PER_MINUTE + second * NANOS_PER_SECOND + nanos;
}

/** The nanoseconds in the digits after a decimal point. Those past the ninth are dropped. */
export function fractionNanos(digits: string | undefined): number {
  return digits === undefined ? 0 : Number(digits.slice(0, 9).padEnd(9, "0"));
}
