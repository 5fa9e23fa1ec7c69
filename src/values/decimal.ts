import { checkArity, checkArityOfMethods } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { formatDecimal, MAX_PRECISION, parseDecimal } from "../types/decimal.ts";

const DECIMAL_TEXT = /^[+-]?\d*(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/**
 * An exact decimal number, as rows hold it. Arithmetic belongs in the query.
 *
 * @example Keep every digit
 * ```ts
 * import assert from "node:assert/strict";
 * import { Decimal } from "quern";
 *
 * const price = new Decimal("12.30");
 * assert.deepEqual([price.unscaled, price.scale, price.toString()], [1230n, 2, "12.30"]);
 * ```
 */
export class Decimal {
  /** The digits without the point: 1230 for 12.30. */
  readonly unscaled: bigint;
  /** How many of the digits follow the point. */
  readonly scale: number;

  /**
   * Reads a decimal from text.
   *
   * @param text Digits such as `"12.30"`, whose places become the scale.
   */
  constructor(text: string);
  /**
   * Makes a decimal of its digits and its scale.
   *
   * @param unscaled The digits without the point.
   * @param scale How many of them follow the point.
   */
  constructor(unscaled: bigint, scale: number);
  constructor(value: string | bigint, scale?: number) {
    checkArity("new Decimal", arguments, typeof value === "string" ? 1 : 2);
    const places = typeof value === "string" ? placesIn(value) : scale;
    if (!Number.isInteger(places) || Math.abs(places!) > MAX_SCALE) throw notDecimal(value);
    const digits = typeof value === "string" ? parseDecimal(value, places!) : value;
    if (digits === undefined || (typeof value !== "string" && typeof value !== "bigint")) throw notDecimal(value);
    this.unscaled = BigInt(digits);
    this.scale = places!;
  }

  /**
   * Writes the number exactly.
   *
   * @returns Every digit, with `scale` places.
   */
  toString(): string {
    return formatDecimal(this.unscaled === 0n ? 0 : this.unscaled, this.scale);
  }

  /**
   * Gives `JSON.stringify` a string, since a JSON number would be rounded when it is parsed.
   *
   * @returns The text of `toString`.
   */
  toJSON(): string {
    return this.toString();
  }

  /**
   * Converts the number, which may round it.
   *
   * @returns The nearest double.
   */
  toNumber(): number {
    return Number(this.toString());
  }

  /** How `console.log` shows it. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Decimal(${this})`;
  }
}

checkArityOfMethods(Decimal.prototype, {});

/** No decimal type has a scale of greater magnitude. */
const MAX_SCALE = 128;

/** The digits that a decimal has before its point. */
export function wholeDigits({ unscaled, scale }: Decimal): number {
  return Math.max(0, String(unscaled < 0n ? -unscaled : unscaled).length - scale);
}

function placesIn(text: string): number | undefined {
  const parts = DECIMAL_TEXT.exec(text);
  return parts ? Math.max(0, (parts[1]?.length ?? 0) - Number(parts[2] ?? 0)) : undefined;
}

function notDecimal(value: unknown): QuernError {
  return new QuernError("config", `Cannot make a Decimal of "${String(value)}"`, {
    hint: `It takes text of up to ${MAX_PRECISION[256]} digits, or a bigint and a scale.`,
  });
}
