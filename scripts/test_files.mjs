// Which tests `npm test` runs, and which wait for `npm test -- --long`.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./tools.mjs";

/** These compare with other engines, mutate inputs, spill or exhaust a limit, and take nearly half of the time. */
const LONG = /^(differential|fuzz|safety|remote|exec\/(threads|join))\/|(spill|overflow|partitions|replies)_test/;

/** Their paths, from the project's root. */
export function testFiles(isLong) {
  const names = readdirSync(join(ROOT, "tests"), { recursive: true }).map((name) => name.replaceAll("\\", "/"));
  const chosen = names.filter((name) => name.endsWith("_test.ts") && LONG.test(name) === isLong);
  return chosen.sort().map((name) => `./tests/${name}`);
}
