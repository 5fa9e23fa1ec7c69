import { tokenize } from "./template.ts";

/** A field of a date's template, with its modifiers. */
export interface DateField {
  /** In capitals. */
  readonly name: string;
  /** As it was written, whose case the names of months and days follow. */
  readonly spelling: string;
  /** False after `FM`. */
  readonly padded: boolean;
  /** `TH` or `th`, if one follows. */
  readonly ordinal: string | undefined;
}

/** A name comes before those that it starts with. */
const NAMES = String.raw`[AP]\.M\. [AP]M A\.D\. B\.C\. AD BC CC DAY DDD DD DY D FF[1-9] FX HH24 HH12 HH IDDD ID IW
  IY{0,3} J MI MM MONTH MON MS OF Q RM S{4,5} SS TZH TZM TZ US WW W Y,YYY Y{1,4}`.split(/\s+/).join("|");

const FIELD = new RegExp(`(FM|fm|TM|tm)?(Month|Mon|Day|Dy|${NAMES}|${NAMES.toLowerCase()})(TH|th)?`, "y");

/** The fields of a template such as `FMDDth Month YYYY`, and the text between them. */
export function dateTemplateItems(template: string): (string | DateField)[] {
  return tokenize(template, FIELD, "'YYYY-MM-DD HH24:MI:SS' or '%Y-%m-%d %H:%M:%S'").flatMap<string | DateField>(
    (token) => {
      if (typeof token === "string") return token;
      const [, prefix = "", spelling, ordinal] = token;
      const name = spelling.toUpperCase();
      if (name === "FX") return [];
      // `TM` asks for the locale's names, which are English here, and does not pad them.
      const padded = prefix === "" || (prefix.toUpperCase() === "TM" && name !== "MONTH" && name !== "DAY");
      return { name, spelling, padded, ordinal };
    },
  );
}

/** The Julian day of 1970-01-01. */
export const JULIAN_EPOCH = 2_440_588;
