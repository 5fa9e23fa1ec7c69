// Between decimals and floats. A decimal becomes the nearest float, and a float stands for the digits that it prints as.
import type { TypeOf } from "./data_type.ts";
import { parseDecimal, scaleFactor } from "./decimal.ts";
import { roundFloat, shortestFloat32 } from "./float.ts";
import type { Exact } from "./value.ts";

type FloatBits = TypeOf<"float">["bits"];

/** A double holds the powers of ten up to this one. */
export const MAX_EXACT_POWER = 22;
/** With more places, a quotient may round to a double that lies halfway between two narrower floats. */
const MAX_NARROW_SCALE = 12;

/** Whether dividing a safe integer by `scaleFactor(scale)`, and rounding to the width, gives the nearest float. */
export function dividesExactly(scale: number, bits: FloatBits): boolean {
  return scale >= 0 && scale <= (bits === 64 ? MAX_EXACT_POWER : MAX_NARROW_SCALE);
}

/** The nearest float of a width. */
export function decimalToFloat(unscaled: Exact, scale: number, bits: FloatBits): number {
  if (typeof unscaled === "number" && dividesExactly(scale, bits)) {
    return roundFloat(unscaled / scaleFactor(scale), bits);
  }
  const double = Number(`${unscaled}e${-scale}`);
  if (bits === 64) return double;
  const [below, above] = floatsAround(double, bits);
  if (below === above || double !== (below + above) / 2) return roundFloat(double, bits);
  // The double is a tie that the decimal need not be.
  const excess = signOfExcess(BigInt(unscaled), scale, double);
  if (excess === 0) return roundFloat(double, bits);
  return excess > 0 ? above : below;
}

/** What the doubles just below and just above this one round to. */
export function floatsAround(double: number, bits: FloatBits): [below: number, above: number] {
  const step = Math.abs(double) * Number.EPSILON;
  return [roundFloat(double - step, bits), roundFloat(double + step, bits)];
}

/** The sign of a decimal less a finite double. */
function signOfExcess(unscaled: bigint, scale: number, double: number): number {
  let doublings = 0n;
  for (; !Number.isInteger(double); doublings++) double *= 2;
  const left = (unscaled << doublings) * 10n ** BigInt(Math.max(0, -scale));
  const right = BigInt(double) * 10n ** BigInt(Math.max(0, scale));
  return Math.sign(Number(left - right));
}

/** The shortest digits of a float at `scale`, with halves rounded away from zero; undefined if no decimal holds it. */
export function floatToDecimal(value: number, bits: FloatBits, scale: number): Exact | undefined {
  return parseDecimal(String(bits === 32 ? shortestFloat32(value) : value), scale);
}
