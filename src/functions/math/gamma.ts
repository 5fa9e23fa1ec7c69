// The gamma function, by Stirling's series.
import { QuernError } from "../../common/errors.ts";
import { Float64 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { DOUBLE } from "../type_classes.ts";

/** From here on, the series below is exact to the last bit. */
const LARGE = 15;
/** Beyond this, the function overflows. */
const LARGEST = 172;
const SERIES = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360_360];

export const gamma: ScalarFunction = defineScalar({
  name: "gamma",
  signature: { args: { x: DOUBLE }, returns: Float64 },
  doc: "The gamma function, which for a whole number is the factorial of the one before.",
  examples: [{ sql: "gamma(5)", result: "24.0" }],
  call: (x: number) => gammaOf(nonZero("gamma", x)),
});

export const lgamma: ScalarFunction = defineScalar({
  name: "lgamma",
  signature: { args: { x: DOUBLE }, returns: Float64 },
  doc: "The natural logarithm of the magnitude of `gamma`.",
  examples: [{ sql: "round(lgamma(1000), 2)", result: "5905.22" }],
  call: (x: number) => logGammaOf(nonZero("lgamma", x)),
});

function nonZero(name: string, x: number): number {
  if (x === 0) throw new QuernError("execution", `${name} of zero is undefined`);
  return x;
}

function gammaOf(x: number): number {
  if (x < 0) return Number.isInteger(x) ? NaN : Math.PI / (Math.sin(Math.PI * (x % 2)) * gammaOf(1 - x));
  if (x >= LARGEST) return Infinity;
  if (Number.isInteger(x)) return x === 1 ? 1 : (x - 1) * gammaOf(x - 1);
  if (x < LARGE) return gammaOf(x + 1) / x;
  // The power is taken in halves, or it would overflow before the result does.
  const root = x ** (x / 2 - 0.25);
  return Math.sqrt(2 * Math.PI) * (root / Math.exp(x)) * root * Math.exp(correction(x));
}

function logGammaOf(x: number): number {
  if (Math.abs(x) === Infinity || (x < 0 && Number.isInteger(x))) return Infinity;
  if (x < 0) return Math.log(Math.PI / Math.abs(Math.sin(Math.PI * (x % 2)))) - logGammaOf(1 - x);
  if (x < LARGE) return Math.log(gammaOf(x));
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + correction(x);
}

function correction(x: number): number {
  return SERIES.reduceRight((sum, coefficient) => sum / (x * x) + coefficient) / x;
}
