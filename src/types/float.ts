// Floats of all three widths are held in doubles. These round them to their width and turn them to and from text.
import type { TypeOf } from "./data_type.ts";

type FloatBits = TypeOf<"float">["bits"];

const MAX_FLOAT16 = 65504;
const MIN_NORMAL_FLOAT32 = 2 ** -126;
/** Those whose product with a Float32 is exact in a double. */
const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

/** The nearest Float16, with ties to even. */
export function roundFloat16(value: number): number {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size)) return value;
  // Adding a number whose last place is a Float16's step makes the hardware do the rounding.
  const shifter = 2 ** (float16Exponent(size) - 10 + 52);
  const rounded = size + shifter - shifter;
  return Math.sign(value) * (rounded > MAX_FLOAT16 ? Infinity : rounded);
}

function float16Exponent(size: number): number {
  return 31 - Math.clz32(Math.max(1, Math.min(size, 2 ** 16) * 2 ** 14)) - 14;
}

/** The value of an IEEE 754 half-precision bit pattern. */
export function float16FromBits(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (0x400 + fraction) * 2 ** (exponent - 25));
}

/** The bit pattern of the nearest Float16. */
export function float16ToBits(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(roundFloat16(value));
  if (size === Infinity) return sign | 0x7c00;
  const exponent = float16Exponent(size);
  return sign | (((exponent + 14) << 10) + size * 2 ** (10 - exponent));
}

/** The nearest float of a width. */
export function roundFloat(value: number, bits: FloatBits): number {
  if (bits === 64) return value;
  return bits === 32 ? Math.fround(value) : roundFloat16(value);
}

const FLOAT_TEXT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const SPECIAL_TEXT = /^([+-]?)(?:(nan)|inf|infinity)$/i;

/** Reads decimal or scientific notation, `NaN`, `inf` or `infinity`. */
export function parseFloatText(text: string): number | undefined {
  if (FLOAT_TEXT.test(text)) return Number(text);
  const special = SPECIAL_TEXT.exec(text);
  if (special === null) return undefined;
  return special[2] === undefined ? Number(`${special[1]}Infinity`) : NaN;
}

/** The fewest digits that read back as the same float, in Arrow's spelling: `1.0`, `1e21`, `-inf`, `NaN`. */
export function formatFloat(value: number, bits: FloatBits = 64): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "inf");
  const shortest = bits === 64 ? value : shortestFloat32(value);
  const sign = Object.is(value, -0) ? "-" : "";
  if (bits === 16) return sign + String(shortest);
  const size = Math.abs(shortest);
  const plain = bits === 64 ? size >= 1e-5 && size < 1e16 : size >= 1e-6 && size < 1e13;
  if (!plain && size !== 0) return shortest.toExponential().replace("e+", "e");
  return Number.isInteger(shortest) ? `${sign}${shortest}.0` : String(shortest);
}

/** The double with the fewest digits that rounds to a Float32. */
export function shortestFloat32(value: number): number {
  const size = Math.abs(value);
  // Six digits come back from any Float32 but the tiniest, so fewer need no trial of their own.
  for (let digits = size < MIN_NORMAL_FLOAT32 ? 1 : 6; digits < 9; digits++) {
    const candidate = withDigits(size, digits);
    if (Math.fround(candidate) === size) return Math.sign(value) * candidate;
  }
  return Math.sign(value) * withDigits(size, 9);
}

/** A Float32 that is not negative, rounded to significant digits. Where arithmetic is exact, it saves making text. */
function withDigits(size: number, digits: number): number {
  if (size === 0) return 0;
  const places = digits - 1 - Math.floor(Math.log10(size));
  if (!(Math.abs(places) < POWERS_OF_TEN.length)) return Number(size.toPrecision(digits));
  const factor = POWERS_OF_TEN[Math.abs(places)];
  return places < 0 ? Math.round(size / factor) * factor : Math.round(size * factor) / factor;
}

/** The nearest whole number, and of two that are as near, the even one. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
