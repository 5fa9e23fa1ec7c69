import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

/** A folder imports only from rows above its own. */
const LAYERS = [
  ["common", "deps"],
  ["types", "runtime"],
  ["vector", "compression"],
  ["regex", "fs"],
  ["formats"],
  ["functions"],
  ["plan"],
  ["sql", "optimizer", "catalog"],
  ["exec", "values", "dialects"],
  ["extensions"],
  ["session"],
  ["dataframe", "remote"],
  ["context"],
  ["cli"],
];

const SRC = fileURLToPath(new URL("../src/", import.meta.url));
const IMPORT = /^(?:import|export)( type)?\s[^;"]*?from "([^"]+)"|\bimport\("([^"]+)"\)/gm;

const files = readdirSync(SRC, { recursive: true }).map(String).filter((file) => /(?<!\.d)\.ts$/.test(file));
const imports = files.flatMap((file) =>
  [...readFileSync(join(SRC, file), "utf8").matchAll(IMPORT)].map(([, typeOnly, eager, lazy]) => {
    const specifier = eager ?? lazy;
    const target = specifier.startsWith(".") ? relative(SRC, join(SRC, dirname(file), specifier)) : undefined;
    return { file, specifier, target, loadsAtOnce: eager !== undefined && typeOnly === undefined };
  })
);

const folderOf = (file: string) => file.split(sep)[0];
const rowOf = (file: string) => LAYERS.findIndex((row) => row.includes(folderOf(file)));

test("every source file is in a known layer", () => {
  assert.ok(files.length > 0);
  assert.deepEqual(files.filter((file) => rowOf(file) < 0), []);
});

test("a folder imports only from the layers above it", () => {
  const wrong = imports.filter(({ file, target }) =>
    target !== undefined && folderOf(target) !== folderOf(file) && !(rowOf(target) >= 0 && rowOf(target) < rowOf(file))
  );
  assert.deepEqual(wrong.map(({ file, target }) => `${file} imports ${target}`), []);
});

test("each folder's mod.ts opens with a guide that says what it may import", () => {
  for (const folder of LAYERS.flat()) {
    const guide = /^\/\*\*[^]*?May import:([^.]*)\./.exec(readFileSync(join(SRC, folder, "mod.ts"), "utf8"));
    assert.ok(guide, `${folder}/mod.ts has no guide`);
    const allowed = LAYERS.flat().filter((name) => guide[1].match(/\w+/g)?.includes(name));
    assert.deepEqual(allowed.filter((name) => rowOf(name) >= rowOf(folder)), [], `${folder} may not import these`);
    const used = imports.flatMap(({ file, target }) => folderOf(file) === folder && target ? [folderOf(target)] : []);
    const unlisted = [...new Set(used)].filter((name) => name !== folder && !allowed.includes(name));
    assert.deepEqual(unlisted, [], `${folder}/mod.ts does not list these`);
  }
});

test("only deps names a package, and only runtime names a runtime's module", () => {
  const wrong = imports.filter(({ file, specifier, target }) =>
    target === undefined && folderOf(file) !== (specifier.startsWith("node:") ? "runtime" : "deps")
  );
  assert.deepEqual(wrong.map(({ file, specifier }) => `${file} imports ${specifier}`), []);
});

test("no files import each other in a circle", () => {
  const cleared = new Set<string>();
  function visit(file: string, path: string[]) {
    assert.ok(!path.includes(file), `a circle: ${[...path.slice(path.indexOf(file)), file].join(" -> ")}`);
    if (cleared.has(file)) return;
    for (const { target } of imports.filter((item) => item.file === file && item.loadsAtOnce)) {
      if (target !== undefined) visit(target, [...path, file]);
    }
    cleared.add(file);
  }
  for (const file of files) visit(file, []);
});
