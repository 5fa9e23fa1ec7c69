// SQL's own patterns: LIKE, ILIKE and SIMILAR TO.
import { QuernError } from "../../common/errors.ts";
import { type RegexNode, TEXT_END, TEXT_START } from "../../regex/syntax.ts";
import { Bool } from "../../types/data_type.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import type { Overload, TypeClass } from "../signature.ts";
import { PiecesMatcher, type TextMatcher } from "../string/text_matcher.ts";
import { BYTES, STRING, TEXT } from "../type_classes.ts";
import { engine, matcherOf, parseRegex } from "./engine.ts";
import { matchKernel } from "./pattern_arguments.ts";

/** A string, or a binary value read as one. */
const READABLE: TypeClass = { label: "String", coerce: (type) => BYTES.coerce(type) && TEXT.coerce(type) };

const SIGNATURE: Overload = { args: { str: READABLE, pattern: READABLE, escape: STRING }, optional: 1, returns: Bool };

export const like: ScalarFunction = defineScalar({
  name: "like",
  signature: SIGNATURE,
  doc: "Whether the whole string fits a pattern in which `%` is any text and `_` any character. A backslash, or the " +
    "`ESCAPE` character, makes the next one literal. `~~` is the same.",
  examples: [{ sql: "'millstone' LIKE 'm_ll%'", result: "true" }],
  load: engine.load,
  kernel: () => matchKernel((pattern, escape) => likeMatcher(pattern, escape, false)),
});

export const ilike: ScalarFunction = defineScalar({
  name: "ilike",
  signature: SIGNATURE,
  doc: "As `LIKE`, but ignoring case. `~~*` is the same.",
  examples: [{ sql: "'ÉCOLE' ILIKE 'éc%'", result: "true" }],
  load: engine.load,
  kernel: () => matchKernel((pattern, escape) => likeMatcher(pattern, escape, true)),
});

export const similarTo: ScalarFunction = defineScalar({
  name: "similar to",
  signature: SIGNATURE,
  doc: "Whether the whole string fits a regular expression in which `%` and `_` also mean what they do in `LIKE`.",
  examples: [{ sql: "'quern' SIMILAR TO '(q|k)u_r%'", result: "true" }],
  load: engine.load,
  kernel: () => matchKernel(similarMatcher),
});

function escapeCharacter(option: string | null): string {
  if (option === null || [...option].length <= 1) return option ?? "\\";
  throw new QuernError("execution", `ESCAPE takes one character, not '${option}'`);
}

/** The segments between a pattern's `%`s, as characters, with null for each `_`. */
function piecesOf(pattern: string, escape: string): (string | null)[][] {
  const characters = [...pattern];
  const pieces: (string | null)[][] = [[]];
  for (let i = 0; i < characters.length; i++) {
    const piece = pieces[pieces.length - 1];
    if (characters[i] === escape) piece.push(characters[++i] ?? escape);
    else if (characters[i] === "%") pieces.push([]);
    else piece.push(characters[i] === "_" ? null : characters[i]);
  }
  return pieces;
}

const ANY_CHARACTER: RegexNode = { kind: "character", test: () => true };
const ANY_TEXT: RegexNode = { kind: "repeat", body: ANY_CHARACTER, min: 0, max: Infinity, lazy: false };
const START: RegexNode = { kind: "assertion", test: TEXT_START };
const END: RegexNode = { kind: "assertion", test: TEXT_END };

function likeMatcher(pattern: string, escape: string | null, ignoreCase: boolean): TextMatcher {
  const pieces = piecesOf(pattern, escapeCharacter(escape));
  if (!ignoreCase && !pieces.some((piece) => piece.includes(null))) {
    return new PiecesMatcher(pieces.map((piece) => encodeUtf8(piece.join(""))));
  }
  const nodeOf = (character: string | null): RegexNode =>
    character === null ? ANY_CHARACTER : engine.get().literalNode(character, ignoreCase);
  const nodes = pieces.flatMap((piece) => [ANY_TEXT, ...piece.map(nodeOf)]).slice(1);
  // Without the anchor that a final `%` makes needless, the automaton stops as soon as the rest has matched.
  const parts = nodes.at(-1) === ANY_TEXT ? [START, ...nodes.slice(0, -1)] : [START, ...nodes, END];
  return matcherOf({ kind: "sequence", parts });
}

function similarMatcher(pattern: string, option: string | null): TextMatcher {
  const escape = escapeCharacter(option);
  const characters = [...pattern];
  let source = "";
  let openClasses = 0;
  for (let i = 0; i < characters.length; i++) {
    const character = characters[i];
    if (character === escape && escape === "\\") source += character + (characters[++i] ?? escape);
    else if (character === escape) source += `\\x{${(characters[++i] ?? escape).codePointAt(0)!.toString(16)}}`;
    else if (character === "\\") source += "\\\\";
    else if (character === "%" && openClasses === 0) source += ".*";
    else if (character === "_" && openClasses === 0) source += ".";
    else source += character;
    if (character === "[") openClasses++;
    if (character === "]" && openClasses > 0) openClasses--;
  }
  return matcherOf({ kind: "sequence", parts: [START, parseRegex(source, "s").root, END] });
}
