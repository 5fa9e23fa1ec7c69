// Intervals and durations to and from text.
import { IntervalMonthDayNano, type TimeUnit, type TypeOf } from "./data_type.ts";
import { formatDecimal, parseDecimal } from "./decimal.ts";
import { divideExact, remainderExact } from "./exact_math.ts";
import { NANOS_PER_DAY, NANOS_PER_HOUR, NANOS_PER_MINUTE, NANOS_PER_SECOND, UNIT_NANOS } from "./moment.ts";
import { type Exact, exact, type Interval } from "./value.ts";

/** Which of an interval's three parts a unit counts in, and how many of those it is. */
type Unit = readonly [part: 0 | 1 | 2, size: number];

const UNIT_SPELLINGS: readonly (readonly [string, Unit])[] = [
  ["millennium millennia millenniums mil mils", [0, 12_000]],
  ["century centuries cent c", [0, 1200]],
  ["decade decades dec decs", [0, 120]],
  ["year years yr yrs y", [0, 12]],
  ["quarter quarters qtr qtrs", [0, 3]],
  ["month months mon mons", [0, 1]],
  ["week weeks w", [1, 7]],
  ["day days d", [1, 1]],
  ["hour hours hr hrs h", [2, NANOS_PER_HOUR]],
  ["minute minutes min mins m", [2, NANOS_PER_MINUTE]],
  ["second seconds sec secs s", [2, NANOS_PER_SECOND]],
  ["millisecond milliseconds msecond mseconds msec msecs ms", [2, 1e6]],
  ["microsecond microseconds usecond useconds usec usecs us", [2, 1e3]],
  ["nanosecond nanoseconds nsecond nseconds nsec nsecs ns", [2, 1]],
];

const UNITS: ReadonlyMap<string, Unit> = new Map(
  UNIT_SPELLINGS.flatMap(([names, unit]) => names.split(" ").map((name) => [name, unit] as const)),
);

/** The usual name of a unit, such as `minute` for `MINS`. */
export function canonicalUnitName(spelling: string): string | undefined {
  const unit = UNITS.get(spelling.toLowerCase());
  return UNIT_SPELLINGS.find((entry) => entry[1] === unit)?.[0].split(" ")[0];
}

/** Amounts are read to this many decimal places. */
const AMOUNT_SCALE = 15;
const AMOUNT_ONE = 10n ** BigInt(AMOUNT_SCALE);

/** What a month counts where no calendar says otherwise. */
export const DAYS_PER_MONTH = 30;

const TERM = /\s*(?:([+-]?)(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?|([+-]?[\d.]+)\s*([a-z]*))/y;

/**
 * Reads amounts with units, such as `1 year -2.5 days`, and clock readings, such as `01:30:00`. A bare number counts
 * seconds, or months for a year-month type. Undefined if the text is no interval, or none that the type holds.
 */
export function parseInterval(text: string, type: TypeOf<"interval"> = IntervalMonthDayNano): Interval | undefined {
  const terms = readTerms(text.trim().toLowerCase(), type.unit === "yearMonth" ? "month" : "second");
  if (terms === undefined) return undefined;
  const totals = [0n, 0n, 0n];
  const seen = new Set<Unit>();
  for (const [amountText, unitName] of terms) {
    const amount = parseDecimal(amountText, AMOUNT_SCALE);
    const unit = UNITS.get(unitName);
    if (amount === undefined || unit === undefined || seen.has(unit)) return undefined;
    seen.add(unit);
    addAmount(totals, BigInt(amount), unit);
  }
  const interval: Interval = [Number(totals[0]), Number(totals[1]), exact(totals[2])];
  return isValidInterval(interval, type) ? interval : undefined;
}

function readTerms(text: string, defaultUnit: string): [amount: string, unit: string][] | undefined {
  const terms: [string, string][] = [];
  TERM.lastIndex = 0;
  do {
    const parts = TERM.exec(text);
    if (parts === null) return undefined;
    const [, sign, hours, minutes, seconds = "0", amount, unit] = parts;
    if (amount !== undefined) terms.push([amount, unit || defaultUnit]);
    else terms.push([sign + hours, "hour"], [sign + minutes, "minute"], [sign + seconds, "second"]);
  } while (TERM.lastIndex < text.length);
  return terms;
}

/** A fraction of a month goes to days, and of a day to nanoseconds. Years and longer units round to whole months. */
function addAmount(totals: bigint[], amount: bigint, [part, size]: Unit): void {
  const scaled = amount * BigInt(size);
  totals[part] += scaled / AMOUNT_ONE;
  if (part === 0 && size < 12) addAmount(totals, scaled % AMOUNT_ONE * BigInt(DAYS_PER_MONTH), [1, 1]);
  if (part === 1) addAmount(totals, scaled % AMOUNT_ONE, [2, NANOS_PER_DAY]);
}

/** Whether an interval is within the range, and has only the parts, of a type. */
export function isValidInterval([months, days, nanos]: Interval, { unit }: TypeOf<"interval">): boolean {
  if ((months | 0) !== months || (days | 0) !== days) return false;
  if (unit === "monthDayNano") return typeof nanos === "number" || BigInt.asIntN(64, nanos) === nanos;
  if (unit === "yearMonth") return days === 0 && nanos === 0;
  const millis = Number(nanos) / UNIT_NANOS.ms;
  return months === 0 && (millis | 0) === millis;
}

/** `1 mons 2 days 3 hours 4 mins 5.000000000 secs`, less the parts that are 0. */
export function formatInterval(
  [months, days, nanos]: Interval,
  { unit }: TypeOf<"interval"> = IntervalMonthDayNano,
): string {
  if (unit === "yearMonth") {
    const years = Math.floor(months / 12);
    return `${years} years ${months - 12 * years} mons`;
  }
  const rest = remainderExact(nanos, NANOS_PER_MINUTE);
  const seconds = unit === "dayTime" ? formatDecimal(divideExact(rest, UNIT_NANOS.ms), 3) : formatDecimal(rest, 9);
  const hours = divideExact(nanos, NANOS_PER_HOUR);
  const minutes = divideExact(remainderExact(nanos, NANOS_PER_HOUR), NANOS_PER_MINUTE);
  const terms = [
    months !== 0 && `${months} mons`,
    days !== 0 && `${days} days`,
    hours !== 0 && `${hours} hours`,
    minutes !== 0 && `${minutes} mins`,
    rest !== 0 && `${seconds} secs`,
  ];
  return terms.filter(Boolean).join(" ") || "0 secs";
}

/** The decimal places of a second that each unit has. */
const UNIT_DIGITS: Readonly<Record<TimeUnit, number>> = { s: 0, ms: 3, us: 6, ns: 9 };

/** `1 days 2 hours 0 mins 3.500 secs`. */
export function formatDuration(ticks: Exact, unit: TimeUnit): string {
  const ticksPerMinute = NANOS_PER_MINUTE / UNIT_NANOS[unit];
  const minutes = divideExact(ticks, ticksPerMinute);
  const hours = divideExact(minutes, 60);
  const seconds = formatDecimal(remainderExact(ticks, ticksPerMinute), UNIT_DIGITS[unit]);
  return `${divideExact(hours, 24)} days ${remainderExact(hours, 24)} hours ` +
    `${remainderExact(minutes, 60)} mins ${seconds} secs`;
}

/** ISO 8601 text in seconds, such as `PT90.5S`. */
export function formatIsoDuration(ticks: Exact, unit: TimeUnit): string {
  if (ticks === 0) return "P0D";
  const seconds = formatDecimal(ticks < 0 ? -ticks : ticks, UNIT_DIGITS[unit]);
  return `${ticks < 0 ? "-" : ""}PT${unit === "s" ? seconds : seconds.replace(/\.?0*$/, "")}S`;
}
