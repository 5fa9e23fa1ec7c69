// Date and time patterns such as `%Y-%m-%d`, in the syntax of Rust's chrono. Names are English whatever the locale.
import { QuernError } from "../common/errors.ts";

/** One step of a pattern: text that stands for itself, or a specifier without its `%`. */
export type PatternItem =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "field"; readonly specifier: string; readonly padding: "" | " " | "0" | undefined };

export const MONTH_NAMES: readonly string[] =
  "January February March April May June July August September October November December".split(" ");

export const WEEKDAY_NAMES: readonly string[] = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** The digits that each numeric specifier is padded to, and the most that it reads. */
export const FIELD_WIDTHS: ReadonlyMap<string, number> = new Map(Object.entries({
  ...{ Y: 4, C: 2, y: 2, G: 4, g: 2, q: 1, m: 2, U: 2, W: 2, V: 2, j: 3, d: 2, w: 1, u: 1 },
  ...{ H: 2, I: 2, M: 2, S: 2, f: 9 },
}));

const SHORTHANDS: ReadonlyMap<string, string> = new Map(Object.entries({
  e: "%_d",
  k: "%_H",
  l: "%_I",
  h: "%b",
  D: "%m/%d/%y",
  x: "%m/%d/%y",
  F: "%Y-%m-%d",
  v: "%e-%b-%Y",
  R: "%H:%M",
  T: "%H:%M:%S",
  X: "%H:%M:%S",
  r: "%I:%M:%S %p",
  c: "%a %b %e %H:%M:%S %Y",
  t: "\t",
  n: "\n",
}));

const PADDINGS = { "-": "", _: " ", 0: "0" } as const;
const ITEM = /[^%]+|%([-_0]?)(\.[369]?f|[369]f|:{1,3}z|#z|.?)/gs;
const OTHER_SPECIFIER = /^(?:[bBaApPZzs+]|.+[fz])$/;

const MAX_PATTERN_LENGTH = 1000;

/** A pattern is applied to each row, so its length is bounded. */
export function checkPatternLength(pattern: string): void {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw new QuernError("resources", `A date format is longer than ${MAX_PATTERN_LENGTH} characters`);
  }
}

/** The items of a pattern, or undefined if it has an unknown specifier. */
export function patternItems(pattern: string): PatternItem[] | undefined {
  checkPatternLength(pattern);
  const items: PatternItem[] = [];
  for (const [text, flag, specifier] of pattern.matchAll(ITEM)) {
    const padding = PADDINGS[flag as keyof typeof PADDINGS];
    if (specifier === undefined || specifier === "%") {
      items.push({ kind: "literal", text: specifier ?? text });
    } else if (SHORTHANDS.has(specifier)) {
      for (const item of patternItems(SHORTHANDS.get(specifier)!)!) {
        items.push(item.kind === "field" && padding !== undefined ? { ...item, padding } : item);
      }
    } else if (FIELD_WIDTHS.has(specifier) || OTHER_SPECIFIER.test(specifier)) {
      items.push({ kind: "field", specifier, padding });
    } else {
      return undefined;
    }
  }
  return items;
}
