// Tests for NaN and zero, and random numbers.
import { Bool, Float64, Int64 } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { mix } from "../../vector/hash.ts";
import { numberVector } from "../../vector/vector.ts";
import { DATE_OR_TIMESTAMP } from "../datetime/arguments.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { doublesOf, nullsOfAny } from "../operands.ts";
import { NUMERIC } from "../type_classes.ts";
import { ANY_FLOAT, widestFloat } from "./floats.ts";

export const isnan: ScalarFunction = defineScalar({
  name: "isnan",
  signature: { args: { numeric_expression: NUMERIC }, returns: Bool },
  doc: "Whether a number is NaN.",
  examples: [{ sql: "isnan(asin(2))", result: "true" }],
  numeric: () => ({ apply: nanFlag }),
  call: Number.isNaN,
});

export const iszero: ScalarFunction = defineScalar({
  name: "iszero",
  signature: { args: { numeric_expression: NUMERIC }, returns: Bool },
  doc: "Whether a number is 0 or -0.",
  examples: [{ sql: "iszero(-0.0)", result: "true" }],
  numeric: () => ({ apply: zeroFlag }),
  call: (x: Exact) => x === 0,
});

function nanFlag(x: number): number {
  return Number(x !== x);
}

function zeroFlag(x: number): number {
  return Number(x === 0);
}

export const nanvl: ScalarFunction = defineScalar({
  name: "nanvl",
  signature: { args: { expression_x: ANY_FLOAT, expression_y: ANY_FLOAT }, returns: widestFloat },
  strict: false,
  doc: "The first number, or the second where the first is NaN.",
  examples: [{ sql: "nanvl(asin(2), 0)", result: "0.0" }],
  call: (x: number | null, fallback: number | null) => Number.isNaN(x) ? fallback : x,
});

export const random: ScalarFunction = defineScalar({
  name: "random",
  aliases: ["rand"],
  signature: { args: {}, returns: Float64 },
  volatility: "volatile",
  doc: "A random number from 0 up to 1, new for each row.",
  examples: [{ sql: "random() < 1", result: "true" }],
  kernel: () => (_, length) => {
    const values = scratch.float64(length);
    for (let row = 0; row < length; row++) values[row] = Math.random();
    return numberVector(Float64, values);
  },
});

export const seededRandom: ScalarFunction = defineScalar({
  name: "seeded_random",
  signature: { args: { seed: Int64, position: Int64 }, returns: Float64 },
  doc: "The number at `position` in a random sequence that `seed` fixes, from 0 up to 1. Samples with a seed use it.",
  examples: [{ sql: "seeded_random(7, 1) = seeded_random(7, 1)", result: "true" }],
  kernel: () => (args, length) => {
    const [seeds, positions] = args.map(doublesOf);
    const values = scratch.float64(length);
    for (let row = 0; row < length; row++) {
      values[row] = (stirred(stirred(WORD_RANGE - 1, seeds[row]), positions[row]) >>> 0) / WORD_RANGE;
    }
    return numberVector(Float64, values, nullsOfAny(args));
  },
});

const WORD_RANGE = 2 ** 32;

/** A hash of 32 bits, with both words of an integer mixed in. */
function stirred(hash: number, integer: number): number {
  return mix(mix(hash ^ Math.floor(integer / WORD_RANGE)) ^ integer);
}

const NUMBER_OR_DATE = [ANY_FLOAT, DATE_OR_TIMESTAMP].map((expression) => ({ args: { expression }, returns: Bool }));

export const isfinite: ScalarFunction = defineScalar({
  name: "isfinite",
  signature: NUMBER_OR_DATE,
  doc: "Whether a number is neither infinite nor NaN. Every date and timestamp is finite.",
  examples: [{ sql: "isfinite(1 / 0.0)", result: "false" }],
  numeric: () => ({ apply: finiteFlag }),
  call: (x: Exact) => Number.isFinite(Number(x)),
});

export const isinf: ScalarFunction = defineScalar({
  name: "isinf",
  signature: NUMBER_OR_DATE,
  doc: "Whether a number is infinite.",
  examples: [{ sql: "isinf(1 / 0.0)", result: "true" }],
  numeric: () => ({ apply: infiniteFlag }),
  call: (x: Exact) => x === Infinity || x === -Infinity,
});

function finiteFlag(x: number): number {
  return Number(Number.isFinite(x));
}

function infiniteFlag(x: number): number {
  return Number(Math.abs(x) === Infinity);
}
