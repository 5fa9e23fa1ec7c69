// Writes docs/functions.md from the functions' own definitions: `deno run -A scripts/function_reference.ts`.
import { writeFileSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { FUNCTION_FAMILIES } from "../src/functions/builtins.ts";
import type { SqlFunction } from "../src/functions/function.ts";
import { MAX_RESULT_BYTES, MAX_RESULT_ITEMS } from "../src/functions/result_size.ts";

const INTRODUCTION = [
  "# Functions",
  "",
  "`deno run -A scripts/function_reference.ts` generates this page from the definitions. Every example runs as a test.",
  "",
  "- A NULL argument to a scalar function gives NULL, unless the entry says otherwise.",
  "- Positions count from 1. Strings are measured and cut by Unicode code point.",
  "- `name?` marks an optional parameter, and `...` one that repeats.",
  "- A call may name its arguments: `substr(str => 'abc', start_pos => 2)`.",
  `- A function such as \`repeat\` or \`range\` builds at most ${MAX_RESULT_BYTES / 1e6} MB or ` +
  `${MAX_RESULT_ITEMS / 1e6} million list items for one batch of rows; more is a \`resources\` error. ` +
  "In `FROM`, a series streams and has no limit.",
].join("\n");

const PATTERN_NOTES = [
  "Regular expressions have the syntax of Rust's `regex` crate: Unicode classes, named groups, lazy repetition and " +
  "set operations on classes, but no look-around and no backreferences. Matching takes time linear in the text. " +
  "The flags are:",
  "",
  "- `i`: ignore case; a later `c` undoes it",
  "- `l`: the pattern is literal text",
  "- `m`: `^` and `$` match at each line",
  "- `s`: `.` matches a newline too",
  "- `R`: `\\r` and `\\r\\n` end a line too",
  "- `U`: a repetition is lazy unless `?` follows it",
  "- `x`: white space and `#` comments in the pattern are skipped",
  "- `g`: replace every match (`regexp_replace` only)",
].join("\n");

/** The whole page. */
export function functionReference(): string {
  const families = Object.entries(FUNCTION_FAMILIES);
  const contents = families.map(([family]) => `[${family}](#${family.toLowerCase().replaceAll(" ", "-")})`).join(" · ");
  const sections = families.flatMap(([family, functions]) => [
    `## ${family}`,
    family === "Patterns" ? PATTERN_NOTES : [],
    functions.map(entryOf),
  ]);
  return `${[INTRODUCTION, contents, ...sections.flat()].join("\n\n")}\n`;
}

function entryOf(definition: SqlFunction): string {
  const { name, aliases = [], doc, examples } = definition;
  const forms = definition.kind === "table" ? definition.forms : definition.signature.forms;
  const calls = forms.map((form) => /^\w+$/.test(name) ? `\`${name}(${form})\`` : `Operands: \`${form}\``);
  const otherNames = aliases.length > 0 ? ` Also named ${aliases.map((alias) => `\`${alias}\``).join(", ")}.` : "";
  const shown = examples.map(({ sql, result }) => `${sql}  -- ${result ?? "NULL"}`.trimEnd());
  return [
    `### \`${name}\``,
    calls.map((call) => `- ${call}`).join("\n"),
    doc + otherNames,
    ...shown.length > 0 ? [["```sql", ...shown, "```"].join("\n")] : [],
  ].join("\n\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(
    new URL("../docs/functions.md", import.meta.url),
    functionReference(),
  );
}
