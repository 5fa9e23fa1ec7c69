import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { VERSION } from "../src/common/version.ts";

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
const manifest = JSON.parse(read("package.json"));
const wanted = { ...manifest.dependencies, ...manifest.peerDependencies };

/** The `npm:` specifiers in the TypeScript files of a folder. */
function specifiersIn(folder) {
  const files = readdirSync(new URL(`../${folder}`, import.meta.url)).filter((file) => file.endsWith(".ts"));
  return files.flatMap((file) => [...read(`${folder}/${file}`).matchAll(/"(npm:(@?[^@"]+)@([^/"]+)[^"]*)"/g)])
    .map(([, specifier, name, version]) => ({ specifier, name, version }));
}

test("Quern has one version", () => {
  const versions = [manifest, JSON.parse(read("deno.json")), JSON.parse(read("package-lock.json"))];
  assert.deepEqual(versions.map(({ version }) => version), [VERSION, VERSION, VERSION]);
});

test("Deno gets the same versions of dependencies as npm does", () => {
  for (const { name, version, specifier } of ["src/deps", "tests/support"].flatMap(specifiersIn)) {
    assert.equal(version, wanted[name] ?? manifest.devDependencies[name], specifier);
  }
});

test("every dependency is used", () => {
  assert.deepEqual(new Set(specifiersIn("src/deps").map(({ name }) => name)), new Set(Object.keys(wanted)));
});

test("every specifier has its twin for Bun and bundlers; if not, run scripts/link_deps.mjs", () => {
  const { paths } = JSON.parse(read("src/deps/tsconfig.json")).compilerOptions;
  assert.deepEqual(new Set(Object.keys(paths)), new Set(specifiersIn("src/deps").map(({ specifier }) => specifier)));
  for (const { specifier, version } of specifiersIn("src/deps")) {
    const bare = specifier.slice("npm:".length).replace(`@${version}`, "");
    assert.ok(read(`src/deps/${paths[specifier][0]}`).includes(`"${bare}"`), specifier);
  }
});

for (const folder of [".", "scripts"]) {
  test(`${folder}/package-lock.json agrees with its package.json, and names no registry`, () => {
    const { packages } = JSON.parse(read(`${folder}/package-lock.json`));
    const { dependencies, devDependencies } = JSON.parse(read(`${folder}/package.json`));
    for (const [name, version] of Object.entries({ ...dependencies, ...devDependencies })) {
      assert.equal(packages[`node_modules/${name}`]?.version, version, name);
    }
    assert.deepEqual(Object.keys(packages).filter((path) => "resolved" in packages[path]), []);
  });
}
