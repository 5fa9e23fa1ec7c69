// Runs the test suite in Deno, Bun and Node, or in those named: test.mjs [--long] [deno] [bun] [node]
import { readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { testFiles } from "./test_files.mjs";
import { installTools, mustRun, ROOT, runBeside } from "./tools.mjs";

// Freed memory is filled with garbage, so that a vector kept too long fails loudly.
process.env.QUERN_POISON_MEMORY = "1";

const flags = process.argv.slice(2).filter((word) => word === "--long");
const named = process.argv.slice(2).filter((word) => word !== "--long");
const FILES = testFiles(flags.length > 0);

/** A suite that hangs fails, rather than holding up all that follows. */
const OPTIONS = { timeout: 30 * 60_000 };

/** How to run the suite in each runtime, and where its summary has the counts. */
const RUNTIMES = {
  deno: {
    run: () => runBeside("deno", ["test", "-A", "--no-check", ...FILES], OPTIONS),
    passed: /\| (\d+) passed/,
    failed: /\| (\d+) failed/,
  },
  bun: {
    run: () => runBeside("bun", ["test", "--timeout", "120000", ...FILES], OPTIONS),
    passed: /^ *(\d+) pass$/m,
    failed: /^ *(\d+) fail$/m,
  },
  node: {
    run() {
      mustRun("node", ["npm/build_tests.mjs", ...flags]);
      const folder = join(ROOT, "npm/test");
      const files = readdirSync(folder).filter((file) => file.startsWith("shard_"));
      const args = [
        "--test",
        `--test-concurrency=${files.length}`,
        "--test-reporter=spec",
        ...files,
      ];
      return runBeside("node", args, { ...OPTIONS, cwd: folder });
    },
    passed: /^ℹ pass (\d+)$/m,
    failed: /^ℹ fail (\d+)$/m,
  },
};

/** Runs one runtime's suite, prints how it went, and gives the counts. */
async function testIn(name) {
  const runtime = RUNTIMES[name];
  const start = performance.now();
  const { ok, output } = await runtime.run();
  const passed = Number(runtime.passed.exec(output)?.[1] ?? 0);
  const failed = Math.max(
    Number(runtime.failed.exec(output)?.[1] ?? 0),
    ok && passed > 0 ? 0 : 1,
  );
  if (failed > 0) {
    console.log(
      output.split("\n").filter((line) => !/^\s*(\(pass\)|✔)| \.\.\. ok /.test(line)).join("\n"),
    );
  }
  const seconds = Math.round((performance.now() - start) / 1000);
  console.log(
    `${name} ran ${passed + failed} tests in ${seconds} s; ${failed} went wrong`,
  );
  return { passed, failed };
}

installTools();
const results = await Promise.all(
  (named.length > 0 ? named : Object.keys(RUNTIMES)).map(
    testIn,
  ),
);
const total = (count) => results.reduce((sum, result) => sum + result[count], 0);
console.log(`${total("passed")} passed, ${total("failed")} failed`);
process.exitCode = total("failed") === 0 ? 0 : 1;
