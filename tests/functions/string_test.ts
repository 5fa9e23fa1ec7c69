import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { Int64, Utf8 } from "../../src/types/data_type.ts";
import { constantVector } from "../../src/vector/vector.ts";
import { assertAgrees, choices, type Parameter, run } from "./kernel_support.ts";

const { below, pick, text } = choices(1);
const TEXT: Parameter = [Utf8, () => text(pick([["a", "b", " "], ["a", "Z", "z", "@", "[", "{", "é", "ß", "🌾"]]), 14)];
const SHORT: Parameter = [Utf8, () => text(["a", "b", "é", " "], 3)];
const COUNT: Parameter = [Int64, () => below(21) - 6];

test("cutting strings goes by code point", () => {
  const cut = (value: string, start: number, end?: number) => [...value].slice(start, end).join("");
  assertAgrees("substr", [TEXT, COUNT], (s, at) => cut(s, Math.max(0, at - 1)));
  assertAgrees(
    "substr",
    [TEXT, COUNT, [Int64, () => below(9)]],
    (s, at, size) => cut(s, Math.max(0, at - 1), Math.max(0, at - 1 + size)),
  );
  assertAgrees("left", [TEXT, COUNT], (s, n) => cut(s, 0, n));
  assertAgrees("right", [TEXT, COUNT], (s, n) => n === 0 ? "" : cut(s, -n));
});

test("trimming removes any of the given characters", () => {
  assertAgrees("btrim", [TEXT], (s) => s.trim());
  assertAgrees("ltrim", [TEXT, SHORT], (s, set) => s.replace(new RegExp(`^[${set}]*`, "u"), ""));
  assertAgrees("rtrim", [TEXT, SHORT], (s, set) => s.replace(new RegExp(`[${set}]*$`, "u"), ""));
});

test("splitting counts delimiters from either end, however long they are", () => {
  const reversed = (value: string) => [...value].reverse().join("");
  const split = (s: string, delimiter: string, n: number) =>
    n > 0 ? s.split(delimiter) : reversed(s).split(reversed(delimiter)).map(reversed).reverse();
  const long = "ab".repeat(20);
  const cases: Parameter[][] = [[TEXT, SHORT], [[Utf8, () => text([long, "ab", "x"], 6)], [Utf8, () => long]]];
  for (const strings of cases) {
    const parameters: Parameter[] = [...strings, [Int64, () => pick([-3, -2, -1, 1, 2, 3])]];
    assertAgrees("split_part", parameters, (s, d, n) => (d === "" ? [s] : split(s, d, n)).at(n > 0 ? n - 1 : n) ?? "");
    assertAgrees("substr_index", parameters, (s, d, n) => {
      return d === "" ? "" : (n > 0 ? split(s, d, n).slice(0, n) : split(s, d, n).slice(n)).join(d);
    });
  }
});

test("measures count characters or bytes", () => {
  assertAgrees("length", [TEXT], (s) => [...s].length);
  assertAgrees("bit_length", [TEXT], (s) => 8 * Buffer.byteLength(s));
  assertAgrees("ascii", [TEXT], (s) => s.codePointAt(0) ?? 0);
  assertAgrees(
    "strpos",
    [TEXT, SHORT],
    (s, part) => s.includes(part) ? [...s.slice(0, s.indexOf(part))].length + 1 : 0,
  );
});

test("searches find a literal of any length, and never across two rows", () => {
  assertAgrees("starts_with", [TEXT, SHORT], (s, part) => s.startsWith(part));
  assertAgrees("ends_with", [TEXT, SHORT], (s, part) => s.endsWith(part));
  for (const size of [1, 3, 4, 5, 6, 9, 31, 32, 33, 40]) {
    const needle = "aabab".repeat(9).slice(0, size);
    const pieces = ["a", "b", needle, needle.slice(1), needle.slice(0, -1)];
    assertAgrees("contains", [[Utf8, () => text(pieces, 3)], [Utf8, () => needle]], (s, part) => s.includes(part));
  }
});

test("changing case agrees with Unicode, in and beyond ASCII", () => {
  assertAgrees("upper", [TEXT], (s) => s.toUpperCase());
  assertAgrees("lower", [TEXT], (s) => s.toLowerCase());
});

test("joining skips NULLs", () => {
  assertAgrees("concat", [TEXT, SHORT, TEXT], (...parts) => parts.join(""));
  assertAgrees("concat_ws", [SHORT, TEXT, SHORT, TEXT], (separator, ...parts) => {
    return separator === null ? null : parts.filter((part) => part !== null).join(separator);
  }, 100);
});

test("padding and rewriting keep characters whole", () => {
  const kept = (s: string, n: number) => [...s].slice(0, Math.max(0, n)).join("");
  const padding = (s: string, n: number, fill: string) => kept(fill.repeat(20), n - [...s].length);
  assertAgrees("lpad", [TEXT, COUNT, SHORT], (s, n, fill) => padding(s, n, fill) + kept(s, n));
  assertAgrees("rpad", [TEXT, COUNT], (s, n) => kept(s, n) + padding(s, n, " "));
  assertAgrees("repeat", [TEXT, COUNT], (s, n) => s.repeat(Math.max(0, n)));
  assertAgrees("replace", [TEXT, SHORT, SHORT], (s, from, to) => from === "" ? s : s.replaceAll(from, to));
  assertAgrees("reverse", [TEXT], (s) => [...s].reverse().join(""));
});

test("a result is refused when the rows of a batch are too large together", () => {
  const args = [constantVector(Utf8, "ab", 1000), constantVector(Int64, 1_000_000, 1000)];
  for (const name of ["repeat", "rpad", "array_repeat"]) assert.throws(() => run(name, args), { kind: "resources" });
});

test("hashes and encodings agree with the platform's at every length around a block", () => {
  const message: Parameter = [Utf8, () => "é".repeat(below(3)) + "x".repeat(below(200))];
  assertAgrees("md5", [message], (s) => createHash("md5").update(s).digest("hex"));
  assertAgrees("sha256", [message], (s) => new Uint8Array(createHash("sha256").update(s).digest()), 5);
  for (let round = 0; round < 100; round++) {
    const bytes = Buffer.from(TEXT[1]() as string);
    for (const [format, encoded] of [["hex", bytes.toString("hex")], ["base64pad", bytes.toString("base64")]]) {
      const call = (name: string, value: string) =>
        run(name, [value, format].map((s) => constantVector(Utf8, s, 1)))[0];
      assert.equal(call("encode", bytes.toString()), encoded);
      assert.deepEqual(call("decode", encoded), new Uint8Array(bytes));
    }
  }
});
