// Taking text apart by a regular expression. The parts are ranges of the text's own bytes.
import { QuernError } from "../../common/errors.ts";
import type { Searcher } from "../../regex/searcher.ts";
import { Int64, listType, structType, Utf8 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { bytesVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction, Term } from "../function.ts";
import { STRINGS } from "../list/list_signature.ts";
import { TextParts } from "../list/text_parts.ts";
import { bytesOf, isNullAt, nullsOfAny } from "../operands.ts";
import { BIGINT, firstType, STRING } from "../type_classes.ts";
import { engine, escapeRegex } from "./engine.ts";
import { integerAt, resetAt, searcherReader } from "./regexp.ts";

const OF_A_GROUP = { args: { str: STRING, regexp: STRING, group: BIGINT, flags: STRING }, optional: 2 };

export const regexpExtract: ScalarFunction = defineScalar({
  name: "regexp_extract",
  signature: [
    { ...OF_A_GROUP, returns: firstType },
    { args: { ...OF_A_GROUP.args, group: STRINGS }, optional: 1, returns: structType([]) },
  ],
  doc: "The first match, or what its `group` captured; an empty string if there is none. " +
    "With a list of names in place of the number, a struct of the groups.",
  examples: [
    { sql: "regexp_extract('ann@example.org', '@(\\w+)', 1)", result: "example" },
    { sql: "regexp_extract('v1.24', '(\\d+)\\.(\\d+)', ['major', 'minor'])", result: "{major: 1, minor: 24}" },
  ],
  expand([text, pattern, group, ...flags], { call, choose, itemsOf, literal }) {
    if (group?.type.kind !== "list") return undefined;
    const names = itemsOf(group);
    if (!names) throw new QuernError("plan", "The names of regexp_extract must be written out, as in ['a', 'b']");
    const captured = (position: number): Term =>
      call("regexp_extract", text, pattern, literal(position, Int64), ...flags);
    const struct = call("named_struct", ...names.flatMap((name, i) => [name, captured(i + 1)]));
    return choose(call("is null", text), literal(null, struct.type), struct);
  },
  load: engine.load,
  kernel() {
    const readSearchers = searcherReader("regexp_extract");
    return (args, length) => {
      const { type, data, starts, ends } = bytesOf(args[0]);
      const searcherAt = readSearchers(args[1], args[3]);
      const nulls = nullsOfAny(args);
      const [from, to] = [scratch.int32(length).fill(0), scratch.int32(length).fill(0)];
      for (let row = 0; row < length; row++) {
        if (isNullAt(nulls, row)) continue;
        const slot = 2 * integerAt(args[2], row, 0, "group of regexp_extract");
        const searcher = searcherAt(row);
        searcher.reset(data, starts[row], ends[row]);
        if (!searcher.next() || !hasCaptured(searcher, slot)) continue;
        from[row] = searcher.slots[slot];
        to[row] = searcher.slots[slot + 1];
      }
      return bytesVector(type, data, from, to, nulls);
    };
  },
});

export const regexpSubstr: ScalarFunction = defineScalar({
  name: "regexp_substr",
  signature: {
    args: { str: STRING, regexp: STRING, start: BIGINT, n: BIGINT, flags: STRING, subexpr: BIGINT },
    optional: 4,
    returns: firstType,
  },
  doc: "The `n`th match from position `start` on, or its group `subexpr`; NULL if there is none.",
  examples: [{ sql: "regexp_substr('a1b22c333', '\\d+', 1, 2)", result: "22" }],
  load: engine.load,
  kernel() {
    const readSearchers = searcherReader("regexp_substr");
    return (args, length) => {
      const [text, patterns, positions, occurrences, flags, groups] = args;
      const { type, data, starts, ends } = bytesOf(text);
      const searcherAt = readSearchers(patterns, flags);
      const skipped = nullsOfAny(args);
      const nulls = scratch.uint8(length).fill(1);
      const [from, to] = [scratch.int32(length).fill(0), scratch.int32(length).fill(0)];
      for (let row = 0; row < length; row++) {
        if (isNullAt(skipped, row)) continue;
        const position = integerAt(positions, row, 1, "start of regexp_substr");
        let remaining = integerAt(occurrences, row, 1, "n of regexp_substr");
        const slot = 2 * integerAt(groups, row, 0, "subexpr of regexp_substr");
        const searcher = searcherAt(row);
        if (!resetAt(searcher, data, starts[row], ends[row], position)) continue;
        while (remaining > 0 && searcher.next()) remaining--;
        if (remaining > 0 || !hasCaptured(searcher, slot)) continue;
        nulls[row] = 0;
        from[row] = searcher.slots[slot];
        to[row] = searcher.slots[slot + 1];
      }
      return bytesVector(type, data, from, to, nulls.includes(1) ? nulls : null);
    };
  },
});

export const regexpExtractAll: ScalarFunction = defineScalar({
  name: "regexp_extract_all",
  signature: { ...OF_A_GROUP, returns: ([text]) => listType(text) },
  doc: "A list of all the matches, or of what `group` captured in each.",
  examples: [{ sql: "regexp_extract_all('a1 b22 c333', '[0-9]+')", result: "[1, 22, 333]" }],
  load: engine.load,
  kernel() {
    const name = "regexp_extract_all";
    const readSearchers = searcherReader(name);
    return (args) =>
      partsOfRows(name, args, readSearchers(args[1], args[3]), (searcher, parts, row) => {
        const group = integerAt(args[2], row, 0, `group of ${name}`);
        const slot = 2 * group;
        if (slot >= searcher.slots.length) throw new QuernError("execution", `The pattern has no group ${group}`);
        while (searcher.next()) {
          if (hasCaptured(searcher, slot)) parts.add(searcher.slots[slot], searcher.slots[slot + 1]);
          else parts.addNull();
        }
      });
  },
});

export const regexpSplitToArray: ScalarFunction = defineScalar({
  name: "regexp_split_to_array",
  aliases: ["str_split_regex", "string_split_regex"],
  signature: { args: { str: STRING, regexp: STRING, flags: STRING }, optional: 1, returns: ([text]) => listType(text) },
  doc: "Splits a string at each match. An empty match at either end, or right after another match, does not count.",
  examples: [{ sql: "regexp_split_to_array('a, b;c', '[,;] *')", result: "[a, b, c]" }],
  load: engine.load,
  kernel() {
    const name = "regexp_split_to_array";
    const readSearchers = searcherReader(name);
    return (args) =>
      partsOfRows(name, args, readSearchers(args[1], args[2]), (searcher, parts, row) => {
        const end = parts.text.ends[row];
        let from = parts.text.starts[row];
        while (searcher.next() && searcher.slots[0] < end) {
          if (searcher.slots[1] === from) continue;
          parts.add(from, searcher.slots[0]);
          from = searcher.slots[1];
        }
        parts.add(from, end);
      });
  },
});

export const regexpEscape: ScalarFunction = defineScalar({
  name: "regexp_escape",
  signature: { args: { str: STRING }, returns: Utf8 },
  doc: "A regular expression that matches just this text.",
  examples: [{ sql: "regexp_escape('1.5+')", result: "1\\.5\\+" }],
  call: escapeRegex,
});

function hasCaptured({ slots }: Searcher, slot: number): boolean {
  return slot < slots.length && slots[slot] >= 0;
}

/** For each row that has no NULL argument, a list of the parts that `addParts` finds with a searcher at its start. */
function partsOfRows(
  name: string,
  args: readonly Vector[],
  searcherAt: (row: number) => Searcher,
  addParts: (searcher: Searcher, parts: TextParts, row: number) => void,
): Vector {
  const text = bytesOf(args[0]);
  const nulls = nullsOfAny(args);
  const parts = new TextParts(name, text);
  for (let row = 0; row < text.length; row++) {
    if (!isNullAt(nulls, row)) {
      const searcher = searcherAt(row);
      searcher.reset(text.data, text.starts[row], text.ends[row]);
      addParts(searcher, parts, row);
    }
    parts.endRow(row);
  }
  return parts.finish(nulls);
}
