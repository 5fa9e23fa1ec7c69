// What can only be seen from a process of its own.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { withFolder } from "../support/session_fixtures.ts";
import { SLOW } from "./support.ts";

const deno = Reflect.get(globalThis, "Deno");
const isBun = "Bun" in globalThis;
const ending = import.meta.url.slice(-3);
const QUERN = JSON.stringify(new URL(`../../mod${ending}`, import.meta.url).href);

/** Runs a script in this same runtime, and gives what it printed. */
function outputOf(script: string, { v8Flag = "", permissions = ["-A"] }): string {
  if (deno) {
    const args = [
      "run",
      "--no-prompt",
      "--no-check",
      ...permissions,
      ...v8Flag ? [`--v8-flags=${v8Flag}`] : [],
      script,
    ];
    // Through node:child_process, Deno would give the child every permission.
    const { stdout, stderr, code } = new deno.Command(deno.execPath(), { args }).outputSync();
    assert.equal(code, 0, new TextDecoder().decode(stderr));
    return new TextDecoder().decode(stdout);
  }
  const { stdout, stderr, status } = spawnSync(process.execPath, isBun ? [script] : [v8Flag, script]);
  assert.equal(status, 0, String(stderr));
  return String(stdout);
}

function scriptIn(folder: string, body: string): string {
  writeFileSync(`${folder}/script.mjs`, `import { SessionContext } from ${QUERN};\n${body}`);
  return `${folder}/script.mjs`;
}

test("without eval, workers, shared memory or WebAssembly the answers are the same", SLOW, () => {
  const script = fileURLToPath(new URL(`bare_runtime${ending}`, import.meta.url));
  const output = outputOf(script, { v8Flag: "--disallow-code-generation-from-strings" });
  const { canGenerateCode, problems, sums } = JSON.parse(output);
  assert.equal(canGenerateCode, false);
  assert.deepEqual(problems, []);
  assert.deepEqual(Object.values(sums), Array(5).fill(200_098_890));
});

test(
  "a result that would fill the heap is an error, and the process lives",
  { ...SLOW, skip: isBun },
  () =>
    withFolder({}, (folder) => {
      const body = `const ctx = new SessionContext({ targetPartitions: 1 });
      await ctx.query("SELECT value, 'row ' || value FROM range(10000000000)").catch((error) => console.log(error.kind));
      console.log((await ctx.query("SELECT 1")).length);`;
      assert.equal(outputOf(scriptIn(folder, body), { v8Flag: "--max-old-space-size=256" }), "resources\n1\n");
    }),
);

test(
  "under Deno a script needs only its files, and is told what else to grant",
  { ...SLOW, skip: !deno },
  () =>
    withFolder({ "in/a.csv": "n\n1\n2\n", "other/b.csv": "n\n3\n", "out/old": "" }, (folder) => {
      const body = `const settings = { "execution.parallel_min_rows": 0 };
      const ctx = new SessionContext({ targetPartitions: 2, memoryLimit: "4M", settings });
      const folder = ${JSON.stringify(folder)};
      for (const statement of [
        "SELECT sum(n) AS n FROM '$/in/a.csv'",
        ...["csv.gz", "json", "parquet", "arrow", "avro"].flatMap((ending) => [
          "COPY (SELECT * FROM '$/in/a.csv') TO '$/out/a." + ending + "'",
          "SELECT sum(n) AS n FROM '$/out/a." + ending + "'",
        ]),
        "SELECT * FROM '$/other/b.csv'",
        "COPY (SELECT 1) TO '$/other/c.csv'",
        "SELECT count(DISTINCT 'key ' || value) FROM range(1000000)",
      ]) {
        await ctx.query(statement.replaceAll("$", folder)).then(
          ([row]) => console.log(Object.values(row).join()),
          (error) => console.log(error.kind, /--allow-\\w+/.exec(error.message)?.[0] ?? error.message),
        );
      }`;
      const permissions = [`--allow-read=${folder}/in,${folder}/out`, `--allow-write=${folder}/out`];
      assert.deepEqual(outputOf(scriptIn(folder, body), { permissions }).trim().split("\n"), [
        ..."3 2 3 2 3 2 3 2 3 2 3".split(" "),
        "permission --allow-read",
        "permission --allow-write",
        "io --allow-write",
      ]);
      assert.deepEqual([readdirSync(`${folder}/out`).length, existsSync(`${folder}/other/c.csv`)], [6, false]);
    }),
);
