// A released name is a promise. When one is added or removed on purpose, change public_names.txt with it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as dialects from "../dialects.ts";
import * as quern from "../mod.ts";
import * as remote from "../remote.ts";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

/** Types leave no trace at run time, so they are taken from the text of the entry point. */
function typesOf(file) {
  const lists = [...read(file).matchAll(/^export (type )?\{([^}]*)\}/gm)];
  return lists.flatMap(([, allAreTypes, list]) =>
    list.split(",").map((item) => item.trim()).filter((item) => item && (allAreTypes || item.startsWith("type ")))
  ).map((item) => item.split(" ").at(-1));
}

function membersOf(prototype) {
  if (prototype === Object.prototype) return [];
  const own = Object.getOwnPropertyNames(prototype).filter((name) => name !== "constructor");
  return [...own, ...membersOf(Object.getPrototypeOf(prototype))];
}

const CLASSES = ["SessionContext", "SessionState", "DataFrame", "Expr", "Decimal", "MemoryFileSystem"];

const ACTUAL = new Map([
  ["values of quern", Object.keys(quern)],
  ["types of quern", typesOf("../mod.ts")],
  ["values of plans", Object.keys(quern.plans)],
  ["values of quern/dialects", Object.keys(dialects)],
  ["types of quern/dialects", typesOf("../dialects.ts")],
  ["values of quern/remote", Object.keys(remote)],
  ["types of quern/remote", typesOf("../remote.ts")],
  ...CLASSES.map((name) => [`members of ${name}`, membersOf(quern[name].prototype)]),
]);

const sections = [...read("public_names.txt").matchAll(/^# (.+)\n([^#]*)/gm)];
const PINNED = new Map(sections.map(([, title, names]) => [title, names.trim().split(/\s+/)]));

for (const [title, actual] of ACTUAL) {
  test(`the ${title} are those that are pinned`, () => {
    const pinned = PINNED.get(title) ?? [];
    const added = actual.filter((name) => !pinned.includes(name));
    const removed = pinned.filter((name) => !actual.includes(name));
    assert.deepEqual({ added, removed }, { added: [], removed: [] });
  });
}
