// Decimals are held as their unscaled digits: 12.30 at scale 2 is 1230.
import { QuernError } from "../common/errors.ts";
import { decimalType, type TypeOf } from "./data_type.ts";
import { negateExact, powerOfTen } from "./exact_math.ts";
import { type Exact, exact } from "./value.ts";

/** The most digits that a decimal of each width holds. */
export const MAX_PRECISION: Readonly<Record<TypeOf<"decimal">["bits"], number>> = { 32: 9, 64: 18, 128: 38, 256: 76 };

const MIN_SCALE = -128;

/** As `decimalType`, for a precision and a scale that come from a user. */
export function checkedDecimalType(
  precision: number,
  scale: number,
  bits?: TypeOf<"decimal">["bits"],
): TypeOf<"decimal"> {
  const type = decimalType(precision, scale, bits);
  const most = MAX_PRECISION[type.bits];
  if (precision < 1 || precision > most) {
    throw new QuernError("plan", `The precision of a Decimal${type.bits} must be from 1 to ${most}, not ${precision}`);
  }
  if (scale < MIN_SCALE || scale > precision) {
    throw new QuernError("plan", `The scale of a decimal must be from ${MIN_SCALE} to its precision, not ${scale}`);
  }
  return type;
}

/** Plain decimal text with `scale` places. */
export function formatDecimal(unscaled: Exact, scale: number): string {
  if (scale <= 0) return unscaled === 0 ? "0" : String(unscaled) + "0".repeat(-scale);
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/**
 * The digits of text such as `-1.25` or `3e2` at `scale`, with halves rounded away from zero. Undefined if it is no
 * number, or has more digits than any decimal holds.
 */
export function parseDecimal(text: string, scale: number): Exact | undefined {
  const parts = DECIMAL_TEXT.exec(text);
  if (parts === null) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = parts;
  if (whole === "" && fraction === "") return undefined;
  const digits = (whole + fraction).replace(/^0+/, "");
  const kept = digits.length - fraction.length + Number(exponent) + scale;
  if (digits === "" || kept < 0) return 0;
  if (kept > MAX_PRECISION[256]) return undefined;
  const truncated = digits.slice(0, kept).padEnd(kept, "0");
  const carry = kept < digits.length && digits[kept] >= "5" ? 1 : 0;
  const size = kept <= 15 ? Number(truncated) + carry : exact(BigInt(truncated) + BigInt(carry));
  return sign === "-" ? negateExact(size) : size;
}

/** The type that holds text such as `-1.250` or `3e2` with all its places, if it is a number and some type does. */
export function typeOfDigits(text: string): TypeOf<"decimal"> | undefined {
  const parts = DECIMAL_TEXT.exec(text);
  if (parts === null) return undefined;
  const [, , whole, fraction = "", exponent = "0"] = parts;
  const places = fraction.length - Number(exponent);
  const scale = Math.max(0, places);
  const precision = Math.max(1, scale, (whole + fraction).replace(/^0+/, "").length - places + scale);
  return precision <= MAX_PRECISION[256] ? decimalType(precision, scale) : undefined;
}

/** The double that is nearest to ten to the power of `scale`. `10 ** scale` may be a digit off. */
export function scaleFactor(scale: number): number {
  return scale >= 0 ? Number(powerOfTen(scale)) : Number(`1e${scale}`);
}
