// The proleptic Gregorian calendar, on days since 1970-01-01.

/** A day of the calendar. Months and days count from 1. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** The first day that date functions work on: 1 January of the year -262143. */
export const MIN_DAY = -96_465_292;
/** The last day that date functions work on: 31 December of the year 262142. */
export const MAX_DAY = 95_026_236;

// The sums below start each year on 1 March, which puts the leap day last, and split time into eras of 400 years.
const DAYS_PER_ERA = 146_097;
const DAYS_PER_FOUR_YEARS = 1461;
const DAYS_FROM_YEAR_ZERO = 719_468;

/** The day number of a date. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const era = Math.floor(marchYear / 400);
  const yearOfEra = (marchYear - era * 400) | 0;
  const dayOfYear = daysBeforeMonth(month <= 2 ? month + 9 : month - 3) + day - 1;
  return era * DAYS_PER_ERA + daysBeforeYear(yearOfEra) + dayOfYear - DAYS_FROM_YEAR_ZERO;
}

function daysBeforeYear(yearOfEra: number): number {
  return 365 * yearOfEra + (yearOfEra >> 2) - (yearOfEra / 100 | 0);
}

function daysBeforeMonth(monthsFromMarch: number): number {
  return (153 * monthsFromMarch + 2) / 5 | 0;
}

/** The date of a day number, packed as `year * 512 + month * 32 + day` so that no object is made. */
function packedDate(days: number): number {
  // In quarter days every century has one length, and so has every year within one.
  const quarterDays = 4 * (days + DAYS_FROM_YEAR_ZERO) + 3;
  const century = Math.floor(quarterDays / DAYS_PER_ERA);
  const intoCentury = (quarterDays - century * DAYS_PER_ERA) | 3;
  const yearOfCentury = intoCentury / DAYS_PER_FOUR_YEARS | 0;
  const daysFromMarch = (intoCentury - yearOfCentury * DAYS_PER_FOUR_YEARS) >> 2;
  return (century * 100 + yearOfCentury) * 512 + PACKED_FROM_MARCH[daysFromMarch];
}

/** What each day of a year that starts in March adds to the packed date. */
const PACKED_FROM_MARCH = Int32Array.from({ length: 366 }, (_, days) => {
  const months = (5 * days + 2) / 153 | 0;
  const yearAndMonth = months < 10 ? (months + 3) * 32 : 512 + (months - 9) * 32;
  return yearAndMonth + days - daysBeforeMonth(months) + 1;
});

/** The date of a day number. */
export function civilFromDays(days: number): CivilDate {
  return { year: yearOf(days), month: monthOf(days), day: dayOfMonth(days) };
}

/** The whole months from January of the year 0 to a day. */
export function monthNumberOf(days: number): number {
  const packed = packedDate(days);
  return Math.floor(packed / 512) * 12 + ((packed >> 5) & 15) - 1;
}

/** The first day of the month that `monthNumberOf` numbers so. */
export function firstDayOfMonth(monthNumber: number): number {
  const year = Math.floor(monthNumber / 12);
  return daysFromCivil(year, monthNumber - year * 12 + 1, 1);
}

export function yearOf(days: number): number {
  return Math.floor(packedDate(days) / 512);
}

/** From 1 for January. */
export function monthOf(days: number): number {
  return (packedDate(days) >> 5) & 15;
}

/** From 1 for January to March. */
export function quarterOf(days: number): number {
  return (monthOf(days) + 2) / 3 | 0;
}

export function dayOfMonth(days: number): number {
  return packedDate(days) & 31;
}

/** From 1 for 1 January. */
export function dayOfYear(days: number): number {
  return days - daysFromCivil(yearOf(days), 1, 1) + 1;
}

/** From 0 for Sunday to 6 for Saturday. */
export function dayOfWeek(days: number): number {
  return floorMod(days + 4, 7);
}

/** From 1 for Monday to 7 for Sunday. */
export function isoDayOfWeek(days: number): number {
  return floorMod(days + 3, 7) + 1;
}

/** The year that a day's ISO week belongs to, which is the year of its Thursday. */
export function isoYearOf(days: number): number {
  return yearOf(days + 4 - isoDayOfWeek(days));
}

/** The ISO week, from 1 to 53. */
export function isoWeekOf(days: number): number {
  return (dayOfYear(days + 4 - isoDayOfWeek(days)) + 6) / 7 | 0;
}

export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** The day number of a date, or undefined if the calendar has no such day. */
export function checkedDaysFromCivil(year: number, month: number, day: number): number | undefined {
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined;
  const days = daysFromCivil(year, month, day);
  return isCalendarDay(days) ? days : undefined;
}

/** Whether a day lies from `MIN_DAY` to `MAX_DAY`. */
export function isCalendarDay(days: number): boolean {
  return days >= MIN_DAY && days <= MAX_DAY;
}

/** The same day of another month, or that month's last day if it is too short. */
export function addMonths(days: number, months: number): number {
  const target = monthNumberOf(days) + months;
  const year = Math.floor(target / 12);
  const month = target - year * 12 + 1;
  const day = dayOfMonth(days);
  return daysFromCivil(year, month, day <= 28 ? day : Math.min(day, daysInMonth(year, month)));
}

/** The remainder that has the sign of `divisor`. */
export function floorMod(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}
