// Functions that test, count and locate the matches of a regular expression.
import { QuernError } from "../../common/errors.ts";
import type { Searcher } from "../../regex/searcher.ts";
import type { Regex } from "../../regex/syntax.ts";
import { Bool, Int64, listType } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { countCodePoints, skipForward } from "../../vector/code_points.ts";
import { valueAt } from "../../vector/values.ts";
import { bytesVector, numberVector, packedListVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt, nullsOfAny } from "../operands.ts";
import { BIGINT, STRING, TEXT } from "../type_classes.ts";
import { engine, escapeRegex, matcherOf, parseRegex, searcherOf } from "./engine.ts";
import { matchKernel, type PatternReader, patternReader } from "./pattern_arguments.ts";

export const matchesRegex: ScalarFunction = defineScalar({
  name: "~",
  signature: { args: { str: STRING, regexp: STRING }, returns: Bool },
  doc: "Whether a regular expression matches anywhere in a string. `!~` is the opposite.",
  examples: [{ sql: "'quern' ~ 'e[rs]n$'", result: "true" }],
  load: engine.load,
  kernel: () => matchKernel((pattern) => matcherOf(parseRegex(pattern, "").root)),
});

export const matchesRegexIgnoringCase: ScalarFunction = defineScalar({
  name: "~*",
  signature: { args: { str: STRING, regexp: STRING }, returns: Bool },
  doc: "As `~`, but ignoring case. `!~*` is the opposite.",
  examples: [{ sql: "'Quern' ~* '^q'", result: "true" }],
  load: engine.load,
  kernel: () => matchKernel((pattern) => matcherOf(parseRegex(pattern, "i").root)),
});

export const regexpLike: ScalarFunction = defineScalar({
  name: "regexp_like",
  aliases: ["regexp_matches"],
  signature: { args: { str: STRING, regexp: STRING, flags: STRING }, optional: 1, returns: Bool },
  strict: false,
  doc: "Whether a regular expression matches anywhere in a string.",
  examples: [{ sql: "regexp_like('Quern', '^q', 'i')", result: "true" }],
  load: engine.load,
  kernel: () => matchKernel((pattern, flags) => matcherOf(parseArguments("regexp_like", pattern, flags).root)),
});

export const regexpFullMatch: ScalarFunction = defineScalar({
  name: "regexp_full_match",
  signature: { args: { str: STRING, regexp: STRING, flags: STRING }, optional: 1, returns: Bool },
  strict: false,
  doc: "Whether a regular expression matches the whole of a string.",
  examples: [{ sql: "regexp_full_match('quern', 'q.e')", result: "false" }],
  load: engine.load,
  kernel: () =>
    matchKernel((pattern, flags) => {
      // Alone first, or a stray parenthesis could close the group around it.
      parseArguments("regexp_full_match", pattern, flags);
      const inner = flags?.includes("l") ? escapeRegex(pattern) : pattern;
      return matcherOf(parseRegex(`\\A(?:${inner})\\z`, flags?.replaceAll("l", "") ?? "").root);
    }),
});

export const regexpMatch: ScalarFunction = defineScalar({
  name: "regexp_match",
  signature: { args: { str: TEXT, regexp: TEXT, flags: TEXT }, optional: 1, returns: ([text]) => listType(text) },
  strict: false,
  doc:
    "A list of what the groups of the first match captured, or of the match itself if the expression has no group; " +
    "NULL if there is no match. A group that takes no part is left out.",
  examples: [{ sql: "regexp_match('v1.24', '(\\d+)\\.(\\d+)')", result: "[1, 24]" }],
  load: engine.load,
  kernel({ returns }) {
    const readSearchers = searcherReader("regexp_match");
    return ([text, patterns, flags], length) => {
      const { type, data, starts, ends } = bytesOf(text);
      const searcherAt = readSearchers(patterns, flags);
      const skipped = nullsOfAny([text, patterns]);
      const nulls = scratch.uint8(length).fill(1);
      const offsets = scratch.int32(length + 1).fill(0);
      const captureStarts: number[] = [];
      const captureEnds: number[] = [];
      for (let row = 0; row < length; row++) {
        const searcher = isNullAt(skipped, row) ? undefined : searcherAt(row);
        searcher?.reset(data, starts[row], ends[row]);
        if (searcher?.next()) {
          const { slots } = searcher;
          nulls[row] = 0;
          for (let slot = slots.length > 2 ? 2 : 0; slot < slots.length; slot += 2) {
            if (slots[slot] < 0) continue;
            captureStarts.push(slots[slot]);
            captureEnds.push(slots[slot + 1]);
          }
        }
        offsets[row + 1] = captureStarts.length;
      }
      const captures = bytesVector(type, data, new Int32Array(captureStarts), new Int32Array(captureEnds));
      return packedListVector(returns, captures, offsets, nulls.includes(1) ? nulls : null);
    };
  },
});

export const regexpCount: ScalarFunction = defineScalar({
  name: "regexp_count",
  signature: { args: { str: TEXT, regexp: TEXT, start: BIGINT, flags: TEXT }, optional: 2, returns: Int64 },
  strict: false,
  doc: "The number of matches from position `start` on; 0 if the string or the expression is NULL.",
  examples: [{ sql: "regexp_count('a1b22c333', '\\d+', 3)", result: "2" }],
  load: engine.load,
  kernel() {
    const readSearchers = searcherReader("regexp_count");
    return ([text, patterns, positions, flags], length) => {
      const { data, starts, ends } = bytesOf(text);
      const searcherAt = readSearchers(patterns, flags);
      const skipped = nullsOfAny([text, patterns]);
      const counts = scratch.int32(length).fill(0);
      for (let row = 0; row < length; row++) {
        if (isNullAt(skipped, row)) continue;
        const position = integerAt(positions, row, 1, "start of regexp_count");
        const searcher = searcherAt(row);
        if (!resetAt(searcher, data, starts[row], ends[row], position)) continue;
        while (searcher.next()) counts[row]++;
      }
      return numberVector(Int64, counts);
    };
  },
});

export const regexpInstr: ScalarFunction = defineScalar({
  name: "regexp_instr",
  signature: {
    args: { str: TEXT, regexp: TEXT, start: BIGINT, n: BIGINT, flags: TEXT, subexpr: BIGINT },
    optional: 4,
    returns: Int64,
  },
  strict: false,
  doc: "The position of the `n`th match from position `start` on, or of its group `subexpr`; 0 if there is none.",
  examples: [{ sql: "regexp_instr('a1b22c333', '\\d+', 1, 2)", result: "4" }],
  load: engine.load,
  kernel() {
    const readSearchers = searcherReader("regexp_instr");
    return (args, length) => {
      const [text, patterns, positions, occurrences, flags, groups] = args;
      const { data, starts, ends } = bytesOf(text);
      const searcherAt = readSearchers(patterns, flags);
      const nulls = nullsOfAny(args.toSpliced(4, 1));
      const found = scratch.int32(length).fill(0);
      for (let row = 0; row < length; row++) {
        if (isNullAt(nulls, row)) continue;
        const position = integerAt(positions, row, 1, "start of regexp_instr");
        let remaining = integerAt(occurrences, row, 1, "n of regexp_instr");
        const group = integerAt(groups, row, 0, "subexpr of regexp_instr");
        const searcher = searcherAt(row);
        if (!resetAt(searcher, data, starts[row], ends[row], position)) continue;
        while (remaining > 0 && searcher.next()) remaining--;
        const at = remaining === 0 ? searcher.slots[2 * group] ?? -1 : -1;
        if (at >= 0) found[row] = countCodePoints(data, starts[row], at) + 1;
      }
      return numberVector(Int64, found, nulls);
    };
  },
});

function parseArguments(name: string, pattern: string, flags: string | null): Regex {
  if (flags?.includes("g")) throw new QuernError("execution", `${name} does not take the flag g`);
  return parseRegex(pattern, flags ?? "");
}

export function searcherReader(name: string): PatternReader<Searcher> {
  return patternReader((pattern, flags) => searcherOf(parseArguments(name, pattern, flags)));
}

/** An optional argument whose default is also the least that it may be. */
export function integerAt(vector: Vector | undefined, row: number, least: number, label: string): number {
  const value = (vector && valueAt(vector, row) as Exact | null) ?? least;
  if (value < least) throw new QuernError("execution", `The ${label} must be ${least} or more, not ${value}`);
  return Number(value);
}

/** Begins a search at a position that counts characters from 1. False if that is beyond the end. */
export function resetAt(searcher: Searcher, data: Uint8Array, start: number, end: number, position: number): boolean {
  if (position > 1 && position - 1 > countCodePoints(data, start, end)) return false;
  searcher.reset(data, skipForward(data, start, end, position - 1), end);
  return true;
}
