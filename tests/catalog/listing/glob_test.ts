import assert from "node:assert/strict";
import { test } from "node:test";
import { Glob, splitGlob } from "../../../src/catalog/listing/glob.ts";

const matches = (pattern, path) => new Glob(pattern).matches(path.split("/"));

test("wildcards match within a name, and ** across folders", () => {
  const cases = [
    ["*.csv", ["a.csv", "a.b.csv"], ["a.csvx", "d/a.csv"]],
    ["?.csv", ["a.csv", "😀.csv"], ["ab.csv"]],
    ["[a-c][!0-4]", ["b7"], ["d7", "b3"]],
    ["[]a]", ["]", "a"], ["b"]],
    ["a[", ["a["], ["a"]],
    ["{2023,2024/q?}/*", ["2023/a", "2024/q1/a"], ["2024/a"]],
    ["**/x/**/*.csv", ["x/a.csv", "p/q/x/r/a.csv"], ["p/a.csv"]],
    ["a+(b).csv*", ["a+(b).csv"], ["aab.csv"]],
  ];
  for (const [pattern, yes, no] of cases) {
    assert.deepEqual([...yes, ...no].filter((path) => matches(pattern, path)), yes, pattern);
  }
});

test("a location is cut before its first wildcard", () => {
  assert.deepEqual(splitGlob("s3://b/logs/y=*/a.csv"), { folder: "s3://b/logs/", pattern: "y=*/a.csv" });
  assert.deepEqual(splitGlob("*.csv"), { folder: "./", pattern: "*.csv" });
  assert.equal(splitGlob("/data/a.csv"), undefined);
});

test("folders that cannot hold a match need not be entered", () => {
  const glob = new Glob("20*/logs/**");
  const entered = ["2024", "1999", "2024/tmp", "2024/logs/a/b"].filter((path) => glob.mayMatchBelow(path.split("/")));
  assert.deepEqual(entered, ["2024", "2024/logs/a/b"]);
});

test("no pattern takes exponential time", () => {
  assert.equal(matches(`${"*a".repeat(60)}b`, "a".repeat(250)), false);
  assert.throws(() => new Glob("{a,b}".repeat(40)), { kind: "resources" });
});
