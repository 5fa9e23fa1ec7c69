// Writes one value in the style that a format's field asks for. Numbers are rounded from their exact values.
import { QuernError } from "../../../common/errors.ts";
import { noteValueBytes } from "../../../common/meter.ts";
import { type DataType, isNumeric } from "../../../types/data_type.ts";
import { displayValue } from "../../../types/display.ts";
import { typeName } from "../../../types/type_name.ts";
import type { Exact, Value } from "../../../types/value.ts";
import { checkResultBytes } from "../../result_size.ts";
import { characterOf } from "../generate.ts";

export interface FieldStyle {
  /** A letter such as `d` or `f`. Empty, the value is written as it usually is. */
  readonly conversion: string;
  /** `<`, `>` or `^`. By default numbers go to the right, and the rest to the left. */
  readonly align: string | undefined;
  readonly fill: string;
  readonly padsWithZeros: boolean;
  /** What stands before a number that is not negative. */
  readonly plus: string;
  readonly showsBase: boolean;
  /** What stands between thousands. */
  readonly separator: string | undefined;
  readonly width: number;
  readonly precision: number | undefined;
}

/** The magnitude of a number, exactly: `digits` divided by 10 to the `scale`. */
interface Digits {
  readonly digits: bigint;
  readonly scale: number;
}

const BASES: ReadonlyMap<string, readonly [radix: number, prefix: string]> = new Map([
  ["d", [10, ""]],
  ["x", [16, "0x"]],
  ["o", [8, "0"]],
  ["b", [2, "0b"]],
]);

const DEFAULT_PRECISION = 6;
const MAX_PRECISION = 1000;

export function fieldWriter(style: FieldStyle, type: DataType): (value: Value) => string {
  const { conversion, width, precision, align, fill } = style;
  if (conversion === "s" || type.kind === "null" || (conversion === "" && !isNumeric(type))) {
    return (value) => {
      const text = plainText(value, type);
      return padded(precision === undefined ? text : [...text].slice(0, precision).join(""), width, align ?? "<", fill);
    };
  }
  if (conversion === "c" && type.kind === "int") {
    return (value) => padded(characterOf(value as Exact), width, align ?? "<", fill);
  }
  if (precision !== undefined && precision > MAX_PRECISION) {
    throw new QuernError("execution", `A number cannot be written with more than ${MAX_PRECISION} digits`);
  }
  const writeMagnitude = magnitudeWriter(style, type);
  const prefix = style.showsBase ? BASES.get(conversion.toLowerCase())?.[1] ?? "" : "";
  return (value) => {
    const number = typeof value === "boolean" ? Number(value) : value as Exact;
    const isNegative = number < 0 || Object.is(number, -0);
    const isFinite = typeof number === "bigint" || Number.isFinite(number);
    const body = isFinite ? writeMagnitude(isNegative ? -number : number) : Number.isNaN(number) ? "nan" : "inf";
    const head = (isNegative ? "-" : style.plus) + prefix;
    const text = head + (style.padsWithZeros && isFinite ? padded(body, width - head.length, ">", "0") : body);
    return padded(conversion === conversion.toLowerCase() ? text : text.toUpperCase(), width, align ?? ">", fill);
  };
}

/** A value as a cell shows it, but with a space between a date and its time. */
export function plainText(value: Value, type: DataType): string {
  const text = displayValue(value, type);
  return type.kind === "timestamp" ? text.replace("T", " ") : text;
}

export function padded(text: string, width: number, align: string, fill: string): string {
  const room = width > 0 ? width - [...text].length : 0;
  if (room <= 0) return text;
  checkResultBytes("a format", room * fill.length);
  noteValueBytes(room);
  const before = align === "<" ? 0 : align === "^" ? room >> 1 : room;
  return fill.repeat(before) + text + fill.repeat(room - before);
}

function magnitudeWriter(style: FieldStyle, type: DataType): (magnitude: Exact) => string {
  const { precision, separator, showsBase } = style;
  const conversion = style.conversion.toLowerCase();
  const grouped = (text: string): string =>
    separator === undefined
      ? text
      : text.replace(/^\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, () => separator));
  const base = BASES.get(conversion);
  if (base !== undefined && (type.kind === "int" || type.kind === "boolean")) {
    return (magnitude) => {
      const digits = magnitude.toString(base[0]).padStart(precision ?? 0, "0");
      return conversion === "d" ? grouped(digits) : digits;
    };
  }
  if (!isNumeric(type) || !["", "f", "e", "g"].includes(conversion)) {
    throw new QuernError("execution", `A format cannot write ${typeName(type)} as "${style.conversion}"`);
  }
  if (conversion === "" && precision === undefined) return (magnitude) => grouped(displayValue(magnitude, type));
  const count = precision ?? DEFAULT_PRECISION;
  return (magnitude) => {
    const isQuick = conversion === "f" && type.kind === "float" && suitsToFixed(magnitude as number, count);
    if (isQuick) return grouped((magnitude as number).toFixed(count));
    const exact = digitsOf(magnitude, type);
    if (conversion === "f") return grouped(fixed(exact, count));
    if (conversion === "e") return scientific(exact, count);
    const text = general(exact, Math.max(1, count));
    return grouped(showsBase || !text.includes(".") ? text : text.replace(/\.?0*(?=e|$)/, ""));
  };
}

/** `toFixed` is exact, but it has its limits, and rounds a tie up. */
function suitsToFixed(magnitude: number, places: number): boolean {
  const isTie = magnitude * 2 ** (places + 1) % 2 === 1;
  return magnitude < 1e21 && places <= 100 && !isTie;
}

function digitsOf(magnitude: Exact, type: DataType): Digits {
  if (type.kind !== "float") return { digits: BigInt(magnitude), scale: type.kind === "decimal" ? type.scale : 0 };
  // A half is five tenths, so each doubling that makes the float whole is one decimal place.
  let [whole, scale] = [magnitude as number, 0];
  for (; !Number.isInteger(whole); scale++) whole *= 2;
  return { digits: BigInt(whole) * 5n ** BigInt(scale), scale };
}

/** The digits at another scale. A tie goes to the even neighbour. */
function rescaled({ digits, scale }: Digits, places: number): bigint {
  if (places >= scale) return digits * 10n ** BigInt(places - scale);
  const divisor = 10n ** BigInt(scale - places);
  const [quotient, twiceRest] = [digits / divisor, 2n * (digits % divisor)];
  return twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

function fixed(number: Digits, places: number): string {
  const text = String(rescaled(number, places)).padStart(places + 1, "0");
  return places === 0 ? text : `${text.slice(0, -places)}.${text.slice(-places)}`;
}

/** The power of ten of the first digit, once the number is rounded to `places` more digits. */
function exponentOf(number: Digits, places: number): number {
  if (number.digits === 0n) return 0;
  const exponent = String(number.digits).length - 1 - number.scale;
  return String(rescaled(number, places - exponent)).length > places + 1 ? exponent + 1 : exponent;
}

function scientific(number: Digits, places: number): string {
  const exponent = exponentOf(number, places);
  const mantissa = fixed({ digits: number.digits, scale: number.scale + exponent }, places);
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function general(number: Digits, significant: number): string {
  const exponent = exponentOf(number, significant - 1);
  const isPlain = exponent >= -4 && exponent < significant;
  return isPlain ? fixed(number, significant - 1 - exponent) : scientific(number, significant - 1);
}
