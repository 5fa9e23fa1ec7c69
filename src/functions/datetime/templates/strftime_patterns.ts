// DuckDB's patterns. They are chrono's but for a few specifiers, and in reading they make up what a text leaves out.
import { QuernError } from "../../../common/errors.ts";
import { Date32, type TypeOf, Utf8 } from "../../../types/data_type.ts";
import { checkPatternLength } from "../../../types/date_pattern.ts";
import { epochSeconds, momentOf, type TickedType, ticksOf, zoneOf } from "../../../types/moment.ts";
import { patternFormatter } from "../../../types/strftime.ts";
import { momentFrom, numberReader, type Reader, readersOf, readFields } from "../../../types/strptime.ts";
import { formatOffset, fractionNanos } from "../../../types/temporal_text.ts";
import type { Exact } from "../../../types/value.ts";
import { scratch } from "../../../vector/allocator.ts";
import { isWithin, limitsOf } from "../../../vector/checked_exact.ts";
import { localMoments } from "../../../vector/moments.ts";
import { takeOrNull } from "../../../vector/take.ts";
import { vectorOf } from "../../../vector/values.ts";
import type { Kernel } from "../../function.ts";
import { isNullAt } from "../../operands.ts";

type Writer = (value: Exact) => string;

const IN_CHRONO: ReadonlyMap<string, string> = new Map(
  Object.entries({ "%c": "%F %T", "%x": "%F", "%g": "%3f", "%f": "%6f", "%n": "%9f" }),
);

const FRACTION_DIGITS: ReadonlyMap<string, number> = new Map(Object.entries({ "%g": 3, "%f": 6, "%n": 9 }));

const SPECIFIER = /(%[-_0]?(?:\.[369]?f|[369]f|:{1,3}z|.?))/s;
const OF_THE_DAY = /^%[-_0]?[%aAbBhCdeFDjmqUuVWwxyYG]$/;

/** How many days' texts a kernel remembers. */
const MAX_KNOWN_DAYS = 20_000;

/** Two-digit years from this on lie in the 1900s. */
const FIRST_YEAR_OF_1900S = 69;

/** The specifiers, and the text between them. */
function piecesOf(pattern: string): string[] {
  checkPatternLength(pattern);
  const pieces = pattern.split(SPECIFIER).filter((piece) => piece !== "");
  const unknown = pieces.find((piece) => readersOf(piece) === undefined);
  if (unknown === undefined) return pieces;
  throw new QuernError("execution", `The pattern '${pattern}' has the unknown specifier ${unknown}`);
}

/** The same pattern in chrono's syntax, which differs still in how it writes a zone. */
export function inChrono(pattern: string): string {
  return piecesOf(pattern).map((piece) => IN_CHRONO.get(piece) ?? piece).join("");
}

export function strftimeWriter(pattern: string, ticked: TickedType): Writer {
  const type = ticked as TypeOf<"date" | "timestamp">;
  const pieces = piecesOf(pattern);
  if (!pieces.includes("%z") && !pieces.includes("%Z")) return patternFormatter(inChrono(pattern), type);
  const writers = pieces.map((piece): Writer => {
    if (piece === "%Z") return () => type.kind === "date" ? "" : type.zone ?? (type.instant ? "UTC" : "");
    if (piece !== "%z") return patternFormatter(inChrono(piece), type);
    return (value) =>
      formatOffset(zoneOf(type)?.offsetAt(epochSeconds(momentOf(value, type))) ?? 0).replace(/:00$/, "");
  });
  return (value) => writers.map((write) => write(value)).join("");
}

/** For a pattern that reads only the date, a kernel that writes each day once. */
export function dayKernel(pattern: string, type: TickedType): Kernel | undefined {
  if (!piecesOf(pattern).every((piece) => !piece.startsWith("%") || OF_THE_DAY.test(piece))) return undefined;
  const write = strftimeWriter(pattern, Date32);
  const codeOfDay = new Map<number, number>();
  const codeOfText = new Map<string, number>();

  function addDay(day: number): number {
    const text = write(day);
    const code = codeOfText.get(text) ?? codeOfText.size;
    codeOfText.set(text, code);
    codeOfDay.set(day, code);
    return code;
  }

  return ([values], length) => {
    if (codeOfDay.size > MAX_KNOWN_DAYS || codeOfText.size > length) {
      codeOfDay.clear();
      codeOfText.clear();
    }
    const { days, nulls } = localMoments(values, type);
    const codes = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      codes[row] = isNullAt(nulls, row) ? -1 : codeOfDay.get(days[row]) ?? addDay(days[row]);
    }
    return takeOrNull(vectorOf(Utf8, [...codeOfText.keys()]), codes);
  };
}

/** Reads values of a type, or gives undefined for a text that does not fit. */
export function strptimeReader(pattern: string, type: TickedType): (text: string) => Exact | undefined {
  const readers = piecesOf(pattern.trim()).flatMap((piece): Reader[] => {
    const digits = FRACTION_DIGITS.get(piece);
    if (digits === undefined) return readersOf(IN_CHRONO.get(piece) ?? piece)!;
    return [numberReader("f", new RegExp(`\\d{1,${digits}}`, "y"), fractionNanos)];
  });
  const [zone, limits] = [zoneOf(type), limitsOf(type)];
  return (text) => {
    const fields = readFields(text.trim(), readers);
    if (fields === undefined) return undefined;
    fillIn(fields.numbers);
    const moment = momentFrom(fields, zone);
    const ticks = moment && ticksOf(moment, type);
    return ticks !== undefined && isWithin(ticks, limits) ? ticks : undefined;
  };
}

function fillIn(numbers: Map<string, number>): void {
  const assume = (key: string, value: number): void => void numbers.set(key, numbers.get(key) ?? value);
  const shortYear = numbers.get("y");
  if (shortYear !== undefined) assume("C", shortYear >= FIRST_YEAR_OF_1900S ? 19 : 20);
  else if (!numbers.has("G")) assume("Y", 1900);
  if (numbers.has("I")) assume("p", 0);
  if (numbers.has("G")) assume("V", 1);
  if (!numbers.has("d") && (numbers.has("U") || numbers.has("W") || numbers.has("V"))) {
    if (!numbers.has("u")) assume("w", numbers.has("U") ? 0 : 1);
    return;
  }
  // Without a week, the day of the week says nothing.
  numbers.delete("w");
  numbers.delete("u");
  if (numbers.has("j")) return;
  assume("m", 1);
  assume("d", 1);
}
