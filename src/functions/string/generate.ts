// Strings from numbers.
import { QuernError } from "../../common/errors.ts";
import { Utf8 } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { BIGINT, DOUBLE, INTEGER } from "../type_classes.ts";

export const chr: ScalarFunction = defineScalar({
  name: "chr",
  signature: { args: { expression: BIGINT }, returns: Utf8 },
  doc: "The character with a Unicode code point.",
  examples: [{ sql: "chr(233)", result: "é" }],
  call: characterOf,
});

export function characterOf(codePoint: Exact): string {
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  if (codePoint < 0 || codePoint > 0x10ffff || isSurrogate) {
    throw new QuernError("execution", `chr needs the code point of a character, and ${codePoint} is none`);
  }
  return String.fromCodePoint(Number(codePoint));
}

export const toHex: ScalarFunction = defineScalar({
  name: "to_hex",
  signature: { args: { int: INTEGER }, returns: Utf8 },
  doc: "An integer in hexadecimal. A negative one is shown in 64-bit two's complement.",
  examples: [{ sql: "to_hex(255)", result: "ff" }],
  call: (value: Exact) => (value < 0 ? BigInt.asUintN(64, BigInt(value)) : value).toString(16),
});

/** The blocks of one to seven eighths of a character. */
const EIGHTHS = "▏▎▍▌▋▊▉";
const MAX_BAR_WIDTH = 1000;

export const bar: ScalarFunction = defineScalar({
  name: "bar",
  signature: { args: { x: DOUBLE, min: DOUBLE, max: DOUBLE, width: DOUBLE }, optional: 1, returns: Utf8 },
  doc: "A bar that is empty at `min` and full at `max`, padded with spaces to `width` characters, by default 80.",
  examples: [{ sql: "rtrim(bar(5, 0, 8, 4))", result: "██▌" }],
  call(x: number, min: number, max: number, width: number = 80) {
    if (!(width >= 1 && width <= MAX_BAR_WIDTH)) {
      throw new QuernError("execution", `The width of a bar must be from 1 to ${MAX_BAR_WIDTH}, not ${width}`);
    }
    const filled = x > min ? (x >= max ? width : width * (x - min) / (max - min)) : 0;
    const eighths = Math.floor(8 * filled);
    return ("█".repeat(eighths / 8) + (EIGHTHS[eighths % 8 - 1] ?? "")).padEnd(width);
  },
});
