// Doubles and wide integers as text.
import { formatFloat } from "../../types/float.ts";
import { DIGIT_SPILL, MINUS, POINT, writeDigits, writeScaled, ZERO } from "../../vector/cast/digits.ts";
import { viewOf, writeUtf8 } from "../../vector/utf8.ts";
import type { NumberVector, WideVector } from "../../vector/vector.ts";
import { type Cells, slotsFor } from "../row_parts.ts";

/** Enough for `-0.000012345678901234567`, and for any with an exponent. */
const DOUBLE_WIDTH = 28;

/** A double with at most 15 digits is the nearest to just one such decimal, which is then its shortest form. */
const MAX_SHORT_DIGITS = 1e15;
const MAX_SHORT_SCALE = 4;

export function doubleCells({ values, length }: NumberVector, mark: number): Cells {
  const { data, starts, ends } = slotsFor(length, DOUBLE_WIDTH);
  const view = viewOf(data);
  for (let row = 0; row < length; row++) {
    const end = ends[row] = (row + 1) * DOUBLE_WIDTH;
    starts[row] = writeShortDouble(view, end, values[row], mark);
    if (starts[row] < end) continue;
    const text = formatFloat(values[row]);
    starts[row] = end - text.length;
    writeUtf8(mark === POINT ? text : text.replace(".", String.fromCharCode(mark)), data, starts[row]);
  }
  return { data, starts, ends };
}

/** As `writeScaled`, but it writes nothing unless the value has few digits. */
function writeShortDouble(view: DataView, end: number, value: number, mark: number): number {
  if (Object.is(value, -0)) return end;
  for (let scale = 1, unit = 10; scale <= MAX_SHORT_SCALE; scale++, unit *= 10) {
    const digits = Math.floor(value * unit + 0.5);
    if (digits / unit !== value) continue;
    return Math.abs(digits) < MAX_SHORT_DIGITS ? writeScaled(view, end, digits, scale, unit, mark) : end;
  }
  return end;
}

const WORD = 2 ** 32;
const DIGITS_PER_WORD = 10;

/** A remainder and the word after it stay below 2^53 when dividing by this power of ten. */
const GROUP_DIGITS = 6;
const GROUP = 10 ** GROUP_DIGITS;

export function wideCells({ values, words, length }: WideVector, scale: number, mark: number): Cells {
  const width = Math.max(DIGITS_PER_WORD * words, scale + 1) + "-.".length + DIGIT_SPILL;
  const { data, starts, ends } = slotsFor(length, width);
  const view = viewOf(data);
  const magnitude = new Float64Array(words);
  for (let row = 0; row < length; row++) {
    const sign = values[(row + 1) * words - 1] >> 31;
    for (let word = 0; word < words; word++) magnitude[word] = (values[row * words + word] ^ sign) >>> 0;
    magnitude[0] -= sign;
    const end = ends[row] = (row + 1) * width;
    let start = writeMagnitude(view, end, magnitude);
    if (scale > 0) {
      while (end - start <= scale) data[--start] = ZERO;
      for (let at = --start; at < end - scale - 1; at++) data[at] = data[at + 1];
      data[end - scale - 1] = mark;
    }
    if (sign < 0) data[--start] = MINUS;
    starts[row] = start;
  }
  return { data, starts, ends };
}

/** As `writeDigits`, by long division of little-endian words, which it uses up. The lowest may be 2^32 itself. */
function writeMagnitude(view: DataView, end: number, words: Float64Array): number {
  for (let top = words.length - 1;;) {
    while (top > 1 && words[top] === 0) top--;
    if (top === 1 && words[1] < 2 ** 20) return writeDigits(view, end, words[1] * WORD + words[0], 1);
    let rest = 0;
    for (let word = top; word >= 0; word--) {
      const dividend = rest * WORD + words[word];
      words[word] = Math.floor(dividend / GROUP);
      rest = dividend - words[word] * GROUP;
    }
    end = writeDigits(view, end, rest, GROUP_DIGITS);
  }
}
