// Reads dates, times and timestamps by PostgreSQL's templates, into the fields that chrono's patterns fill.
import { QuernError } from "../../../common/errors.ts";
import { civilFromDays } from "../../../types/calendar.ts";
import { MONTH_NAMES, WEEKDAY_NAMES } from "../../../types/date_pattern.ts";
import { type Moment, NANOS_PER_DAY } from "../../../types/moment.ts";
import {
  type Fields,
  momentFrom,
  nameReader,
  nanosFrom,
  numberReader,
  type Reader,
  readFields,
} from "../../../types/strptime.ts";
import { fractionNanos } from "../../../types/temporal_text.ts";
import { parseOffset, type TimeZone } from "../../../types/time_zone.ts";
import { type DateField, dateTemplateItems, JULIAN_EPOCH } from "./date_template.ts";
import { romanNumeral } from "./template.ts";

/** The key that a field is kept under, the most digits that it has, and what they mean if not their number. */
type Digits = readonly [key: string, width: number, read?: (digits: string) => number];

/** A year of fewer than four digits is the nearest to 2020. */
function shortYear(digits: string): number {
  const year = Number(digits);
  if (digits.length >= 4) return year;
  return year + (year < 70 ? 2000 : year < 100 ? 1900 : year < 520 ? 2000 : 1000);
}

const DIGITS: Readonly<Record<string, Digits>> = {
  YYYY: ["Y", 4],
  YYY: ["Y", 3, shortYear],
  YY: ["Y", 2, shortYear],
  Y: ["Y", 1, shortYear],
  IYYY: ["G", 4],
  IYY: ["G", 3, shortYear],
  IY: ["G", 2, shortYear],
  I: ["G", 1, shortYear],
  MM: ["m", 2],
  IW: ["V", 2],
  DDD: ["j", 3],
  DD: ["d", 2],
  D: ["w", 1, (digits) => Number(digits) - 1],
  ID: ["u", 1],
  J: ["julianDay", 7],
  HH24: ["H", 2],
  HH12: ["I", 2],
  HH: ["I", 2],
  MI: ["M", 2],
  SS: ["S", 2],
  SSSS: ["secondOfDay", 5],
  SSSSS: ["secondOfDay", 5],
  MS: ["f", 3, fractionNanos],
  US: ["f", 6, fractionNanos],
  TZM: ["offsetMinutes", 2],
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 9].map((places) => [`FF${places}`, ["f", places, fractionNanos]])),
};

const ROMAN_MONTHS = MONTH_NAMES.map((_, i) => romanNumeral(i + 1));

/** Whatever follows a date, such as a time. */
const REST: Reader = { expression: /\D.*/sy, store: () => true };

/**
 * As `patternParser`. A missing month or day is the first. With `dateOnly`, the text may go on after the template, and
 * an offset does not change the day.
 */
export function templateParser(
  template: string,
  dateOnly: boolean,
): (text: string, zone?: TimeZone) => Moment | undefined {
  const read = fieldsReader(template, dateOnly);
  return (text, zone) => {
    const fields = read(text);
    if (fields === undefined) return undefined;
    completeDate(fields.numbers);
    if (dateOnly) fields.numbers.delete("z");
    return momentFrom(fields, zone);
  };
}

/** As `templateParser`, for the nanoseconds since midnight. */
export function templateTimeParser(template: string): (text: string) => number | undefined {
  const read = fieldsReader(template, false);
  return (text) => {
    const numbers = read(text)?.numbers;
    const nanos = numbers?.has("H") || numbers?.has("I") ? nanosFrom(numbers) : undefined;
    return nanos === undefined ? undefined : Math.min(nanos, NANOS_PER_DAY - 1);
  };
}

function fieldsReader(template: string, allowsRest: boolean): (text: string) => Fields | undefined {
  const items = dateTemplateItems(template);
  const readers = items.map((item, i) => {
    return typeof item === "string" ? literalReader(item, items[i + 1]) : fieldReader(item, items[i + 1]);
  });
  if (allowsRest) readers.push(REST);
  return (text) => {
    const fields = readFields(text.trim(), readers, { mayEndEarly: true });
    if (fields !== undefined) completeClock(fields.numbers);
    return fields;
  };
}

/** Any separator stands for any others or for none, and a letter or digit for one of any kind. */
function literalReader(text: string, next: string | DateField | undefined): Reader {
  const keepsSign = typeof next === "object" && (next.name === "TZH" || next.name === "OF");
  const separators = keepsSign ? "[^\\p{L}\\d+-]*" : "[^\\p{L}\\d]*";
  const source = text.replace(/([\p{L}\d])|[^\p{L}\d]+/gu, (_, letter) => letter ? "." : separators);
  return { expression: new RegExp(source, "uy"), store: () => true };
}

function fieldReader(field: DateField, next: string | DateField | undefined): Reader {
  const name = field.name.replaceAll(".", "");
  if (name in DIGITS) {
    const [key, width, read = Number] = DIGITS[name];
    // Only where the next field starts at once does the width say where this one ends.
    const isPacked = field.padded && !field.ordinal && typeof next === "object" && next.name in DIGITS;
    const expression = new RegExp(`\\s*\\d{1,${isPacked ? width : 9}}${field.ordinal ? "[a-z]{2}" : ""}`, "iy");
    return numberReader(key, expression, (text) => read(text.replace(/\D/g, "")));
  }
  switch (name) {
    case "Y,YYY":
      return numberReader("Y", /\d{1,3},\d{3}/y, (text) => Number(text.replace(",", "")));
    case "MONTH":
    case "MON":
      return nameReader("m", MONTH_NAMES, 1);
    case "RM":
      return numberReader("m", /[ivx]+/iy, (text) => ROMAN_MONTHS.indexOf(text.toUpperCase()) + 1);
    case "DAY":
    case "DY":
      return nameReader("w", WEEKDAY_NAMES, 0);
    case "AM":
    case "PM":
      return numberReader("p", /\s*[ap](?:m|\.m\.)/iy, (text) => /^p/i.test(text) ? 12 : 0);
    case "AD":
    case "BC":
      return numberReader("beforeChrist", /\s*(?:ad|bc|a\.d\.|b\.c\.)/iy, (text) => Number(/^b/i.test(text)));
    case "TZH":
      return numberReader("z", /\s*[+-]\d\d/y, (text) => Number(text) * 3600);
    case "OF":
      return numberReader("z", /\s*[+-]\d\d(?::\d\d)?/y, parseOffset);
    default:
      throw new QuernError("not_implemented", `Reading ${field.spelling} by a template is not supported`);
  }
}

function completeClock(numbers: Map<string, number>): void {
  if (numbers.has("I") && !numbers.has("p")) numbers.set("p", 0);
  const second = numbers.get("secondOfDay");
  if (second !== undefined) {
    numbers.set("H", Math.floor(second / 3600)).set("M", Math.floor(second / 60) % 60).set("S", second % 60);
  }
  const [offset = 0, minutes] = [numbers.get("z"), numbers.get("offsetMinutes")];
  // The hours of -00:30 are -0.
  const sign = offset < 0 || Object.is(offset, -0) ? -1 : 1;
  if (minutes !== undefined) numbers.set("z", offset + sign * 60 * minutes);
}

function completeDate(numbers: Map<string, number>): void {
  const julianDay = numbers.get("julianDay");
  if (julianDay !== undefined) {
    const { year, month, day } = civilFromDays(julianDay - JULIAN_EPOCH);
    numbers.set("Y", year).set("m", month).set("d", day);
  }
  if (numbers.get("beforeChrist") && numbers.has("Y")) numbers.set("Y", 1 - numbers.get("Y")!);
  const defaults = numbers.has("G") ? (numbers.has("w") ? ["V"] : ["V", "u"]) : numbers.has("j") ? [] : ["m", "d"];
  for (const key of defaults) if (!numbers.has(key)) numbers.set(key, 1);
}
