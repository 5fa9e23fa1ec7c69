// The ways in which people write numbers and dates, and turning each into the plain one.
import type { TimeUnit, TypeOf } from "../../types/data_type.ts";
import { MONTH_NAMES } from "../../types/date_pattern.ts";
import { zeroPadded } from "../../types/temporal_text.ts";
import { usualDate } from "./loose_dates.ts";

/** Which comes first in a date such as `03/04/2024` or `03/04/24`. */
export type DateOrder = "dayFirst" | "monthFirst" | "yearFirst";

/** How one column's values are written. Plain data. */
export interface Spelling {
  /** Null where it is not known. A point then marks decimals, and a comma could mean either, so it is refused. */
  readonly decimalComma: boolean | null;
  readonly dateOrder: DateOrder | null;
  /** A strftime pattern that the user gave for each kind of value. */
  readonly patterns?: Readonly<Partial<Record<"date" | "datetime" | "time" | "timestamp" | "timestampTz", string>>>;
  /** Whether the type was inferred. Nobody has then agreed to lose leading zeros, digits or a time of day. */
  readonly isInferred: boolean;
  /** The currency or percent sign that its numbers may have. */
  readonly unit?: string;
  /** Whether a missing-value marker, such as `NA`, is NULL. */
  readonly hasMarkers?: boolean;
  /** Whether a bare integer is a date or a timestamp in the ticks of its type. */
  readonly countsTicks?: boolean;
}

export const PLAIN_SPELLING: Spelling = { decimalComma: null, dateOrder: null, isInferred: false };

/** The patterns to try for a date or a timestamp. The one that its type is written with comes first. */
export function patternsFor(type: TypeOf<"date" | "timestamp">, { patterns = {} }: Spelling): string[] {
  const { date, datetime, timestamp, timestampTz } = patterns;
  let given;
  if (type.kind === "date") given = type.bits === 32 ? [date] : [datetime, date];
  else given = type.zone === null ? [timestamp, timestampTz, datetime] : [timestampTz, timestamp, datetime];
  return given.filter((pattern) => pattern !== undefined);
}

/** The unit for so many digits of a second. Unless the sample `isWhole`, it leaves room for microseconds. */
export function inferredUnit(fractionDigits: number, isWhole: boolean): TimeUnit | undefined {
  const units: readonly TimeUnit[] = ["s", "ms", "us", "ns"];
  return units[Math.ceil(Math.max(fractionDigits, isWhole ? 0 : 6) / 3)];
}

/** Whether the year of an ISO date is one in which nanoseconds fit 64 bits. */
export function isWithinNanoseconds(isoDate: string): boolean {
  return /^(167[89]|16[89]\d|1[7-9]\d\d|2[01]\d\d|22[0-5]\d|226[01])/.test(isoDate);
}

/** Thousands are set off by the other mark, by an apostrophe or by a space that does not break; in India, by twos. */
const GROUPED_DIGITS = String.raw`[1-9]\d{0,2}([,'’\u00a0\u202f])\d{3}(?:\3\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}`;
const POINT_NUMBER = new RegExp(String.raw`^([+\-−]?)(${GROUPED_DIGITS}|\d*)(?:\.(\d*))?(e[+-]?\d+)?$`, "i");
const COMMA_NUMBER = /^([+\-−]?)([1-9]\d{0,2}([.'’\u00a0\u202f])\d{3}(?:\3\d{3})*|\d+)(?:,(\d+))?(e[+-]?\d+)?$/i;
/** A plain space sets off thousands only before a decimal comma. Without one, it is as likely a telephone number. */
const SPACED_NUMBER = /^([+\-−]?)([1-9]\d{0,2}( )\d{3}(?: \d{3})*),(\d+)$/;

/** A number in digits as JavaScript writes it, or undefined if the text is none. */
export function plainNumberText(text: string, decimalComma: boolean): string | undefined {
  const parts = decimalComma ? COMMA_NUMBER.exec(text) ?? SPACED_NUMBER.exec(text) : POINT_NUMBER.exec(text);
  if (parts === null) return undefined;
  const [, sign, whole, , fraction, exponent = ""] = parts;
  if (whole === "" && !fraction) return undefined;
  const minus = sign === "" || sign === "+" ? "" : "-";
  return minus + whole.replace(/\D/g, "") + (fraction === undefined ? "" : `.${fraction}`) + exponent;
}

const MONTHS = MONTH_NAMES.map((name) => name.toLowerCase());

const CLOCK = String.raw`(?:(?:T|,? +)(?<hour>\d\d?):(?<rest>\d\d(?::\d\d(?:\.\d+)?)?)(?: ?(?<half>[ap])m)?` +
  String.raw`(?<zone> ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?))?)?`;

const DATE_FORMS: readonly RegExp[] = [
  String.raw`(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`,
  String.raw`(?<first>\d\d?)(?<mark>[-/.])(?<second>\d\d?)\k<mark>(?<year>\d{4})`,
  String.raw`(?<day>\d\d?)(?:\.? |-|/)(?<name>[a-z]{3,9})(?:[.,]? |-|/)(?<year>\d{4})`,
  String.raw`(?<name>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})`,
].map((date) => new RegExp(`^${date}${CLOCK}$`, "i"));

/**
 * ISO 8601 text for a date, and perhaps a time. Undefined if the text has no such form, or needs
 * an order and has none. The result may still name a day that the calendar lacks.
 */
export function isoDateText(text: string, order: DateOrder | null): string | undefined {
  return usualIsoDateText(text, order) ?? usualIsoDateText(usualDate(text, order === "yearFirst"), order);
}

/** As `isoDateText`, for the usual forms alone. They have a year of four digits. */
export function usualIsoDateText(text: string, order: DateOrder | null): string | undefined {
  for (const form of DATE_FORMS) {
    const parts = form.exec(text)?.groups;
    if (parts === undefined) continue;
    if (parts.first !== undefined) {
      if (order === null || order === "yearFirst") return undefined;
      [parts.day, parts.month] = order === "dayFirst" ? [parts.first, parts.second] : [parts.second, parts.first];
    }
    const name = parts.name?.toLowerCase();
    const month = name === undefined ? Number(parts.month) : 1 + MONTHS.findIndex((full) => full.startsWith(name));
    if (name !== undefined && month === 0) return undefined;
    const date = `${parts.year}-${zeroPadded(month, 2)}-${parts.day.padStart(2, "0")}`;
    if (parts.hour === undefined) return date;
    let hour = Number(parts.hour);
    if (parts.half !== undefined) {
      if (hour < 1 || hour > 12) return undefined;
      hour = hour % 12 + (parts.half.toLowerCase() === "p" ? 12 : 0);
    }
    return `${date}T${zeroPadded(hour, 2)}:${parts.rest}${parts.zone?.trim() ?? ""}`;
  }
  return undefined;
}
