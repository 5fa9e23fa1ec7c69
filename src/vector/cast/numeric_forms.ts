// The casts that are plain arithmetic on doubles, for the expression compiler to fuse.
import { type DataType, isExact, valueType } from "../../types/data_type.ts";
import { scaleFactor } from "../../types/decimal.ts";
import { dividesExactly } from "../../types/decimal_float.ts";
import { limitsOf } from "../checked_exact.ts";
import type { NumericForm } from "../numeric_form.ts";
import { type Rescaling, rescalingOf, scaleOf } from "./rescaling.ts";

const SAME: NumericForm = { apply: (value) => value, primitive: "a" };
const isNotZero = (value: number): number => +(value !== 0);
const toFloat32 = (value: number): number => Math.fround(value);
const divided = (value: number, factor: number): number => value / factor;
const dividedToFloat32 = (value: number, factor: number): number => Math.fround(value / factor);

/** Each `Rescaling` on safe integers. */
export const RESCALE_DOUBLE: Readonly<Record<Rescaling["operation"], (value: number, factor: number) => number>> = {
  multiply: (value, factor) => value * factor,
  truncate: (value, factor) => Math.trunc(value / factor) + 0,
  floor: (value, factor) => Math.floor(value / factor),
  round: (value, factor) => {
    const quotient = Math.trunc(value / factor);
    return quotient + Math.trunc(2 * (value - quotient * factor) / factor) + 0;
  },
};

/** The cast as a numeric form. A float cast to an exact type has none, since floats have no bound. */
export function numericCast(source: DataType, target: DataType): NumericForm | undefined {
  const [from, to] = [valueType(source), valueType(target)];
  if (from.kind === "boolean") {
    return to.kind === "int" || to.kind === "float" ? { ...SAME, bound: () => 1 } : undefined;
  }
  if (from.kind !== "float" && !isExact(from)) return undefined;
  if (to.kind === "boolean") return { apply: isNotZero };
  if (to.kind === "float") return to.bits === 16 ? undefined : floatForm(scaleOf(from), to.bits);
  const rescaling = rescalingOf(from, to);
  if (rescaling === undefined || (limitsOf(to).min === 0 && limitsOf(from).min !== 0)) return undefined;
  const { operation, factor } = rescaling;
  if (typeof factor !== "number") return undefined;
  // The compiler takes a time for any 64-bit count, so the bound has to keep it within the day.
  const greatest = limitsOf(to).safeMax;
  const bound = (size: number): number => {
    const result = operation === "multiply" ? size * factor : Math.ceil(size / factor);
    return result <= greatest ? result : Infinity;
  };
  return factor === 1 ? { ...SAME, bound } : { apply: RESCALE_DOUBLE[operation], constants: [factor], bound };
}

function floatForm(scale: number, bits: 32 | 64): NumericForm | undefined {
  if (!dividesExactly(scale, bits)) return undefined;
  if (scale === 0) return bits === 64 ? SAME : { apply: toFloat32 };
  const constants = [scaleFactor(scale)];
  return bits === 64 ? { apply: divided, primitive: "a / b", constants } : { apply: dividedToFloat32, constants };
}
