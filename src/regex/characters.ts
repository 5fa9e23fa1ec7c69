// Sets of characters. The runtime's own RegExp supplies Unicode's tables, but is only ever shown one character.
import type { CharacterTest, Neighbour, RegexNode } from "./syntax.ts";

/** The set that a JavaScript class body describes. It is compiled on first use. */
function nativeClass(body: string, ignoreCase: boolean): CharacterTest {
  let regex: RegExp | undefined;
  return (codePoint) =>
    (regex ??= new RegExp(`[${body}]`, ignoreCase ? "iu" : "u")).test(String.fromCodePoint(codePoint));
}

export function rangeOf(first: number, last: number, ignoreCase: boolean): CharacterTest {
  if (ignoreCase) return nativeClass(`\\u{${first.toString(16)}}-\\u{${last.toString(16)}}`, true);
  return (codePoint) => codePoint >= first && codePoint <= last;
}

export function complementOf(test: CharacterTest): CharacterTest {
  return (codePoint) => !test(codePoint);
}

export function literalNode(character: string, ignoreCase: boolean): RegexNode {
  const codePoint = character.codePointAt(0)!;
  const folds = ignoreCase && character.toLowerCase() !== character.toUpperCase();
  return { kind: "character", test: rangeOf(codePoint, codePoint, folds), literal: character, ignoresCase: folds };
}

/** The ranges of the Basic Multilingual Plane that have letters with cases. */
const CASED_RANGES = [[0x41, 0x2dff], [0xa640, 0xabbf], [0xfb00, 0xff5a]];

let casedLetters: string | undefined;

/** All that equal a letter if case is ignored, such as `K` and the Kelvin sign for `k`. Undefined beyond the BMP. */
export function caseVariants(letter: string): string[] | undefined {
  casedLetters ??= CASED_RANGES.map(([first, last]) =>
    String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, i) => first + i))
  ).join("");
  return casedLetters.match(new RegExp(`\\u{${letter.codePointAt(0)!.toString(16)}}`, "giu")) ?? undefined;
}

const POSIX_CLASSES: ReadonlyMap<string, string> = new Map(Object.entries({
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  ascii: "\\0-\\x7f",
  blank: "\\t ",
  cntrl: "\\0-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@\\[-`{-~",
  space: "\\t-\\r ",
  upper: "A-Z",
  word: "0-9A-Za-z_",
  xdigit: "0-9A-Fa-f",
}));

/** The ASCII class that `[:name:]` means. */
export function posixClass(name: string, ignoreCase: boolean): CharacterTest | undefined {
  const body = POSIX_CLASSES.get(name);
  return body === undefined ? undefined : nativeClass(body, ignoreCase);
}

const isWord = nativeClass("\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}", false);

/** The class of `\d`, `\s` or `\w`. */
export function perlClass(letter: string, unicode: boolean): CharacterTest {
  if (letter === "d") return unicode ? nativeClass("\\p{Nd}", false) : posixClass("digit", false)!;
  if (letter === "s") return unicode ? nativeClass("\\p{White_Space}", false) : posixClass("space", false)!;
  return unicode ? isWord : posixClass("word", false)!;
}

/** The class of `\p{name}`: a category, a script, a property, or `property=value`. */
export function unicodeClass(name: string, ignoreCase: boolean): CharacterTest | undefined {
  if (!/^[\w -]+([=:][\w -]+)?$/.test(name)) return undefined;
  // JavaScript insists on Unicode's own spelling, where Rust overlooks case and separators.
  const capitalized = name.toLowerCase().replace(/[ -]/g, "_").replace(/(^|[_=:])./g, (start) => start.toUpperCase());
  const spellings = [name, capitalized, capitalized.replace(/^(Sc|Gc|Scx)[=:]/, (key) => key.toLowerCase())];
  const bodies = [...spellings, `Script=${capitalized}`].map((spelling) => `\\p{${spelling.replace(":", "=")}}`);
  const body = bodies.find(isValidClass);
  return body === undefined ? undefined : nativeClass(body, ignoreCase);
}

function isValidClass(body: string): boolean {
  try {
    new RegExp(body, "u");
    return true;
  } catch {
    return false;
  }
}

export function neighbourOf(codePoint: number): Neighbour {
  if (codePoint === 0x0a) return "newline";
  if (codePoint === 0x0d) return "return";
  if (codePoint >= 0x80) return isWord(codePoint) ? "otherWord" : "other";
  const isLetter = (codePoint | 0x20) >= 0x61 && (codePoint | 0x20) <= 0x7a;
  return isLetter || (codePoint >= 0x30 && codePoint <= 0x39) || codePoint === 0x5f ? "asciiWord" : "other";
}
