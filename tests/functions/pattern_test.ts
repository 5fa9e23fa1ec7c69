import assert from "node:assert/strict";
import { test } from "node:test";
import { fixedMemory } from "../../src/runtime/wasm.ts";
import { Utf8 } from "../../src/types/data_type.ts";
import { take } from "../../src/vector/take.ts";
import { vectorOf } from "../../src/vector/values.ts";
import { type BytesVector, constantVector } from "../../src/vector/vector.ts";
import { assertAgrees, choices, type Parameter, run } from "./kernel_support.ts";

const { below, pick, text } = choices(2);
const TEXT: Parameter = [Utf8, () => text(["a", "b", "ab", "B", " ", "\n", "🌾", "%"], 8)];

function call(name: string, ...args: string[]) {
  return run(name, args.map((arg) => constantVector(Utf8, arg, 1)))[0];
}

test("LIKE and ILIKE agree with the equivalent JavaScript expression", () => {
  const pattern: Parameter = [Utf8, () => text(["a", "b", "aba", "🌾", "%", "%", "%", "_", "\\%"], 5)];
  const wildcards = new Map([["%", ".*"], ["_", "."], ["\\%", "%"]]);
  const sourceOf = (like: string) => `^${like.replace(/\\%|%|_/g, (part) => wildcards.get(part)!)}$`;
  assertAgrees("like", [TEXT, pattern], (s, like) => new RegExp(sourceOf(like), "su").test(s), 400);
  assertAgrees("ilike", [TEXT, pattern], (s, like) => new RegExp(sourceOf(like), "isu").test(s), 100);
});

/** A pattern that means the same to Rust and JavaScript: nothing that repeats can be empty, or holds a group. */
function randomPattern(depth = 2): string {
  const repetition = () => pick(["", "", "*", "+", "?", "*?", "+?", "{2}", "{1,2}", "{2,}"]);
  const atom = () => pick(["a", "b", "aba", ".", "[ab]", "[^a]", "\\w", "\\s", "🌾", "(?:ab|a)"]) + repetition();
  const group = () => depth === 0 ? "" : `(${randomPattern(depth - 1)})`;
  const branch = () =>
    Array.from({ length: 1 + below(3) }, () => pick([atom, atom, atom, group, () => pick(["^", "$", "\\b"])])()).join(
      "",
    );
  return below(3) === 0 ? `${branch()}|${branch()}` : branch();
}

test("regular expressions match and capture what JavaScript's do", () => {
  const parameters: Parameter[] = [TEXT, [Utf8, () => randomPattern()]];
  assertAgrees("~", parameters, (s, source) => new RegExp(source, "u").test(s), 100);
  assertAgrees("~*", parameters, (s, source) => new RegExp(source, "iu").test(s));
  assertAgrees("regexp_match", parameters, (s, source) => {
    const match = s === null || source === null ? null : new RegExp(source, "u").exec(s);
    return match && match.slice(match.length > 1 ? 1 : 0).filter((group) => group !== undefined);
  }, 100);
  assertAgrees("regexp_replace", [...parameters, [Utf8, () => "<$0>"], [Utf8, () => "gm"]], (s, source) => {
    let previousEnd = -1;
    return s.replace(new RegExp(source, "gmu"), (match: string, ...rest: unknown[]) => {
      const end = (rest.at(-2) as number) + match.length;
      const touchesPrevious = end === previousEnd;
      previousEnd = end;
      return touchesPrevious ? "" : `<${match}>`;
    });
  }, 100);
});

test("Rust's own syntax is understood", () => {
  const cases = [
    ["[a-z&&[^aeiou]]+", "aebcdi", "bcd"],
    ["[\\w--\\d]+", "12é_3", "é_"],
    ["[a-c~~b-d]+", "bcadb", "ad"],
    ["[]a-]+", "x]-ay", "]-a"],
    ["[[:upper:][:digit:]]+", "aB1c", "B1"],
    ["\\p{Greek}+\\pN\\P{L}", "aβγ1-", "βγ1-"],
    ["(?x) a \\  b # note\n c", "a bc", "a bc"],
    ["(?i)k(?-i)k", "KK\u212ak", "\u212ak"],
    ["(?U)a+", "aaa", "a"],
    ["\\x41\\u00e9\\x{1F33E}\\z", "Aé🌾", "Aé🌾"],
    ["\\<é\\w*\\>", "aéb éc", "éc"],
    ["(?-u:\\w)+", "éab", "ab"],
    ["(?mR)^b$", "a\r\nb\r\n", "b"],
  ];
  for (const [pattern, subject, match] of cases) assert.deepEqual(call("regexp_match", subject, pattern), [match]);
});

test("a malformed pattern is an error that says why", () => {
  const cases = [
    ["(a", /not closed/],
    ["a)", /not opened/],
    ["[a", /not closed/],
    ["*a", /nothing to repeat/],
    ["a{2,1}", /exceeds/],
    ["[z-a]", /backward/],
    ["(a)\\1", /backreferences/],
    ["\\p{Nope}", /no Unicode class/],
    ["(?q)a", /flag q/],
    ["\\", /middle of an escape/],
    ["(".repeat(100_000), /nests more/],
    [`a${"*".repeat(100_000)}`, /nests more/],
  ] as const;
  for (const [pattern, message] of cases) assert.throws(() => call("~", "a", pattern), { kind: "execution", message });
});

test("a pattern with more states than the automaton keeps still matches rightly", () => {
  const subjects = Array.from({ length: 30 }, () => text(["a", "b"], 600));
  const results = run("~", [vectorOf(Utf8, subjects), constantVector(Utf8, "a[ab]{14}$", subjects.length)]);
  assert.deepEqual(results, subjects.map((subject) => subject.at(-15) === "a"));
  const matches = run("regexp_match", [
    vectorOf(Utf8, subjects),
    constantVector(Utf8, "a([ab]{14})$", subjects.length),
  ]);
  assert.deepEqual(matches, subjects.map((subject) => subject.at(-15) === "a" ? [subject.slice(-14)] : null));
});

test("a literal is found in text that lies in WebAssembly memory, or out of it", () => {
  const letters = ["a", "A", "k", "\u212a", "é", "É", "р", "Р", "о", "\u1c82", "東", "🌾", "aaaaaaaaaaaaaaaaa"];
  const memory = new Uint8Array(fixedMemory(2 ** 20)!.buffer);
  for (let round = 0; round < 150; round++) {
    const subjects = Array.from({ length: 60 }, () => below(9) === 0 ? null : text(letters, 9));
    const packed = vectorOf(Utf8, subjects) as BytesVector;
    // At the very end there is no room to read ahead.
    const start = pick([7, memory.length - packed.data.length]);
    memory.set(packed.data, start);
    const inMemory = { ...packed, data: memory.subarray(start, start + packed.data.length) };
    const literal = pick(letters) + text(letters, 2);
    const expected = {
      like: (s: string) => s.includes(literal),
      ilike: (s: string) => new RegExp(literal, "iu").test(s),
      strpos: (s: string) => s.includes(literal) ? [...s.slice(0, s.indexOf(literal))].length + 1 : 0,
    };
    for (const [name, answer] of Object.entries(expected)) {
      const pattern = name === "strpos" ? literal : `%${literal}%`;
      for (const rows of [[...subjects.keys()], [50, 3, 3, 20]]) {
        for (const column of [packed, inMemory]) {
          const args = [take(column, Int32Array.from(rows)), constantVector(Utf8, pattern, rows.length)];
          assert.deepEqual(
            run(name, args),
            rows.map((row) => subjects[row] === null ? null : answer(subjects[row])),
            `${name} ${pattern}`,
          );
        }
      }
    }
  }
});

test("text of more distinct characters than the automaton's table has rows for still matches rightly", () => {
  const wide = () => String.fromCodePoint(0x20000 + below(0x40000));
  const subjects = Array.from(
    { length: 300 },
    () => Array.from({ length: 20 }, () => below(4) ? wide() : "é").join(""),
  );
  const results = run("~", [vectorOf(Utf8, subjects), constantVector(Utf8, "é.[^é]é", subjects.length)]);
  assert.deepEqual(results, subjects.map((subject) => /é.[^é]é/u.test(subject)));
});

test("groups are the same whether an automaton or backtracking finds them", () => {
  const atom = () => pick(["a", "é", ".", "[^a]", "(a|)", "(a*)", "(é|éa)", "(\\b|b)", "(?:(a)|(b))", "$"]);
  const piece = () => atom() + pick(["", "", "*", "+", "?", "*?", "{2}"]);
  const subjects = vectorOf(Utf8, Array.from({ length: 40 }, () => text(["a", "b", "é", " "], 8)));
  const replaced = (pattern: string) =>
    run("regexp_replace", [subjects, ...[pattern, "<$0|$1|$2|$3>", "g"].map((arg) => constantVector(Utf8, arg, 40))]);
  for (let round = 0; round < 200; round++) {
    const pattern = `${piece()}(?:${piece()}${piece()})${pick(["", "*", "+?"])}`;
    // The other alternative never matches, but makes the pattern too large for the automaton.
    assert.deepEqual(replaced(pattern), replaced(`${pattern}|z{2100}`), pattern);
  }
});
