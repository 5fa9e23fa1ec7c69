// Chooses each column's type and spelling from a sample. Where two readings give different values, it stays text.
import {
  Bool,
  type DataType,
  Date32,
  Float64,
  Int64,
  Null,
  timestampType,
  type TimeUnit,
  Utf8,
} from "../../types/data_type.ts";
import { patternParser } from "../../types/strptime.ts";
import { MAX_SCALAR_LENGTH } from "../text/cell_value.ts";
import { type Cells, cellText } from "../text/cells.ts";
import {
  plainBoolean,
  plainClock,
  plainDate,
  plainInteger,
  plainNumber,
  plainOffset,
  POINT,
  zoneStart,
} from "../text/plain_cells.ts";
import { type DateOrder, isoDateText, type Spelling } from "../text/spelling.ts";
import { COMMA } from "./detect_dialect.ts";
import type { CsvConfig } from "./options.ts";
import {
  ANY_DATE,
  BOOLEAN,
  COMMA_FLOAT,
  COMMA_INTEGER,
  COMMA_NUMBER,
  DAY_FIRST,
  MONTH_FIRST,
  POINT_FLOAT,
  POINT_INTEGER,
  POINT_NUMBER,
  readingsOf,
  VALUE_READINGS,
} from "./readings.ts";

/** Nanoseconds fit 64 bits only within these years. */
const NANOSECOND_YEARS = /^(167[89]|16[89]\d|1[7-9]\d\d|2[01]\d\d|22[0-5]\d|226[01])/;

/** What a column's values have shown so far. */
export class ColumnEvidence {
  readings: number = VALUE_READINGS;
  hasValues: boolean = false;
  /** Whether a value had a comma, which may mark thousands or decimals. */
  hasComma: boolean = false;
  /** Whether a date such as `03/04/2024` was seen. */
  needsOrder: boolean = false;
  /** The most digits in a fraction of a second; -1 while no value has a time of day. */
  fractionDigits: number = -1;
  isBeyondNanoseconds: boolean = false;
  readonly #detects: boolean;
  readonly #parseDate: ReturnType<typeof patternParser> | undefined;
  readonly #timestampParsers: readonly ReturnType<typeof patternParser>[];

  constructor(options: CsvConfig) {
    const { date, timestamp, timestampTz, datetime } = timePatterns(options);
    this.#detects = options.detect !== false;
    this.#parseDate = date === undefined ? undefined : patternParser(date);
    this.#timestampParsers = [timestamp, timestampTz, datetime].filter((given) => given !== undefined).map(
      patternParser,
    );
  }

  add(cells: Cells): void {
    const { data, starts, ends } = cells;
    const mayBePlain = this.#parseDate === undefined && this.#timestampParsers.length === 0;
    for (let row = 0; row < starts.length && this.readings !== 0; row++) {
      if (starts[row] === ends[row]) continue;
      const plain = mayBePlain ? this.#plainReadings(data, starts[row], ends[row]) : 0;
      this.readings &= plain || this.#textReadings(cellText(cells, row).trim());
      this.hasValues = true;
    }
  }

  /** The readings of the commonest spellings, found without making a string; 0 for any other. */
  #plainReadings(data: Uint8Array, start: number, end: number): number {
    if (!Number.isNaN(plainInteger(data, start, end))) return POINT_NUMBER | COMMA_NUMBER;
    // Three digits after a point may be thousands.
    const mayBeGrouped = (this.readings & COMMA_NUMBER) !== 0 && data[end - 4] === POINT;
    const number = mayBeGrouped ? NaN : plainNumber(data, start, end, POINT, 0);
    if (Math.abs(number) <= Number.MAX_SAFE_INTEGER && hasPoint(data, start, end)) return POINT_FLOAT;
    if (end - start < 10) return Number.isNaN(plainBoolean(data, start, end)) ? 0 : BOOLEAN;
    if (!(Math.abs(plainDate(data, start)) < 100_000)) return 0;
    if (end - start === 10) return ANY_DATE;
    const zoneAt = zoneStart(data, start, end);
    if (Number.isNaN(plainClock(data, start, zoneAt) + plainOffset(data, zoneAt, end))) return 0;
    this.fractionDigits = Math.max(this.fractionDigits, 0, zoneAt - start - 20);
    return ANY_DATE;
  }

  #textReadings(text: string): number {
    if (text === "") return VALUE_READINGS;
    if (text.length > MAX_SCALAR_LENGTH) return 0;
    if (this.#parseDate?.(text)) return ANY_DATE;
    const moment = this.#timestampParsers.map((parse) => parse(text)).find(Boolean);
    if (moment) {
      this.fractionDigits = Math.max(
        this.fractionDigits,
        String(1e9 + moment.nanos % 1e9).replace(/0*$/, "").length - 1,
      );
      return ANY_DATE;
    }
    if (!this.#detects) {
      // As DataFusion does: zeros in front do not make a number text, and dates are ISO 8601 or nothing.
      if (!/^([-+]?\d*(\.\d*)?(e[-+]?\d+)?|-?[a-z]+|\d{4}-\d\d-\d\d.*)$/i.test(text)) return 0;
      if (/^-?[\d.]+$/.test(text)) text = text.replace(/^(-?)0+(?=\d)/, "$1");
    }
    const readings = readingsOf(text, this.#detects ? this.readings : this.readings & ~COMMA_NUMBER);
    if (readings & ANY_DATE) this.#noteDate(text, readings & DAY_FIRST ? "dayFirst" : "monthFirst");
    this.hasComma ||= text.includes(",");
    return readings;
  }

  #noteDate(text: string, order: DateOrder): void {
    const iso = isoDateText(text, order)!;
    this.needsOrder ||= isoDateText(text, null) === undefined;
    this.isBeyondNanoseconds ||= !NANOSECOND_YEARS.test(iso);
    if (iso.length > 10) this.fractionDigits = Math.max(this.fractionDigits, /\.(\d+)/.exec(iso)?.[1].length ?? 0);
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

/** What inference settles for one column. */
export interface InferredColumn {
  readonly type: DataType;
  readonly decimalComma: boolean | null;
  readonly dateOrder: DateOrder | null;
}

/** `isWhole` says that the sample is all of the file, so that no later value can need a wider type. */
export function inferColumns(
  columns: readonly ColumnEvidence[],
  options: CsvConfig,
  delimiter: number,
  isWhole: boolean,
): InferredColumn[] {
  const usesPoint = columns.some(({ readings }) => readings & POINT_NUMBER && !(readings & COMMA_NUMBER));
  const usesComma = columns.some(({ readings }) => readings & COMMA_NUMBER && !(readings & POINT_NUMBER));
  const hasDecimalComma = ({ readings, hasComma }: ColumnEvidence): boolean | null => {
    // Between commas, `"1,234"` was quoted for its thousands unless the file shows otherwise.
    if (delimiter === COMMA && (usesPoint || !usesComma || !hasComma)) return false;
    if (Boolean(readings & POINT_NUMBER) !== Boolean(readings & COMMA_NUMBER)) return Boolean(readings & COMMA_NUMBER);
    return usesPoint === usesComma ? null : usesComma;
  };
  return columns.map((column) => {
    const decimalComma = options.decimalComma ?? hasDecimalComma(column);
    const dateOrder = options.dateOrder ?? ORDERS.get(column.readings & ANY_DATE) ?? null;
    if (!column.hasValues) return { type: isWhole ? Null : Utf8, decimalComma, dateOrder };
    return { type: valueType(column, decimalComma, dateOrder, isWhole) ?? Utf8, decimalComma, dateOrder };
  });
}

const ORDERS: ReadonlyMap<number, DateOrder> = new Map([[DAY_FIRST, "dayFirst"], [MONTH_FIRST, "monthFirst"]]);

function valueType(
  column: ColumnEvidence,
  decimalComma: boolean | null,
  dateOrder: DateOrder | null,
  isWhole: boolean,
): DataType | undefined {
  const { readings, fractionDigits } = column;
  if (readings === VALUE_READINGS) return undefined;
  if (readings & BOOLEAN) return Bool;
  const isMarkKnown = decimalComma !== null || !column.hasComma;
  if (isMarkKnown && readings & (decimalComma ? COMMA_INTEGER : POINT_INTEGER)) return Int64;
  if (isMarkKnown && readings & (decimalComma ? COMMA_FLOAT : POINT_FLOAT)) return Float64;
  const wanted = dateOrder === "monthFirst" ? MONTH_FIRST : DAY_FIRST;
  if (!(readings & wanted) || (column.needsOrder && dateOrder === null)) return undefined;
  if (fractionDigits < 0) return Date32;
  const units: readonly TimeUnit[] = ["s", "ms", "us", "ns"];
  const unit: TimeUnit | undefined = units[Math.ceil(Math.max(fractionDigits, isWhole ? 0 : 6) / 3)];
  return unit === undefined || (unit === "ns" && column.isBeyondNanoseconds) ? undefined : timestampType(unit);
}
