// Accents, normal forms, and graphemes: what a reader takes for one character.
import { Int32, Int64, Utf8 } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { noteTakingApart } from "../result_size.ts";
import { BIGINT, STRING } from "../type_classes.ts";

const TEXT_TO_TEXT = { args: { str: STRING }, returns: Utf8 };
const ACCENTED = "'e' || chr(769) || 'a'";

let segmenter: Intl.Segmenter | undefined;

function graphemesOf(text: string): string[] {
  noteTakingApart(text);
  segmenter ??= new Intl.Segmenter("en");
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

export const UNICODE_FUNCTIONS: readonly ScalarFunction[] = [
  defineScalar({
    name: "left_grapheme",
    signature: { args: { str: STRING, n: BIGINT }, returns: Utf8 },
    doc: "As `left`, but it counts graphemes.",
    examples: [{ sql: `length(left_grapheme(${ACCENTED}, 1))`, result: "2" }],
    call: (text: string, count: Exact) => graphemesOf(text).slice(0, Number(count)).join(""),
  }),
  defineScalar({
    name: "length_grapheme",
    signature: { args: { str: STRING }, returns: Int64 },
    doc: "The number of graphemes. A letter with its accents is one, and so is an emoji.",
    examples: [{ sql: `length_grapheme(${ACCENTED})`, result: "2" }],
    call: (text: string) => graphemesOf(text).length,
  }),
  defineScalar({
    name: "nfc_normalize",
    signature: TEXT_TO_TEXT,
    doc: "The text in Unicode's normal form C, which joins letters and their accents.",
    examples: [{ sql: `length(nfc_normalize(${ACCENTED}))`, result: "2" }],
    call: (text: string) => text.normalize("NFC"),
  }),
  defineScalar({
    name: "right_grapheme",
    signature: { args: { str: STRING, n: BIGINT }, returns: Utf8 },
    doc: "As `right`, but it counts graphemes.",
    examples: [{ sql: `right_grapheme(${ACCENTED}, -1)`, result: "a" }],
    call: (text: string, count: Exact) => count === 0 ? "" : graphemesOf(text).slice(-Number(count)).join(""),
  }),
  defineScalar({
    name: "strip_accents",
    signature: TEXT_TO_TEXT,
    doc: "The text without accents and other combining marks.",
    examples: [{ sql: "strip_accents('crème brûlée')", result: "creme brulee" }],
    call: (text: string) => text.normalize("NFD").replace(/\p{M}/gu, "").normalize("NFC"),
  }),
  defineScalar({
    name: "substring_grapheme",
    signature: { args: { str: STRING, start: BIGINT, length: BIGINT }, optional: 1, returns: Utf8 },
    doc: "So many graphemes from `start`, which counts from the end if negative. A negative length takes those before.",
    examples: [{ sql: `substring_grapheme(${ACCENTED}, 2, 1)`, result: "a" }],
    call(text: string, start: Exact, length: Exact = Infinity) {
      const graphemes = graphemesOf(text);
      const first = start < 0 ? graphemes.length + Number(start) : Number(start) - 1;
      const limits = [first, first + Number(length)].map((position) => Math.max(0, position));
      return graphemes.slice(Math.min(...limits), Math.max(...limits)).join("");
    },
  }),
  defineScalar({
    name: "unicode",
    aliases: ["ord"],
    signature: { args: { str: STRING }, returns: Int32 },
    doc: "The code point of the first character, or -1 for an empty string.",
    examples: [{ sql: "unicode('é')", result: "233" }],
    expand: ([text], { call, choose, literal }) =>
      choose(call("=", text, literal("", Utf8)), literal(-1, Int32), call("ascii", text)),
  }),
];
