// Writes docs/api from the JSDoc of the public names: `deno run -A scripts/api_reference.ts`.
// It fails if a name, a parameter or a result has no doc. With `--check` it writes nothing, and fails if a page is stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { referencePages } from "./api_reference/pages.ts";
import { type Entry, publicApi } from "./api_reference/public_api.ts";

const FOLDER = new URL("../docs/api/", import.meta.url);

/** What the JSDoc of an entry and of its members lacks. */
function omissionsOf(entry: Entry, name: string): string[] {
  const documented = entry.params.filter(({ doc }) => doc).map((param) => param.name);
  const expected = entry.parameterNames ?? documented;
  const lacks = [
    entry.summary === "" && "a description",
    expected.join() !== documented.join() && `one @param for each of (${expected.join(", ")})`,
    entry.hasResult && !entry.returns && "@returns",
  ];
  return [
    ...lacks.filter(Boolean).map((part) => `${entry.file}: ${name} needs ${part}`),
    ...entry.members.flatMap((member) => omissionsOf(member, `${name}.${member.name}`)),
  ];
}

const api = publicApi();
const faults = api.flatMap((entry) => omissionsOf(entry, entry.name));
for (const [name, text] of referencePages(api)) {
  const file = new URL(name, FOLDER);
  if (!process.argv.includes("--check")) {
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(file, text);
  } else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
    faults.push(`docs/api/${name} is stale. Run \`deno run -A scripts/api_reference.ts\``);
  }
}
for (const fault of faults) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;
