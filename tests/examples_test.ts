// Runs every program in examples/, and every ```ts block in README.md, docs/ and the JSDoc of the sources.
//
// A block is a whole program, with its imports. It runs in a temporary folder that holds a copy of examples/data.
// - ```ts continued  goes on from the block before it, whose names it may use.
// - ```ts ignore     is a fragment that cannot run, such as one that names a file or a server that is not there.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

const ROOT = fileURLToPath(new URL("../", import.meta.url));

/** Node runs the tests compiled. It can run the compiled examples too, but not the TypeScript of a page. */
const RUNS_TYPESCRIPT = import.meta.url.endsWith(".ts");

const RUNTIME = ["deno", "bun", "node"].find((name) => name in process.versions);

const BLOCK = /^ *```ts(?: (\w+))?\n([^]*?)^ *```$/gm;
const OWN_MODULE =
  /(?<=(?:from|import) )"(?:(?:(?:jsr:)?@quern\/quern|(?:npm:)?quern)(?:\/(\w+))?|(?:\.\.?\/)+(\w+)\.ts)"/g;

function filesIn(folder, ending) {
  const names = readdirSync(join(ROOT, folder), { recursive: true }).map(String).sort();
  return names.filter((name) => name.endsWith(ending)).map((name) => `${folder}/${name}`);
}

function programsIn(file) {
  const text = readFileSync(join(ROOT, file), "utf8");
  const prose = file.endsWith(".ts") ? text.replace(/^ *\*(?: |$)/gm, "") : text;
  const programs = [];
  for (const { 1: mark, 2: code, index } of prose.matchAll(BLOCK)) {
    if (mark === "continued") programs.at(-1).code += code;
    else if (mark !== "ignore") programs.push({ place: `${file}:${prose.slice(0, index).split("\n").length}`, code });
  }
  return programs;
}

/** An example that is named for a runtime runs only there, and those in folders are not programs. */
function runsHere(file) {
  const name = /^examples\/(\w+)\.\w+$/.exec(file)?.[1];
  return name !== undefined && (!["deno", "bun", "node"].includes(name) || name === RUNTIME);
}

/** Imports a module, and gives what it printed. */
async function outputOf(path) {
  const [{ log, table }, printed] = [console, []];
  console.log = console.table = (...values) => printed.push(values);
  try {
    await import(pathToFileURL(path).href);
  } finally {
    Object.assign(console, { log, table });
  }
  return printed;
}

async function runProgram(code) {
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), "quern-example-"))];
  const moduleUrl = (name = "mod") => pathToFileURL(join(ROOT, `${name}.ts`)).href;
  try {
    cpSync(join(ROOT, "examples/data"), join(folder, "examples/data"), { recursive: true });
    writeFileSync(
      join(folder, "example.ts"),
      code.replace(OWN_MODULE, (_, entry, file) => `"${moduleUrl(entry ?? file)}"`),
    );
    process.chdir(folder);
    await outputOf(join(folder, "example.ts"));
  } finally {
    process.chdir(home);
    rmSync(folder, { recursive: true, force: true });
  }
}

for (const file of filesIn("examples", RUNS_TYPESCRIPT ? ".ts" : ".js").filter(runsHere)) {
  test(`${file} runs and prints`, async () => assert.ok((await outputOf(join(ROOT, file))).length > 0));
}

// The API reference only repeats the JSDoc.
const manual = filesIn("docs", ".md").filter((file) => !/^docs.api[\\/]/.test(file));
const pages = ["README.md", "mod.ts", "dialects.ts", ...manual, ...filesIn("src", ".ts")];
const programs = pages.filter((file) => existsSync(join(ROOT, file))).flatMap(programsIn);

test("examples are found in pages and in JSDoc", () => {
  for (const start of ["docs/", "src/", "mod.ts"]) {
    assert.ok(programs.some(({ place }) => place.startsWith(start)), start);
  }
});

for (const { place, code } of RUNS_TYPESCRIPT ? programs : []) {
  test(`the example at ${place} runs`, () => runProgram(code));
}
