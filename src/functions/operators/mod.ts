import type { SqlFunction } from "../function.ts";
import { ARITHMETIC_OPERATORS } from "./arithmetic.ts";
import { BITWISE_OPERATORS } from "./bitwise.ts";
import { COMPARISON_OPERATORS } from "./comparison.ts";
import { concatenation } from "./concatenation.ts";
import { UNARY_OPERATORS } from "./unary.ts";

export const OPERATORS: readonly SqlFunction[] = [
  ...ARITHMETIC_OPERATORS,
  ...COMPARISON_OPERATORS,
  ...BITWISE_OPERATORS,
  concatenation,
  ...UNARY_OPERATORS,
];
