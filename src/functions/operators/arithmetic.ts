import { valueType } from "../../types/data_type.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { defineScalar } from "../define_scalar.ts";
import type { CallSite, Documented, Kernel, ScalarFunction } from "../function.ts";
import { type ArithmeticSymbol, resolveArithmetic } from "./arithmetic_types.ts";
import { exactForm, exactKernel } from "./exact_arithmetic.ts";
import { floatForm, floatKernel } from "./float_arithmetic.ts";
import { intervalForm, intervalKernel } from "./interval_arithmetic.ts";
import { operatorSignature } from "./operator_signature.ts";

const NUMBERS = "Numeric, Numeric";
const SCALING = "Interval | Duration, Numeric";
const SHIFTS = [
  "Date | Timestamp, Interval | Duration",
  "Date, Integer | Time",
  "Interval | Duration | Time, Interval | Duration | Time",
];

function defineArithmetic(
  symbol: ArithmeticSymbol,
  forms: readonly string[],
  doc: Omit<Documented, "name">,
): ScalarFunction {
  const hasInterval = (site: CallSite): boolean => site.args.some((arg) => valueType(arg.type).kind === "interval");
  return defineScalar({
    name: symbol,
    ...doc,
    signature: operatorSignature(symbol, 2, forms, ([left, right]) => resolveArithmetic(symbol, left.type, right.type)),
    numeric(site): NumericForm | undefined {
      if (site.returns.kind === "float") return floatForm(symbol, site.returns);
      return hasInterval(site) ? intervalForm(symbol, site) : exactForm(symbol, site);
    },
    kernel(site): Kernel {
      if (site.returns.kind === "float") return floatKernel(symbol, site.returns);
      return hasInterval(site) ? intervalKernel(symbol, site) : exactKernel(symbol, site);
    },
  });
}

export const ARITHMETIC_OPERATORS: readonly ScalarFunction[] = [
  defineArithmetic("+", [NUMBERS, ...SHIFTS], {
    doc: "Adds numbers, or moves a date or timestamp forward. An integer added to a date counts days.",
    examples: [
      { sql: "40 + 2", result: "42" },
      { sql: "DATE '2024-01-31' + INTERVAL '1 month'", result: "2024-02-29" },
    ],
  }),
  defineArithmetic("-", [NUMBERS, "Date | Timestamp, Date | Timestamp", ...SHIFTS], {
    doc: "Subtracts numbers, moves a date or timestamp back, or gives the time between two: days, for dates.",
    examples: [
      { sql: "2.50::DECIMAL(3, 2) - 1", result: "1.50" },
      { sql: "DATE '2024-03-01' - DATE '2024-02-01'", result: "29" },
    ],
  }),
  defineArithmetic("*", [NUMBERS, SCALING], {
    doc:
      "Multiplies numbers, or an interval and a number. The scale of a product of decimals is the sum of their scales.",
    examples: [{ sql: "1.5::DECIMAL(2, 1) * 1.5::DECIMAL(2, 1)", result: "2.25" }, {
      sql: "INTERVAL '1 day' * 1.5",
      result: "1 days 12 hours",
    }],
  }),
  defineArithmetic("/", [NUMBERS, SCALING], {
    doc:
      "Divides numbers, or an interval by a number. Integers and decimals round toward zero, and dividing one by zero is an error.",
    examples: [{ sql: "7 / 2", result: "3" }, { sql: "7 / 2.0", result: "3.5" }],
  }),
  defineArithmetic("%", [NUMBERS], {
    doc: "Gives the remainder of a division, with the sign of the dividend.",
    examples: [{ sql: "-7 % 3", result: "-1" }],
  }),
];
