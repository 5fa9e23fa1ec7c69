// Reads dates, times and timestamps by a pattern.
import * as calendar from "./calendar.ts";
import { timestampType } from "./data_type.ts";
import { FIELD_WIDTHS, MONTH_NAMES, type PatternItem, patternItems, WEEKDAY_NAMES } from "./date_pattern.ts";
import { addNanos, type Moment, momentOf, moveToUtc, NANOS_PER_DAY } from "./moment.ts";
import { clockNanos, fractionNanos, placeInZone } from "./temporal_text.ts";
import { findTimeZone, parseOffset, type TimeZone } from "./time_zone.ts";

/** What a text said. Numbers are kept under their specifiers; `p` is 0 or 12, and `z` is in seconds. */
export interface Fields {
  readonly numbers: Map<string, number>;
  zone?: TimeZone;
}

/** Matches one item with a sticky expression, and stores what it matched. False means that the text is refused. */
export interface Reader {
  readonly expression: RegExp;
  store(text: string, fields: Fields): boolean;
}

/** `%+`, which on reading also takes `Z` and a space for the `T`. */
const RFC_3339: readonly Reader[] = [
  ...readersOf("%Y-%m-%d")!,
  { expression: /[Tt ]/y, store: () => true },
  ...readersOf("%H:%M:%S%.f%#z")!,
];

/** Two-digit years from this on lie in the 1900s. */
const FIRST_YEAR_OF_1900S = 70;

/**
 * Reads instants by a pattern, or gives undefined for a text that does not fit; all do, if the pattern has an unknown
 * specifier. A missing time is midnight. A text without an offset is local to `zone`.
 */
export function patternParser(pattern: string): (text: string, zone?: TimeZone) => Moment | undefined {
  const readers = readersOf(pattern);
  return (text, zone) => {
    const fields = readers && readFields(text, readers);
    return fields && momentFrom(fields, zone);
  };
}

/** As `patternParser`, for the nanoseconds since midnight. */
export function patternTimeParser(pattern: string): (text: string) => number | undefined {
  const readers = readersOf(pattern);
  return (text) => {
    const numbers = readers && readFields(text, readers)?.numbers;
    const nanos = numbers?.has("H") || numbers?.has("I") ? nanosFrom(numbers) : undefined;
    return nanos === undefined ? undefined : Math.min(nanos, NANOS_PER_DAY - 1);
  };
}

/** What a text says, or undefined if it does not fit. With `mayEndEarly`, it need not reach the last readers. */
export function readFields(
  text: string,
  readers: readonly Reader[],
  { mayEndEarly = false }: { readonly mayEndEarly?: boolean } = {},
): Fields | undefined {
  const fields: Fields = { numbers: new Map() };
  let at = 0;
  for (const { expression, store } of readers) {
    if (mayEndEarly && at === text.length) break;
    expression.lastIndex = at;
    if (!expression.test(text) || !store(text.slice(at, expression.lastIndex).trim(), fields)) return undefined;
    at = expression.lastIndex;
  }
  return at === text.length ? fields : undefined;
}

/** The readers of a pattern's items, or undefined if it has an unknown specifier. */
export function readersOf(pattern: string): Reader[] | undefined {
  return patternItems(pattern)?.flatMap((item) =>
    item.kind === "field" && item.specifier === "+" ? RFC_3339 : readerFor(item)
  );
}

function readerFor(item: PatternItem): Reader {
  if (item.kind === "literal") return literalReader(item.text);
  const { specifier } = item;
  const width = FIELD_WIDTHS.get(specifier);
  if (width === 4) return numberReader(specifier, /\s*(?:[+-]\d{1,9}|\d{1,4})/y);
  if (width !== undefined) return numberReader(specifier, new RegExp(`\\s*\\d{1,${width}}`, "y"));
  if (specifier === ".f") return numberReader("f", /(?:\.\d+)?/y, (text) => fractionNanos(text.slice(1)));
  if (specifier.endsWith("f")) {
    const digits = `\\d{${specifier.at(-2)}}`;
    const expression = new RegExp(specifier.startsWith(".") ? `(?:\\.${digits})?` : digits, "y");
    return numberReader("f", expression, (text) => fractionNanos(text.replace(".", "")));
  }
  if (specifier.endsWith("z")) {
    return numberReader(
      "z",
      /\s*(?:z|utc|[+-]\d\d(?::?\d\d(?::\d\d)?)?)/iy,
      (text) => /\d/.test(text) ? parseOffset(text) : 0,
    );
  }
  switch (specifier.toLowerCase()) {
    case "s":
      return numberReader("s", /\s*-?\d{1,15}/y);
    case "b":
      return nameReader("m", MONTH_NAMES, 1);
    case "a":
      return nameReader("w", WEEKDAY_NAMES, 0);
    case "p":
      return numberReader("p", /[ap]m/iy, (text) => text.toLowerCase() === "pm" ? 12 : 0);
    default:
      return { expression: /\S+/y, store: (text, fields) => (fields.zone = findTimeZone(text)) !== undefined };
  }
}

/** A run of white space matches any amount of it. */
function literalReader(text: string): Reader {
  const source = text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s*");
  return { expression: new RegExp(source, "y"), store: () => true };
}

/** Keeps a number under `key`, and refuses one that contradicts what is there. */
export function numberReader(
  key: string,
  expression: RegExp,
  read: (text: string) => number | undefined = Number,
): Reader {
  function store(text: string, { numbers }: Fields): boolean {
    const value = read(text);
    if (value === undefined || (numbers.get(key) ?? value) !== value) return false;
    numbers.set(key, value);
    return true;
  }
  return { expression, store };
}

/** Takes a name in full or by its first three letters. */
export function nameReader(key: string, names: readonly string[], first: number): Reader {
  const short = names.map((name) => name.slice(0, 3).toLowerCase());
  const expression = new RegExp([...names, ...short].join("|"), "iy");
  return numberReader(key, expression, (text) => first + short.indexOf(text.slice(0, 3).toLowerCase()));
}

/** The instant that the fields name, if they name one. */
export function momentFrom({ numbers, zone: named }: Fields, defaultZone: TimeZone | undefined): Moment | undefined {
  const seconds = numbers.get("s");
  if (seconds !== undefined) {
    const instant = momentOf(seconds + 0, timestampType("s"));
    addNanos(instant, numbers.get("f") ?? 0);
    return instant;
  }
  const days = daysFrom(numbers);
  const nanos = nanosFrom(numbers);
  if (days === undefined || nanos === undefined) return undefined;
  const moment = { days, nanos: 0 };
  addNanos(moment, nanos);
  const offset = numbers.get("z");
  const zone = named ?? defaultZone;
  if (offset !== undefined) moveToUtc(moment, offset);
  const isDate = nanos === 0 && !numbers.has("H") && !numbers.has("I");
  return offset !== undefined || zone === undefined || placeInZone(moment, zone, isDate) ? moment : undefined;
}

/** The nanoseconds since midnight that the fields name, if they name any. */
export function nanosFrom(numbers: ReadonlyMap<string, number>): number | undefined {
  let hour = numbers.get("H") ?? 0;
  const [clockHour, half] = [numbers.get("I"), numbers.get("p")];
  if (clockHour !== undefined) {
    if (half === undefined || clockHour < 1 || clockHour > 12) return undefined;
    hour = clockHour % 12 + half;
  }
  if (half !== undefined && (hour >= 12) !== (half === 12)) return undefined;
  return clockNanos(hour, numbers.get("M") ?? 0, numbers.get("S") ?? 0, numbers.get("f") ?? 0);
}

/** The day that the fields name in one of several ways, provided that they do not contradict each other. */
function daysFrom(numbers: ReadonlyMap<string, number>): number | undefined {
  const year = numbers.get("Y") ?? fullYear(numbers.get("y"), numbers.get("C"));
  const isoYear = numbers.get("G") ?? fullYear(numbers.get("g"), undefined);
  const days = dayOfYearFrom(numbers, year) ?? dayOfWeekFrom(numbers, year, isoYear);
  if (days === undefined || !calendar.isCalendarDay(days)) return undefined;
  const agreements: readonly [number | undefined, (days: number) => number][] = [
    [year, calendar.yearOf],
    [isoYear, calendar.isoYearOf],
    [numbers.get("q"), calendar.quarterOf],
    [numbers.get("m"), calendar.monthOf],
    [numbers.get("d"), calendar.dayOfMonth],
    [numbers.get("j"), calendar.dayOfYear],
    [numbers.get("V"), calendar.isoWeekOf],
    [numbers.get("w"), calendar.dayOfWeek],
    [numbers.get("u"), calendar.isoDayOfWeek],
  ];
  return agreements.every(([stated, actual]) => stated === undefined || stated === actual(days)) ? days : undefined;
}

/** The year of two digits, in the century given or else from 1970 to 2069. */
export function fullYear(inCentury: number | undefined, century: number | undefined): number | undefined {
  if (inCentury === undefined) return undefined;
  return 100 * (century ?? (inCentury >= FIRST_YEAR_OF_1900S ? 19 : 20)) + inCentury;
}

function dayOfYearFrom(numbers: ReadonlyMap<string, number>, year: number | undefined): number | undefined {
  if (year === undefined) return undefined;
  const [month, day, ordinal] = [numbers.get("m"), numbers.get("d"), numbers.get("j")];
  if (month !== undefined && day !== undefined) return calendar.daysFromCivil(year, month, day);
  return ordinal === undefined ? undefined : calendar.daysFromCivil(year, 1, ordinal);
}

function dayOfWeekFrom(
  numbers: ReadonlyMap<string, number>,
  year: number | undefined,
  isoYear: number | undefined,
): number | undefined {
  const weekday = numbers.get("w") ?? numbers.get("u");
  if (weekday === undefined) return undefined;
  // Week 1 starts on the first Sunday or Monday on or after some day.
  const inWeek = (week: number, earliest: number, firstWeekday: number): number =>
    earliest + calendar.floorMod(firstWeekday - calendar.dayOfWeek(earliest), 7) + 7 * (week - 1) +
    calendar.floorMod(weekday - firstWeekday, 7);
  const [isoWeek, sundayWeek, mondayWeek] = [numbers.get("V"), numbers.get("U"), numbers.get("W")];
  if (isoYear !== undefined && isoWeek !== undefined) {
    return inWeek(isoWeek, calendar.daysFromCivil(isoYear, 1, 1) - 3, 1);
  }
  const week = sundayWeek ?? mondayWeek;
  if (year === undefined || week === undefined) return undefined;
  return inWeek(week, calendar.daysFromCivil(year, 1, 1), sundayWeek === undefined ? 1 : 0);
}
