// Colours SQL as it is typed.
import type { Tone } from "../output/style.ts";
import { type Lexeme, lexemes } from "./lexemes.ts";
import { KEYWORDS } from "./names.ts";

/** Longer text is left plain, since it is coloured afresh at each key. */
const MAX_HIGHLIGHTED = 20_000;

/** The tone of each UTF-16 unit of the text. */
export function highlight(text: string): (Tone | undefined)[] {
  if (text.length > MAX_HIGHLIGHTED) return [];
  // What no lexeme covers is a comment, or a space.
  const tones = new Array<Tone | undefined>(text.length).fill("faint");
  for (const lexeme of lexemes(text)) tones.fill(toneOf(lexeme), lexeme.start, lexeme.end);
  return tones;
}

function toneOf({ kind, key, text }: Lexeme): Tone | undefined {
  switch (kind) {
    case "word":
      return KEYWORDS.has(key) ? "keyword" : undefined;
    case "string":
    case "hex":
      return "string";
    case "number":
      return "number";
    case "unclosed":
      return text.startsWith("/*") ? "faint" : "string";
    case "invalid":
      return "error";
    default:
      return undefined;
  }
}
