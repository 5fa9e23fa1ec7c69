// What `\h` prints, from the functions' own definitions.
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import type { SqlFunction } from "../functions/function.ts";
import type { FunctionRegistry } from "../functions/registry.ts";
import type { Paint } from "./output/style.ts";
import { inColumns, wrap } from "./output/text.ts";

const TITLES: Readonly<Record<SqlFunction["kind"], string>> = {
  scalar: "Scalar functions",
  aggregate: "Aggregate functions",
  window: "Window functions",
  table: "Table functions",
};

const INDENT = "  ";

/** The names of all functions, by kind. Operators are not listed. */
export function listFunctions(functions: FunctionRegistry, width: number, paint: Paint): string {
  const sections = Object.entries(TITLES).map(([kind, title]) => {
    const names = functions.all().filter((item) => item.kind === kind && /^\w+$/.test(item.name)).map(({ name }) =>
      name
    );
    return `${paint("strong", title)}\n${indented(inColumns(names.sort(), width - INDENT.length))}`;
  });
  return `${sections.join("\n")}\nType \\h NAME to read about one.\n`;
}

/** The forms, meaning and examples of each function with this name or alias. */
export function describeFunction(functions: FunctionRegistry, wanted: string, width: number, paint: Paint): string {
  const name = wanted.toLowerCase().replace(/\(\)?$/, "");
  const found = Object.keys(TITLES).flatMap((kind) => functions.find(kind as SqlFunction["kind"], name) ?? []);
  if (found.length > 0) return found.map((definition) => entryOf(definition, width, paint)).join("\n");
  const suggestion = closestName(name, functions.all().map((definition) => definition.name));
  throw new QuernError("plan", `Cannot find function "${wanted}"`, { suggestion, hint: "\\h lists them." });
}

function entryOf(definition: SqlFunction, width: number, paint: Paint): string {
  const { name, aliases = [], doc, examples } = definition;
  const forms = definition.kind === "table" ? definition.forms : definition.signature.forms;
  const about = aliases.length > 0 ? `${doc} Also named ${aliases.join(", ")}.` : doc;
  const paragraphs = [
    forms.map((form) => `${paint("strong", name)}(${form})\n`).join(""),
    indented(about.split("\n").flatMap((line) => wrap(line, width - INDENT.length))),
    indented(examples.map(({ sql, result }) => `${sql}  ${paint("faint", `-- ${result ?? "NULL"}`)}`)),
  ];
  return paragraphs.filter((paragraph) => paragraph !== "").join("\n");
}

function indented(lines: readonly string[]): string {
  return lines.map((line) => `${INDENT}${line.trimEnd()}\n`).join("");
}
