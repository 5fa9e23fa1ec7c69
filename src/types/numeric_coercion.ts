import { type DataType, decimalType, type TypeOf } from "./data_type.ts";
import { MAX_PRECISION } from "./decimal.ts";

/** An integer, float or decimal type. */
export type NumericType = TypeOf<"int" | "float" | "decimal">;

type DecimalBits = TypeOf<"decimal">["bits"];

const INTEGER_DIGITS = { 8: 3, 16: 5, 32: 10, 64: 20 } as const;
const FLOAT_PRECISION_AND_SCALE = { 16: [6, 3], 32: [14, 7], 64: [30, 15] } as const;
const DECIMAL_WIDTHS: readonly DecimalBits[] = [32, 64, 128, 256];

export function isNumericType(type: DataType): type is NumericType {
  return type.kind === "int" || type.kind === "float" || type.kind === "decimal";
}

/** The type in which two numbers are compared or listed together. A decimal wins over a float. */
export function commonNumericType(a: NumericType, b: NumericType): NumericType {
  if (a.kind === "decimal" || b.kind === "decimal") return widerDecimal(...asDecimals(a, b));
  if (a.kind === "float") return b.kind === "float" && b.bits > a.bits ? b : a;
  if (b.kind === "float") return b;
  if (a.signed === b.signed) return a.bits >= b.bits ? a : b;
  const [signed, unsigned] = a.signed ? [a, b] : [b, a];
  if (unsigned.bits === 64) return decimalType(INTEGER_DIGITS[64], 0);
  return signed.bits > unsigned.bits ? signed : { ...signed, bits: 2 * unsigned.bits as 16 | 32 | 64 };
}

/** Two numeric types, of which at least one is a decimal, as decimals of one width. */
export function asDecimals(a: NumericType, b: NumericType): [TypeOf<"decimal">, TypeOf<"decimal">] {
  const [left, right] = [asDecimal(a), asDecimal(b)];
  const bits = left.bits > right.bits ? left.bits : right.bits;
  return [{ ...left, bits }, { ...right, bits }];
}

/** The narrowest decimal that stands for a numeric type. */
function asDecimal(type: NumericType): TypeOf<"decimal"> {
  if (type.kind === "decimal") return type;
  const [precision, scale] = type.kind === "int"
    ? [INTEGER_DIGITS[type.bits], 0]
    : FLOAT_PRECISION_AND_SCALE[type.bits];
  return decimalType(precision, scale, DECIMAL_WIDTHS.find((bits) => MAX_PRECISION[bits] >= precision));
}

function widerDecimal(a: TypeOf<"decimal">, b: TypeOf<"decimal">): TypeOf<"decimal"> {
  const scale = Math.max(a.scale, b.scale);
  const wholeDigits = Math.max(a.precision - a.scale, b.precision - b.scale);
  return decimalType(Math.min(wholeDigits + scale, MAX_PRECISION[a.bits]), scale, a.bits);
}
