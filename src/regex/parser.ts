// Parses the syntax of Rust's `regex` crate, which is DataFusion's.
import { QuernError } from "../common/errors.ts";
import { complementOf, literalNode, perlClass, posixClass, rangeOf, unicodeClass } from "./characters.ts";
import {
  type Assertion,
  type CharacterTest,
  type Neighbour,
  type Regex,
  type RegexNode,
  TEXT_END,
  TEXT_START,
} from "./syntax.ts";

/** How deeply groups, classes and repetitions may nest. */
const MAX_NESTING = 250;

const FLAGS = "imsRUux";

const CONTROL_ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ a: "\x07", f: "\f", t: "\t", n: "\n", r: "\r", v: "\v" }),
);

const HEX_ESCAPE = /x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|[xuU]\{([\da-fA-F]{1,8})\}/y;

/** `flags` are letters that apply from the start, as in `(?flags)`. */
export function parseRegex(pattern: string, flags: string): Regex {
  return new RegexParser(pattern, flags).parse();
}

class RegexParser {
  readonly #pattern: string;
  readonly #groupNames: (string | null)[] = [null];
  #flags: ReadonlySet<string> = new Set("u");
  #at: number = 0;
  #depth: number = 0;

  constructor(pattern: string, flags: string) {
    this.#pattern = pattern;
    this.#setFlags(flags);
  }

  parse(): Regex {
    const root = this.#choice();
    if (this.#at < this.#pattern.length) this.#fail("a group is closed but not opened");
    return { root, groupNames: this.#groupNames };
  }

  #choice(): RegexNode {
    const parts = [this.#sequence()];
    while (this.#eat("|")) parts.push(this.#sequence());
    return parts.length === 1 ? parts[0] : { kind: "choice", parts };
  }

  #sequence(): RegexNode {
    const parts: RegexNode[] = [];
    while (this.#skipComments() && !this.#sees("|") && !this.#sees(")")) {
      const flags = this.#match(/\(\?([a-zA-Z-]+)\)/y);
      if (flags) this.#setFlags(flags[1]);
      else parts.push(this.#repetitions(this.#atom()));
    }
    return { kind: "sequence", parts };
  }

  #repetitions(body: RegexNode): RegexNode {
    this.#skipComments();
    const counts = this.#counts();
    if (counts === undefined) return body;
    const [min, max] = counts;
    if (min > max) this.#fail("a repetition's least count exceeds its greatest");
    const lazy = this.#eat("?") !== this.#flags.has("U");
    return this.#nested(() => this.#repetitions({ kind: "repeat", body, min, max, lazy }));
  }

  #counts(): readonly [min: number, max: number] | undefined {
    if (this.#eat("*")) return [0, Infinity];
    if (this.#eat("+")) return [1, Infinity];
    if (this.#eat("?")) return [0, 1];
    if (!this.#sees("{")) return undefined;
    const [, min, comma, max] = this.#match(/\{ *(\d+) *(?:(,) *(?:(\d+) *)?)?\}/y) ??
      this.#fail("a repetition needs the form {n}, {n,} or {n,m}");
    return [Number(min), Number(comma ? max ?? Infinity : min)];
  }

  #atom(): RegexNode {
    if (this.#eat("(")) return this.#nested(() => this.#group());
    if (this.#eat("[")) return { kind: "character", test: this.#nested(() => this.#class()) };
    if (this.#eat(".")) return { kind: "character", test: this.#anyCharacter() };
    const assertion = this.#assertion();
    if (assertion) return { kind: "assertion", test: assertion };
    if (this.#match(/(?=[*+?{])/y)) this.#fail("there is nothing to repeat");
    const member = this.#member();
    return typeof member === "string" ? literalNode(member, this.#flags.has("i")) : { kind: "character", test: member };
  }

  #group(): RegexNode {
    if (this.#match(/\?<?[=!]/y)) this.#fail("look-ahead and look-behind are not supported");
    const outerFlags = this.#flags;
    const flags = this.#match(/\?([a-zA-Z-]*):/y);
    const index = flags ? undefined : this.#newGroup();
    if (flags) this.#setFlags(flags[1]);
    const body = this.#choice();
    if (!this.#eat(")")) this.#fail("a group is not closed");
    this.#flags = outerFlags;
    return index === undefined ? body : { kind: "capture", index, body };
  }

  #newGroup(): number {
    const name = this.#match(/\?P?<([^\d\s>][^\s>]*)>/y)?.[1] ?? null;
    if (name === null && this.#sees("?")) this.#fail("a group begins with an unknown (? form");
    if (name !== null && this.#groupNames.includes(name)) this.#fail(`two groups are named ${name}`);
    return this.#groupNames.push(name) - 1;
  }

  #setFlags(letters: string): void {
    const flags = new Set(this.#flags);
    let turnsOn = true;
    for (const letter of letters) {
      if (letter === "-" && turnsOn) turnsOn = false;
      else if (!FLAGS.includes(letter)) this.#fail(`the flag ${letter} is none of ${[...FLAGS].join(", ")}`);
      else if (turnsOn) flags.add(letter);
      else flags.delete(letter);
    }
    this.#flags = flags;
  }

  #anyCharacter(): CharacterTest {
    if (this.#flags.has("s")) return () => true;
    return this.#flags.has("R") ? (code) => code !== 0x0a && code !== 0x0d : (code) => code !== 0x0a;
  }

  #assertion(): Assertion | undefined {
    const token = this.#match(/[$^]|\\b\{(?:start|end)(?:-half)?\}|\\[AzbB<>]/y)?.[0];
    if (token === undefined) return undefined;
    if (token.startsWith("\\")) return escapedAssertion(token.slice(1), this.#flags.has("u"));
    if (!this.#flags.has("m")) return token === "^" ? TEXT_START : TEXT_END;
    return lineAssertion(token === "^", this.#flags.has("R"));
  }

  /** What follows `[`. Set operations go from left to right, and bind more loosely than plain union. */
  #class(): CharacterTest {
    const negated = this.#eat("^");
    const first = this.#union(true);
    const operations: [string, CharacterTest][] = [];
    for (let operator; (operator = this.#match(/&&|--|~~/y));) operations.push([operator[0], this.#union(false)]);
    this.#eat("]");
    return (code) =>
      negated !== operations.reduce((has, [operator, test]) => combine(operator, has, test(code)), first(code));
  }

  /** At the start of a class, `]` and `-` stand for themselves. */
  #union(atStart: boolean): CharacterTest {
    const tests: CharacterTest[] = [];
    while (this.#skipComments() || this.#fail("a character class is not closed")) {
      if ((tests.length > 0 || !atStart) && this.#match(/(?=\]|&&|--|~~)/y)) break;
      tests.push(this.#classItem());
    }
    return (code) => tests.some((test) => test(code));
  }

  #classItem(): CharacterTest {
    const ignoreCase = this.#flags.has("i");
    const posix = this.#match(/\[:(\^?)([a-z]+):\]/y);
    if (posix) {
      const test = posixClass(posix[2], ignoreCase) ?? this.#fail(`there is no class [:${posix[2]}:]`);
      return posix[1] ? complementOf(test) : test;
    }
    if (this.#eat("[")) return this.#nested(() => this.#class());
    const first = this.#member();
    const last = this.#match(/-(?=[^\]-])/y) ? this.#member() : first;
    if (typeof first !== "string" && last === first) return first;
    if (typeof first !== "string" || typeof last !== "string") {
      this.#fail("a range must begin and end with a character");
    }
    if (first.codePointAt(0)! > last.codePointAt(0)!) this.#fail(`the range ${first}-${last} runs backward`);
    return rangeOf(first.codePointAt(0)!, last.codePointAt(0)!, ignoreCase);
  }

  /** One character, or an escape that names a class. */
  #member(): string | CharacterTest {
    if (!this.#eat("\\")) return this.#nextCharacter();
    const hex = this.#match(HEX_ESCAPE);
    if (hex) {
      const code = parseInt(hex.slice(1).join(""), 16);
      if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) this.#fail(`\\${hex[0]} is no character`);
      return String.fromCodePoint(code);
    }
    const letter = this.#nextCharacter();
    if ("dswp".includes(letter)) return this.#namedClass(letter);
    if ("DSWP".includes(letter)) return complementOf(this.#namedClass(letter.toLowerCase()));
    if (/\d/.test(letter)) this.#fail("backreferences are not supported");
    if (!/[a-zA-Z<>\x80-\uffff]/.test(letter)) return letter;
    return CONTROL_ESCAPES.get(letter) ?? this.#fail(`\\${letter} is no escape`);
  }

  #namedClass(letter: string): CharacterTest {
    if (letter !== "p") return perlClass(letter, this.#flags.has("u"));
    const name = this.#match(/\{([^}]*)\}/y)?.[1] ?? this.#nextCharacter();
    const test = unicodeClass(name.replace("!=", "="), this.#flags.has("i")) ??
      this.#fail(`there is no Unicode class ${name}`);
    return name.includes("!=") ? complementOf(test) : test;
  }

  #nested<Result>(parse: () => Result): Result {
    if (++this.#depth > MAX_NESTING) this.#fail(`it nests more than ${MAX_NESTING} deep`);
    const result = parse();
    this.#depth--;
    return result;
  }

  /** Skips what the `x` flag ignores. Returns whether anything is left. */
  #skipComments(): boolean {
    while (this.#flags.has("x") && this.#match(/\s+|#[^\n]*/y));
    return this.#at < this.#pattern.length;
  }

  #nextCharacter(): string {
    return this.#match(/./suy)?.[0] ?? this.#fail("it ends in the middle of an escape");
  }

  #sees(text: string): boolean {
    return this.#pattern.startsWith(text, this.#at);
  }

  #eat(text: string): boolean {
    const found = this.#sees(text);
    if (found) this.#at += text.length;
    return found;
  }

  /** Consumes what a sticky expression matches here. */
  #match(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const found = token.exec(this.#pattern);
    if (found) this.#at = token.lastIndex;
    return found;
  }

  #fail(reason: string): never {
    const shown = this.#pattern.length > 60 ? `${this.#pattern.slice(0, 60)}…` : this.#pattern;
    throw new QuernError("execution", `Cannot use the regular expression '${shown}': ${reason}`);
  }
}

function combine(operator: string, inLeft: boolean, inRight: boolean): boolean {
  if (operator === "~~") return inLeft !== inRight;
  return inLeft && inRight === (operator === "&&");
}

/** `^` or `$` under the `m` flag. With the `R` flag a line also ends at `\r`, but never within `\r\n`. */
function lineAssertion(atStart: boolean, crlf: boolean): Assertion {
  const endsLine = (side: Neighbour): boolean => side === "edge" || side === "newline" || (crlf && side === "return");
  return (before, after) => endsLine(atStart ? before : after) && !(crlf && before === "return" && after === "newline");
}

function escapedAssertion(name: string, unicode: boolean): Assertion {
  const isWord = (side: Neighbour): boolean => side === "asciiWord" || (unicode && side === "otherWord");
  switch (name) {
    case "A":
      return TEXT_START;
    case "z":
      return TEXT_END;
    case "b":
      return (before, after) => isWord(before) !== isWord(after);
    case "B":
      return (before, after) => isWord(before) === isWord(after);
    case "<":
    case "b{start}":
      return (before, after) => !isWord(before) && isWord(after);
    case ">":
    case "b{end}":
      return (before, after) => isWord(before) && !isWord(after);
    case "b{start-half}":
      return (before) => !isWord(before);
    default:
      return (_, after) => !isWord(after);
  }
}
