// Runs some of the project's sqllogictest files: slt.ts [--all] [PART_OF_PATH...]
// With --all, each runs under every configuration that the test suite uses.
import process from "node:process";
import { CONFIGURATIONS, runFile, sltFiles } from "../tests/support/slt_runner.ts";

const args: string[] = process.argv.slice(2);
const filters: string[] = args.filter((arg) => arg !== "--all");
const configurations = Object.entries(CONFIGURATIONS).slice(0, args.includes("--all") ? undefined : 1);

let failed = 0;
for (const file of sltFiles().filter((path) => filters.length === 0 || filters.some((part) => path.includes(part)))) {
  for (const [name, options] of configurations) {
    for (const problem of await runFile(file, options)) {
      console.log(`[${name}] ${problem}\n`);
      failed++;
    }
  }
}
console.log(`${failed} records failed`);
process.exitCode = failed === 0 ? 0 : 1;
