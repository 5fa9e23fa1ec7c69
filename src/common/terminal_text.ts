// Text as a terminal shows it: how wide it is, and what must not reach it.

/** Spells out the characters with which data could move a terminal's cursor or reorder its text. */
export function inertText(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const named = ["\\t", "\\n", "\\r"]["\t\n\r".indexOf(character)];
    return named ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** ASCII and the Latin letters, which are all one cell wide. */
const PLAIN_TEXT = /^[ -~\u00a0-\u00ac\u00ae-\u02ff]*$/;
const ZERO_WIDTH = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;
const EMOJI = /\p{Emoji_Presentation}|\ufe0f/u;
/** The blocks whose East Asian Width is Wide, and Fullwidth. */
const WIDE = /^[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\u{20000}-\u{3fffd}]/u;
const FULLWIDTH = /^[\uff01-\uff60\uffe0-\uffe6]/;

let segmenter: Intl.Segmenter | undefined;

/** The number of terminal cells that one line of text takes. */
export function displayWidth(text: string): number {
  if (PLAIN_TEXT.test(text)) return text.length;
  segmenter ??= new Intl.Segmenter("en");
  let width = 0;
  for (const { segment } of segmenter.segment(text)) {
    if (ZERO_WIDTH.test(segment)) continue;
    width += WIDE.test(segment) || FULLWIDTH.test(segment) || EMOJI.test(segment) ? 2 : 1;
  }
  return width;
}

/** The text with spaces on one side, to fill `width` cells. */
export function pad(text: string, width: number, side: "start" | "end" = "end"): string {
  // Plain ASCII is far quicker to measure, and often only the mark of a cut is not.
  const spaces = " ".repeat(Math.max(0, width - displayWidth(text.replace("…", "."))));
  return side === "end" ? text + spaces : spaces + text;
}
