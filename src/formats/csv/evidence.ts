// What the sampled values of a column show of its type and spelling.
import { patternParser } from "../../types/strptime.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { type Amount, fitsUnit, PERCENT, splitAmount } from "../text/amounts.ts";
import { MAX_SCALAR_LENGTH } from "../text/cell_value.ts";
import { type Cells, cellText, withoutUnit } from "../text/cells.ts";
import { shortDateParts } from "../text/loose_dates.ts";
import { isMissingMarker } from "../text/missing_markers.ts";
import {
  orderedDate,
  plainBoolean,
  plainClock,
  plainDate,
  plainInteger,
  plainNumber,
  plainOffset,
  plainTime,
  POINT,
  SLASH,
  ZERO,
  zoneStart,
} from "../text/plain_cells.ts";
import { isoDateText, isWithinNanoseconds, type Spelling } from "../text/spelling.ts";
import type { CsvConfig } from "./options.ts";
import {
  ANY_DATE,
  ANY_NUMBER,
  BOOLEAN,
  COMMA_NUMBER,
  DAY_FIRST,
  LOOSE,
  MONTH_FIRST,
  ordersOf,
  POINT_FLOAT,
  readingsOf,
  TIME,
  VALUE_READINGS,
  YEAR_FIRST,
} from "./readings.ts";

/** The readings of `NaN`: a float among numbers, and a missing value among anything else. */
const NAN_READINGS = readingsOf("NaN") | BOOLEAN | ANY_DATE | TIME;

/** So many days from 1970 are sure to fit nanoseconds. */
const NEAR_DAYS = 100_000;

const MAX_EXAMPLE_LENGTH = 100;

type PatternParser = ReturnType<typeof patternParser>;

export class ColumnEvidence {
  readings: number = VALUE_READINGS;
  /** Whether any cell is filled, if only with a marker. */
  hasValues: boolean = false;
  hasMarkers: boolean = false;
  hasNaN: boolean = false;
  /** Whether a value was more than a bare number or a date in a usual form. */
  isLoose: boolean = false;
  /** The currency or percent sign of its numbers; empty for none. */
  unit: string = "";
  /** Whether a number was no percentage, and not 0 either. */
  hasBareNumber: boolean = false;
  /** Whether all values are like `(1)` or `912 345 678`, which are a label and a telephone number. */
  hasOnlyLabels: boolean = true;
  /** The first value with a comma, which may mark thousands or decimals. */
  withComma: string | undefined;
  /** The first value such as `1.250`, whose point may do either. */
  withGroupingPoint: string | undefined;
  /** Whether such a value ended in a zero, which a fraction has no need of. */
  hasRoundGroup: boolean = false;
  /** The first date such as `03/04/2024`. */
  withOrder: string | undefined;
  /** The value that left the column no reading. */
  stray: { readonly text: string; line?: number } | undefined;
  /** The most digits in a fraction of a second; -1 while no value has a time of day. */
  fractionDigits: number = -1;
  isBeyondNanoseconds: boolean = false;
  /** The different first and last numbers of dates such as `24/01/31`. */
  #shortDates: { readonly firsts: Set<string>; readonly lasts: Set<string>; readonly hasDashes: boolean } | undefined;
  readonly #detects: boolean;
  readonly #parseDate: PatternParser | undefined;
  readonly #timestampParsers: readonly PatternParser[];

  private constructor(
    detects: boolean,
    parseDate: PatternParser | undefined,
    timestampParsers: readonly PatternParser[],
  ) {
    this.#detects = detects;
    this.#parseDate = parseDate;
    this.#timestampParsers = timestampParsers;
  }

  /** One for each of a file's columns, with no values yet. */
  static forColumns(count: number, options: CsvConfig): ColumnEvidence[] {
    const { date, timestamp, timestampTz, datetime } = timePatterns(options);
    const parseDate = date === undefined ? undefined : patternParser(date);
    const timestampParsers = [timestamp, timestampTz, datetime].filter((given) => given !== undefined).map(
      patternParser,
    );
    return Array.from(
      { length: count },
      () => new ColumnEvidence(options.detect !== false, parseDate, timestampParsers),
    );
  }

  /** Whether it is of numbers that a decimal mark matters to. */
  get hasMark(): boolean {
    const numbers = this.readings & ANY_NUMBER;
    return numbers !== 0 && (numbers !== ANY_NUMBER || (this.withComma ?? this.withGroupingPoint) !== undefined);
  }

  /** Short dates mostly end in the year. They may begin with it if they have dashes, or if their ends vary more. */
  get mayBeYearFirst(): boolean {
    const dates = this.#shortDates;
    return dates !== undefined && (dates.hasDashes || dates.lasts.size > dates.firsts.size);
  }

  /** Returns the row of the stray value, if it is among these. */
  add(cells: Cells): number | undefined {
    const { data, starts, ends } = cells;
    const mayBePlain = this.#parseDate === undefined && this.#timestampParsers.length === 0;
    let bare: Cells | undefined;
    for (let row = 0; row < starts.length && this.readings !== 0; row++) {
      if (starts[row] === ends[row]) continue;
      if (this.unit !== "") bare ??= withoutUnit(cells, encodeUtf8(this.unit));
      let plain = 0;
      if (bare) plain = this.#plainNumberReadings(data, bare.starts[row], bare.ends[row]);
      else if (mayBePlain) plain = this.#plainReadings(data, starts[row], ends[row]);
      if (plain !== 0) this.hasOnlyLabels = false;
      this.readings &= plain || this.#textReadings(cellText(cells, row).trim());
      this.hasValues = true;
      if (this.readings !== 0) continue;
      this.stray = { text: cellText(cells, row).slice(0, MAX_EXAMPLE_LENGTH) };
      return row;
    }
    return undefined;
  }

  /** The readings of the commonest spellings, found without making a string; 0 for any other. */
  #plainReadings(data: Uint8Array, start: number, end: number): number {
    const asNumber = this.#plainNumberReadings(data, start, end);
    if (asNumber !== 0) {
      this.hasBareNumber ||= end - start > 1 || data[start] !== ZERO;
      return asNumber;
    }
    const asOrdered = this.#orderedReadings(data, start, end);
    if (asOrdered !== 0) return asOrdered;
    if (this.#detects && !Number.isNaN(plainTime(data, start, end))) {
      this.isLoose = true;
      return TIME;
    }
    if (end - start < 10) return Number.isNaN(plainBoolean(data, start, end)) ? 0 : BOOLEAN;
    if (!(Math.abs(plainDate(data, start)) < NEAR_DAYS)) return 0;
    if (end - start === 10) return ANY_DATE;
    const zoneAt = zoneStart(data, start, end);
    if (Number.isNaN(plainClock(data, start, zoneAt) + plainOffset(data, zoneAt, end))) return 0;
    this.fractionDigits = Math.max(this.fractionDigits, 0, zoneAt - start - 20);
    return ANY_DATE;
  }

  #plainNumberReadings(data: Uint8Array, start: number, end: number): number {
    if (!Number.isNaN(plainInteger(data, start, end))) return ANY_NUMBER;
    // Three digits after a point may be thousands.
    const mayBeGrouped = (this.readings & COMMA_NUMBER) !== 0 && data[end - 4] === POINT;
    const number = mayBeGrouped ? NaN : plainNumber(data, start, end, POINT, 0);
    return Math.abs(number) <= Number.MAX_SAFE_INTEGER && hasPoint(data, start, end) ? POINT_FLOAT : 0;
  }

  /** For further dates like `31/01/2024`, once the year is known to be last. */
  #orderedReadings(data: Uint8Array, start: number, end: number): number {
    if (this.withOrder === undefined || this.readings & YEAR_FIRST) return 0;
    const isNewlyShort = !this.isLoose && data[end - 3] === SLASH;
    const fits = (isDayFirst: boolean): boolean => Math.abs(orderedDate(data, start, end, isDayFirst)) < NEAR_DAYS;
    return isNewlyShort ? 0 : (fits(true) ? DAY_FIRST : 0) | (fits(false) ? MONTH_FIRST : 0);
  }

  #textReadings(text: string): number {
    if (text === "") return VALUE_READINGS;
    if (text.length > MAX_SCALAR_LENGTH) return 0;
    if (this.#detects && isMissingMarker(text)) {
      const isNaN = readingsOf(text) !== 0;
      this.hasNaN ||= isNaN;
      this.hasMarkers ||= !isNaN;
      return isNaN ? NAN_READINGS : VALUE_READINGS;
    }
    this.hasOnlyLabels &&= /^(\(\d+\)|\d{3}( \d{3})+|\d\d( \d{3}){2,})$/.test(text);
    if (this.#fitsPattern(text)) return ANY_DATE;
    if (!this.#detects) {
      // As DataFusion does: zeros in front do not make a number text, and dates are ISO 8601 or nothing.
      if (!/^([-+]?\d*(\.\d*)?(e[-+]?\d+)?|-?[a-z]+|\d{4}-\d\d-\d\d.*)$/i.test(text)) return 0;
      if (/^-?[\d.]+$/.test(text)) text = text.replace(/^(-?)0+(?=\d)/, "$1");
    }
    const readings = readingsOf(text, this.#detects ? this.readings : this.readings & ~COMMA_NUMBER);
    if (readings & LOOSE && !this.#detects) return 0;
    this.isLoose ||= (readings & LOOSE) !== 0;
    if (readings & ANY_NUMBER) {
      return this.#noteNumber(readings & LOOSE ? splitAmount(text) : { number: text, unit: "" }, text) ? readings : 0;
    }
    if (readings & ANY_DATE) this.#noteDate(text, readings);
    if (readings & TIME) this.#noteFraction(/:\d\d:\d\d[.,](\d+)/.exec(text)?.[1]);
    return readings;
  }

  #fitsPattern(text: string): boolean {
    if (this.#parseDate?.(text)) return true;
    const moment = this.#timestampParsers.map((parse) => parse(text)).find(Boolean);
    if (moment) this.#noteFraction(String(1e9 + moment.nanos % 1e9).replace(/0*$/, "").slice(1));
    return moment !== undefined;
  }

  /** Returns whether it has the column's unit. */
  #noteNumber(amount: Amount, text: string): boolean {
    this.unit ||= amount.unit;
    this.hasBareNumber ||= !fitsUnit(amount, PERCENT);
    if (amount.number.includes(",")) this.withComma ??= text;
    else if (amount.number.includes(".")) this.withGroupingPoint ??= text;
    this.hasRoundGroup ||= /\.\d\d0$/.test(amount.number);
    return fitsUnit(amount, this.unit) && !(this.unit === PERCENT && this.hasBareNumber);
  }

  #noteDate(text: string, readings: number): void {
    const iso = isoDateText(text, ordersOf(readings)[0])!;
    if (this.withOrder === undefined && isoDateText(text, null) === undefined) this.withOrder = text;
    this.isBeyondNanoseconds ||= !isWithinNanoseconds(iso);
    if (iso.length > 10) this.#noteFraction(/\.(\d+)/.exec(iso)?.[1]);
    const short = shortDateParts(text);
    if (short === undefined) return;
    this.#shortDates ??= { firsts: new Set(), lasts: new Set(), hasDashes: text[2] === "-" };
    this.#shortDates.firsts.add(short[0]);
    this.#shortDates.lasts.add(short[2]);
  }

  #noteFraction(digits: string = ""): void {
    this.fractionDigits = Math.max(this.fractionDigits, digits.length);
  }
}

function hasPoint(data: Uint8Array, start: number, end: number): boolean {
  while (start < end && data[start] !== POINT) start++;
  return start < end;
}

export function timePatterns(options: CsvConfig): NonNullable<Spelling["patterns"]> {
  return {
    date: options.dateFormat,
    datetime: options.datetimeFormat,
    time: options.timeFormat,
    timestamp: options.timestampFormat,
    timestampTz: options.timestampTzFormat,
  };
}
