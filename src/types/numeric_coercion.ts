import { type DataType, decimalType, Float64, type TypeOf } from "./data_type.ts";
import { MAX_PRECISION } from "./decimal.ts";

/** An integer, float or decimal type. */
export type NumericType = TypeOf<"int" | "float" | "decimal">;

/** An integer or decimal type. */
type ExactNumber = TypeOf<"int" | "decimal">;

type DecimalBits = TypeOf<"decimal">["bits"];

const INTEGER_DIGITS = { 8: 3, 16: 5, 32: 10, 64: 20 } as const;
const DECIMAL_WIDTHS: readonly DecimalBits[] = [32, 64, 128, 256];

export function isNumericType(type: DataType): type is NumericType {
  return type.kind === "int" || type.kind === "float" || type.kind === "decimal";
}

/** The type in which two numbers are compared or listed together. A float wins over any other. */
export function commonNumericType(a: NumericType, b: NumericType): NumericType {
  if (a.kind === "float") return b.kind === "float" && b.bits > a.bits ? b : a;
  if (b.kind === "float") return b;
  if (a.kind === "decimal" || b.kind === "decimal") return widerDecimal(...asDecimals(a, b));
  if (a.signed === b.signed) return a.bits >= b.bits ? a : b;
  const [signed, unsigned] = a.signed ? [a, b] : [b, a];
  if (unsigned.bits === 64) return decimalType(INTEGER_DIGITS[64], 0);
  return signed.bits > unsigned.bits ? signed : { ...signed, bits: 2 * unsigned.bits as 16 | 32 | 64 };
}

/** Two types as decimals of one width. */
export function asDecimals(a: ExactNumber, b: ExactNumber): [TypeOf<"decimal">, TypeOf<"decimal">] {
  const [left, right] = [asDecimal(a), asDecimal(b)];
  const bits = left.bits > right.bits ? left.bits : right.bits;
  return [{ ...left, bits }, { ...right, bits }];
}

/** The narrowest decimal that holds a type's values. */
function asDecimal(type: ExactNumber): TypeOf<"decimal"> {
  if (type.kind === "decimal") return type;
  const precision = INTEGER_DIGITS[type.bits];
  return decimalType(precision, 0, DECIMAL_WIDTHS.find((bits) => MAX_PRECISION[bits] >= precision));
}

function widerDecimal(a: TypeOf<"decimal">, b: TypeOf<"decimal">): NumericType {
  const scale = Math.max(a.scale, b.scale);
  const wholeDigits = Math.max(a.precision - a.scale, b.precision - b.scale);
  return resultDecimal(wholeDigits + scale, scale, [a, b]);
}

/**
 * The type of a result that needs these digits, from decimals of one width. Its precision is capped at that width's,
 * unless an operand stands for a float: then it takes a greater width, or is a float itself if none will do.
 */
export function resultDecimal(precision: number, scale: number, operands: readonly TypeOf<"decimal">[]): NumericType {
  const { bits } = operands[0];
  if (!operands.some(standsForFloat)) return decimalType(Math.min(precision, MAX_PRECISION[bits]), scale, bits);
  const width = DECIMAL_WIDTHS.find((width) => width >= bits && MAX_PRECISION[width] >= precision);
  return width === undefined ? Float64 : { ...decimalType(precision, scale, width), standsForFloat: true };
}

/** Whether the type is a decimal that comes from a fractional literal. It is divided as a float, to lose no digits. */
export function standsForFloat(type: DataType): boolean {
  return type.kind === "decimal" && type.standsForFloat === true;
}
