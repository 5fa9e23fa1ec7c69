// The general parser of one cell's text, for whatever the byte-level readers skip.
import { type DataType, Int64, type TypeOf } from "../../types/data_type.ts";
import { parseDecimal } from "../../types/decimal.ts";
import { parseFloatText, roundFloat } from "../../types/float.ts";
import { parseInterval } from "../../types/interval_text.ts";
import { NANOS_PER_DAY, tickNanos, ticksOf, zoneOf } from "../../types/moment.ts";
import { patternParser, patternTimeParser } from "../../types/strptime.ts";
import { parseDate, parseMoment, parseTime } from "../../types/temporal_text.ts";
import { type Exact, exact, exactRange, type Value } from "../../types/value.ts";
import { fitsUnit, hundredthOf, PERCENT, splitAmount } from "./amounts.ts";
import { usualClock } from "./loose_dates.ts";
import { isoDateText, patternsFor, plainNumberText, type Spelling } from "./spelling.ts";

/** Gives the value of some text, or undefined if the type has none such. */
export type CellParser = (text: string) => Value | undefined;

const BOOLEANS: ReadonlyMap<string, boolean> = new Map([
  ...["true", "t", "yes", "y", "on", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "off", "0"].map((word) => [word, false] as const),
]);

/** Longer text is no number or date, and is kept from the regular expressions. */
export const MAX_SCALAR_LENGTH = 1100;

/** The parser for a type that is neither text nor nested. It takes text without spaces around it. */
export function cellParser(type: DataType, spelling: Spelling): CellParser {
  if (type.kind === "binary" || type.kind === "fixedBinary") return (text) => parseHex(text, type);
  const parse = scalarParser(type, spelling);
  const parseTicks = spelling.countsTicks && (type.kind === "date" || type.kind === "timestamp")
    ? withinRange(type, (text) => /^-?\d+$/.test(text) ? exact(BigInt(text)) : undefined)
    : undefined;
  return (text) => text.length > MAX_SCALAR_LENGTH ? undefined : parseTicks?.(text) ?? parse(text);
}

function scalarParser(type: DataType, spelling: Spelling): CellParser {
  switch (type.kind) {
    case "boolean":
      return (text) => BOOLEANS.get(text.toLowerCase());
    case "float":
      return (text) => parseFloatCell(text, type, spelling);
    case "int":
      return withinRange(type, (text) => parseWhole(numberText(text, spelling)));
    case "decimal":
      return withinRange(type, (text) => parseDecimal(numberText(text, spelling) ?? "", type.scale));
    case "date":
    case "timestamp":
      return withinRange(type, instantParser(type, spelling));
    case "time": {
      const byPattern = spelling.patterns?.time === undefined ? undefined : patternTimeParser(spelling.patterns.time);
      return (text) => {
        const nanos = byPattern?.(text) ?? parseTime(text) ?? parseTime(usualClock(text));
        if (nanos === undefined || (spelling.isInferred && nanos % tickNanos(type) !== 0)) return undefined;
        return ticksOf({ days: 0, nanos }, type);
      };
    }
    case "duration":
      return withinRange(Int64, (text) => parseDuration(text, type));
    case "interval":
      return (text) => parseInterval(text, type);
    default:
      return () => undefined;
  }
}

function withinRange(type: DataType, parse: (text: string) => Exact | undefined): CellParser {
  const [min, max] = exactRange(type);
  return (text) => {
    const value = parse(text);
    return value !== undefined && value >= min && value <= max ? value : undefined;
  };
}

export function isZeroPadded(plainText: string): boolean {
  return /^-?0\d/.test(plainText);
}

function numberText(text: string, spelling: Spelling): string | undefined {
  const { unit = "", isInferred } = spelling;
  if (unit === "") {
    const bare = bareNumberText(text, spelling);
    if (bare !== undefined || !isInferred) return bare;
  }
  const amount = splitAmount(text);
  const plain = fitsUnit(amount, unit) ? bareNumberText(amount.number, spelling) : undefined;
  return plain !== undefined && unit === PERCENT ? hundredthOf(plain) : plain;
}

function bareNumberText(text: string, { decimalComma, isInferred }: Spelling): string | undefined {
  if (decimalComma === null && text.includes(",")) return undefined;
  const plain = plainNumberText(text, decimalComma === true);
  return plain !== undefined && isInferred && isZeroPadded(plain) ? undefined : plain;
}

/** Takes `12.0` and `1.2e3` too, since they lose nothing. */
function parseWhole(plain: string | undefined): Exact | undefined {
  if (plain === undefined) return undefined;
  const [, digits, fraction = "", exponent = "0"] = /^-?(\d*)(?:\.(\d*))?(?:e(.*))?$/i.exec(plain)!;
  const dropped = (digits + fraction).slice(Math.max(0, digits.length + Number(exponent)));
  return /[1-9]/.test(dropped) ? undefined : parseDecimal(plain, 0);
}

/** Whether the text is a whole number that no double holds. */
export function isBeyondDoubles(plain: string): boolean {
  return /^-?\d{16,}$/.test(plain) && (!Number.isFinite(Number(plain)) || BigInt(Number(plain)) !== BigInt(plain));
}

function parseFloatCell(text: string, type: TypeOf<"float">, spelling: Spelling): number | undefined {
  const plain = /^[+-]?[a-z]+$/i.test(text) ? text : numberText(text, spelling);
  if (plain === undefined || (spelling.isInferred && isBeyondDoubles(plain))) return undefined;
  const value = parseFloatText(plain);
  return value === undefined ? undefined : roundFloat(value, type.bits);
}

function instantParser(type: TypeOf<"date" | "timestamp">, spelling: Spelling): (text: string) => Exact | undefined {
  const { dateOrder, isInferred } = spelling;
  const byPatterns = patternsFor(type, spelling).map((pattern) => patternParser(pattern));
  const zone = zoneOf(type);
  return (text) => {
    let moment;
    for (const byPattern of byPatterns) moment ??= byPattern(text, zone);
    moment ??= parseMoment(isoDateText(text, dateOrder) ?? text, zone);
    if (moment !== undefined) {
      return isInferred && moment.nanos % tickNanos(type) !== 0 ? undefined : ticksOf(moment, type);
    }
    const days = type.kind === "date" && !isInferred ? parseDate(text) : undefined;
    return days === undefined ? undefined : ticksOf({ days, nanos: 0 }, type);
  };
}

/** A count of ticks, ISO 8601 seconds such as `PT90.5S`, or an interval with no months. */
function parseDuration(text: string, type: TypeOf<"duration">): Exact | undefined {
  if (/^-?\d+$/.test(text)) return exact(BigInt(text));
  const iso = /^(-?)P(?:0D|T([\d.]+)S)$/.exec(text);
  const [months, days, nanos] = iso ? [0, 0, parseDecimal(iso[1] + (iso[2] ?? 0), 9)] : parseInterval(text) ?? [];
  if (months !== 0 || days === undefined || nanos === undefined) return undefined;
  return exact((BigInt(days) * BigInt(NANOS_PER_DAY) + BigInt(nanos)) / BigInt(tickNanos(type)));
}

function parseHex(text: string, type: TypeOf<"binary" | "fixedBinary">): Uint8Array | undefined {
  const size = type.kind === "fixedBinary" ? type.size : text.length >> 1;
  if (text.length !== 2 * size || /[^\da-f]/i.test(text)) return undefined;
  return Uint8Array.from({ length: size }, (_, i) => parseInt(text.slice(2 * i, 2 * i + 2), 16));
}
