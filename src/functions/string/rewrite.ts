// Strings with some of their characters replaced or moved.
import { QuernError } from "../../common/errors.ts";
import type { Exact } from "../../types/value.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt, nullsOfAny, totalBytes } from "../operands.ts";
import { checkResultBytes, noteTakingApart } from "../result_size.ts";
import { BIGINT, firstType, STRING, TEXT } from "../type_classes.ts";
import { findBytes } from "./byte_search.ts";
import { skipBackward } from "../../vector/code_points.ts";
import { bytesReader } from "./substring.ts";

export const replace: ScalarFunction = defineScalar({
  name: "replace",
  signature: { args: { str: STRING, substr: STRING, replacement: STRING }, returns: firstType },
  doc: "Replaces each `substr` in `str` with `replacement`.",
  examples: [{ sql: "replace('a-b-c', '-', '+')", result: "a+b+c" }],
  kernel: () => (args, length) => {
    const text = bytesOf(args[0]);
    const { data, starts, ends } = text;
    const [needleAt, replacementAt] = [bytesReader(args[1]), bytesReader(args[2])];
    const nulls = nullsOfAny(args);
    const builder = new BytesBuilder(length, totalBytes(text));
    for (let row = 0; row < length; row++) {
      const needle = needleAt(row);
      const replacement = replacementAt(row);
      const end = ends[row];
      let from = isNullAt(nulls, row) ? end : starts[row];
      for (let at; needle.length > 0 && (at = findBytes(data, from, end, needle, 0, needle.length)) >= 0;) {
        checkResultBytes("replace", builder.size + replacement.length);
        builder.appendBytes(data, from, at);
        builder.appendBytes(replacement);
        from = at + needle.length;
      }
      builder.appendBytes(data, from, end);
      builder.endRow();
    }
    return builder.finish(text.type, nulls);
  },
});

export const reverse: ScalarFunction = defineScalar({
  name: "reverse",
  signature: { args: { str: TEXT }, returns: firstType },
  doc: "The characters in reverse order.",
  examples: [{ sql: "reverse('crème')", result: "emèrc" }],
  kernel: () => (args, length) => {
    const text = bytesOf(args[0]);
    const { data, starts, ends } = text;
    const builder = new BytesBuilder(length, totalBytes(text));
    for (let row = 0; row < length; row++) {
      for (let end = ends[row]; end > starts[row];) {
        const start = skipBackward(data, starts[row], end, 1);
        builder.appendBytes(data, start, end);
        end = start;
      }
      builder.endRow();
    }
    return builder.finish(text.type, text.nulls);
  },
});

export const translate: ScalarFunction = defineScalar({
  name: "translate",
  signature: { args: { str: TEXT, from: TEXT, to: TEXT }, returns: firstType },
  doc: "Replaces each character that is in `from` with the one at the same place in `to`, or with none.",
  examples: [{ sql: "translate('1.234,5', ',.', '.')", result: "1234.5" }],
  prepare() {
    let last = { from: "", to: "", table: new Map<string, string>() };
    return (text: string, from: string, to: string) => {
      if (from !== last.from || to !== last.to) last = { from, to, table: translationTable(from, to) };
      noteTakingApart(text);
      let translated = "";
      for (const character of text) translated += last.table.get(character) ?? character;
      return translated;
    };
  },
});

function translationTable(from: string, to: string): Map<string, string> {
  noteTakingApart(from + to);
  const replacements = [...to];
  // Reversed, so that a character's first place wins.
  return new Map([...from].map((character, i) => [character, replacements[i] ?? ""] as const).reverse());
}

export const overlay: ScalarFunction = defineScalar({
  name: "overlay",
  signature: { args: { str: STRING, substr: STRING, pos: BIGINT, count: BIGINT }, optional: 1, returns: firstType },
  doc: "Puts `substr` in the place of `count` characters from `pos` on; by default, of as many as it has itself.",
  examples: [{ sql: "overlay('abcdef' PLACING 'XY' FROM 2 FOR 3)", result: "aXYef" }],
  call(text: string, inserted: string, position: Exact, given?: Exact) {
    noteTakingApart(text + inserted);
    const count = given ?? [...inserted].length;
    if (position < 1) throw new QuernError("execution", `overlay needs a position of 1 or more, not ${position}`);
    const characters = [...text];
    const start = Number(position) - 1;
    return characters.slice(0, start).join("") + inserted +
      characters.slice(Math.max(0, start + Number(count))).join("");
  },
});
