// Runs the tests in Deno, and prints the share of lines that they cover in each folder of src/.
// Arguments name the tests to run. The report by file is left in coverage/html.
import { readFileSync, rmSync } from "node:fs";
import { join, relative, sep } from "node:path";
import process from "node:process";
import { installTools, mustRun, ROOT } from "./tools.mjs";

const REPORT = join(ROOT, "coverage");

installTools();
rmSync(REPORT, { recursive: true, force: true });
const tests = process.argv.length > 2 ? process.argv.slice(2) : ["tests/"];
mustRun("deno", ["test", "-A", "--no-check", "--reporter=dot", `--coverage=${REPORT}`, ...tests]);

const folders = new Map();
for (const record of readFileSync(join(REPORT, "lcov.info"), "utf8").split("end_of_record")) {
  const field = (name) => new RegExp(`^${name}:(.*)`, "m").exec(record)?.[1];
  const [top, folder] = relative(ROOT, field("SF") ?? ROOT).split(sep);
  if (top !== "src") continue;
  const { lines, covered } = folders.get(folder) ?? { lines: 0, covered: 0 };
  folders.set(folder, { lines: lines + Number(field("LF")), covered: covered + Number(field("LH")) });
}
for (const [folder, { lines, covered }] of folders) {
  console.log(`${folder.padEnd(12)} ${(100 * covered / lines).toFixed(1).padStart(5)}% of ${lines} lines`);
}
