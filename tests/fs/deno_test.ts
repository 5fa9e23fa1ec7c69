// What Quern does with few permissions can only be seen from a Deno of its own.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { inFolder } from "./support.ts";

const deno = Reflect.get(globalThis, "Deno");
const IN_DENO = { skip: deno === undefined };

function run(folder: string, flags: string[], body: string): string {
  const source = (path: string) => JSON.stringify(new URL(path, import.meta.url).href);
  writeFileSync(
    `${folder}/script.ts`,
    `import * as host from ${source("../../src/runtime/host.ts")};
     import { FileSystems } from ${source("../../src/fs/mod.ts")};
     const folder = ${JSON.stringify(folder)};
     const { fileSystem } = await new FileSystems().resolve(folder);
     ${body}`,
  );
  const args = ["run", "--no-prompt", "--no-config", ...flags, `${folder}/script.ts`];
  // Through node:child_process, Deno would give the child every permission.
  const { stdout, stderr, code } = new deno.Command(deno.execPath(), { args }).outputSync();
  assert.equal(code, 0, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

test("with no permissions the host has defaults, and a refusal names the flag", IN_DENO, () =>
  inFolder((folder) => {
    const output = run(
      folder,
      [],
      `console.log([host.coreCount() > 0, host.totalMemory() > 0, host.environmentVariable("PATH")].join());
       await fileSystem.stat(folder + "/a").catch((error) => console.log(error.kind, error.message));`,
    );
    assert.match(output, /^true,true,\npermission [^]*--allow-read=/);
  }));

test("a grant of one file is enough to write it", IN_DENO, () =>
  inFolder((folder) => {
    const body = `const file = await fileSystem.create(folder + "/out");
      await file.write(Uint8Array.of(104, 105));
      await file.commit();`;
    run(folder, [`--allow-write=${folder}/out`], body);
    assert.equal(readFileSync(`${folder}/out`, "utf8"), "hi");
  }));
