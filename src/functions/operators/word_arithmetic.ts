import type { DataType } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { type ExactVector, limitsOf } from "../../vector/checked_exact.ts";
import { type Nulls, type Vector, wideVector } from "../../vector/vector.ts";
import { exactVector, narrow, wordsFor } from "../../vector/wide.ts";
import {
  addWords,
  callsForWords,
  divideWords,
  isWide,
  MAX_WORD_DIVISOR,
  multiplyWords,
  scaledWordsOf,
  sizeOf,
  wordsOf,
} from "../../vector/wide_math.ts";
import type { ArithmeticSymbol } from "./arithmetic_types.ts";

/**
 * Computes on words, with each operand first multiplied by its factor. Undefined where doubles will do, where a row
 * might overflow, and for most divisions.
 */
export function wordArithmetic(
  symbol: ArithmeticSymbol,
  operands: readonly Vector[],
  factors: readonly Exact[],
  type: DataType,
  nulls: Nulls,
): ExactVector | undefined {
  if (symbol === "/" || symbol === "%") return wordDivision(symbol, operands, type, nulls);
  if (symbol === "-" && limitsOf(type).min === 0) return undefined;
  const [aSize, bSize] = operands.map((operand, i) => sizeOf(operand) * Number(factors[i]));
  if (!callsForWords(symbol === "*" ? aSize * bSize : aSize + bSize, type)) return undefined;
  const words = wordsFor(type);
  const [a, b] = operands.map((operand, i) => scaledWordsOf(operand, factors[i], words));
  const results = symbol === "*" ? multiplyWords(a, b, words) : addWords(a, b, words, symbol === "+" ? 1 : -1);
  return narrow(wideVector(type, words, results, nulls));
}

/** A wide Int64, such as a hashed id, by a small constant. */
function wordDivision(
  symbol: "/" | "%",
  [dividends, divisors]: readonly Vector[],
  type: DataType,
  nulls: Nulls,
): ExactVector | undefined {
  if (type.kind !== "int" || !type.signed || !isWide(dividends) || divisors.kind !== "constant") return undefined;
  const divisor = divisors.value;
  if (typeof divisor !== "number" || divisor < 1 || divisor > MAX_WORD_DIVISOR) return undefined;
  const { quotients, remainders } = divideWords(wordsOf(dividends, 2), divisor);
  return symbol === "/" ? narrow(wideVector(type, 2, quotients, nulls)) : exactVector(type, remainders, nulls);
}
