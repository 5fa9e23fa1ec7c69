// The commonest patterns, which have only digits and punctuation, written and read as bytes.
import * as calendar from "../../../types/calendar.ts";
import { Utf8 } from "../../../types/data_type.ts";
import { FIELD_WIDTHS, patternItems } from "../../../types/date_pattern.ts";
import { momentOf, NANOS_PER_SECOND, type TickedType } from "../../../types/moment.ts";
import type { Exact } from "../../../types/value.ts";
import { scratch } from "../../../vector/allocator.ts";
import { joinMoments, localMoments } from "../../../vector/moments.ts";
import { decodeUtf8, encodeUtf8 } from "../../../vector/utf8.ts";
import { packedBytesVector, type Vector } from "../../../vector/vector.ts";
import type { Kernel } from "../../function.ts";
import { bytesOf, isNullAt } from "../../operands.ts";
import { inChrono } from "./strftime_patterns.ts";

/** The fields by their specifiers, in the order in which they are numbered. */
const FIELDS = ["Y", "m", "d", "H", "M", "S"];
const [YEAR, MONTH, DAY, HOUR, MINUTE, SECOND] = FIELDS.keys();
const LITERAL = -1;
const ZERO = 0x30;

/** For each byte of a text, the field that it is a digit of, and else the byte itself. */
interface Layout {
  readonly fields: Int8Array;
  readonly bytes: Uint8Array;
}

function layoutOf(pattern: string): Layout | undefined {
  const items = patternItems(inChrono(pattern));
  if (items === undefined) return undefined;
  const fields: number[] = [];
  const bytes: number[] = [];
  for (const item of items) {
    const field = item.kind === "literal" ? LITERAL : FIELDS.indexOf(item.specifier);
    if (item.kind === "field" && (field < 0 || item.padding !== undefined || fields.includes(field))) return undefined;
    for (
      const byte of item.kind === "literal" ? encodeUtf8(item.text) : new Uint8Array(FIELD_WIDTHS.get(item.specifier)!)
    ) {
      fields.push(field);
      bytes.push(byte);
    }
  }
  return { fields: Int8Array.from(fields), bytes: Uint8Array.from(bytes) };
}

/** Writes by such a pattern. The kernel declines a batch with a year that does not have four digits. */
export function digitWriter(
  pattern: string,
  type: TickedType,
): ((args: readonly Vector[]) => Vector | undefined) | undefined {
  const layout = layoutOf(pattern);
  if (layout === undefined) return undefined;
  const { fields, bytes } = layout;
  const parts = new Int32Array(FIELDS.length);
  return ([values]) => {
    const { days, nanos, nulls } = localMoments(values, type);
    const data = scratch.uint8(days.length * bytes.length);
    const offsets = scratch.int32(days.length + 1);
    let end = offsets[0] = 0;
    for (let row = 0; row < days.length; offsets[++row] = end) {
      if (isNullAt(nulls, row)) continue;
      const year = calendar.yearOf(days[row]);
      if (year < 0 || year > 9999) return undefined;
      const seconds = Math.floor(nanos[row] / NANOS_PER_SECOND);
      parts[YEAR] = year;
      parts[MONTH] = calendar.monthOf(days[row]);
      parts[DAY] = calendar.dayOfMonth(days[row]);
      parts[HOUR] = seconds / 3600;
      parts[MINUTE] = seconds / 60 % 60;
      parts[SECOND] = seconds % 60;
      for (let at = bytes.length - 1; at >= 0; at--) {
        const field = fields[at];
        data[end + at] = field === LITERAL ? bytes[at] : ZERO + parts[field] % 10;
        if (field !== LITERAL) parts[field] /= 10;
      }
      end += bytes.length;
    }
    return packedBytesVector(Utf8, data, offsets, nulls);
  };
}

/** Reads by such a pattern, if it has a whole date. A text that does not plainly fit is left to `readOther`. */
export function digitReader(
  pattern: string,
  type: TickedType,
  readOther: (text: string) => Exact | null,
): Kernel | undefined {
  const layout = layoutOf(pattern);
  if (layout === undefined || ![YEAR, MONTH, DAY].every((field) => layout.fields.includes(field))) return undefined;
  const parts = new Int32Array(FIELDS.length);
  return ([texts], length) => {
    const { data, starts, ends, nulls } = bytesOf(texts);
    const [days, nanos] = [scratch.float64(length).fill(0), scratch.float64(length).fill(0)];
    for (let row = 0; row < length; row++) {
      if (isNullAt(nulls, row)) continue;
      const fits = readParts(data, starts[row], ends[row], layout, parts);
      const day = fits ? calendar.checkedDaysFromCivil(parts[YEAR], parts[MONTH], parts[DAY]) : undefined;
      if (day !== undefined) {
        days[row] = day;
        nanos[row] = (parts[HOUR] * 3600 + parts[MINUTE] * 60 + parts[SECOND]) * NANOS_PER_SECOND;
        continue;
      }
      const ticks = readOther(decodeUtf8(data, starts[row], ends[row]));
      // `joinMoments` makes a NULL of a day that is NaN.
      ({ days: days[row], nanos: nanos[row] } = ticks === null ? { days: NaN, nanos: 0 } : momentOf(ticks, type));
    }
    return joinMoments({ days, nanos, nulls }, type, () => {});
  };
}

function readParts(
  data: Uint8Array,
  start: number,
  end: number,
  { fields, bytes }: Layout,
  parts: Int32Array,
): boolean {
  if (end - start !== bytes.length) return false;
  for (let field = 0; field < parts.length; field++) parts[field] = 0;
  for (let at = 0; at < bytes.length; at++) {
    const digit = data[start + at] - ZERO;
    if (fields[at] === LITERAL ? data[start + at] !== bytes[at] : digit < 0 || digit > 9) return false;
    if (fields[at] !== LITERAL) parts[fields[at]] = 10 * parts[fields[at]] + digit;
  }
  return parts[HOUR] < 24 && parts[MINUTE] < 60 && parts[SECOND] < 60;
}
