// The commands: those of psql and datafusion-cli begin with a backslash, those of SQLite and DuckDB with a dot.
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { choiceOption } from "../common/option_types.ts";
import { describeFunction, listFunctions } from "./function_help.ts";
import { MIN_WIDTH, parseValue, setPrintOption } from "./output/print_options.ts";
import { definitions } from "./output/text.ts";
import type { Shell } from "./shell.ts";

/** Thrown by `\q`, through any scripts that are running. */
export class Quit extends Error {}

interface Command {
  readonly name: string;
  /** Each way to use it: what follows the name, and what that does. */
  readonly uses: readonly (readonly [argument: string, doc: string])[];
  run(shell: Shell, argument: string, signal: AbortSignal): Promise<void>;
}

const LIST_TABLES = `SELECT table_catalog, table_schema, table_name, table_type FROM information_schema.tables
  WHERE table_schema <> 'information_schema' ORDER BY 1, 2, 3`;

/** Help is hard to read in longer lines. */
const MAX_HELP_WIDTH = 100;

const HINT = "\\? lists the commands.";

const SWITCH = choiceOption(["on", "off"], { true: "on", false: "off" });

const loadListing = () => import("./table_listing.ts");

const COMMANDS: readonly Command[] = [
  {
    name: "\\d",
    uses: [["", "List the tables and views"], ["NAME", "List the columns of a table, or of a 'path'"]],
    run: (shell, name, signal) => shell.query(name === "" ? LIST_TABLES : `DESCRIBE ${name}`, signal, "listing"),
  },
  {
    name: "\\h",
    uses: [["", "List the functions"], ["NAME", "Describe a function"]],
    run({ session: { functions }, terminal: { output }, paint }, name): Promise<void> {
      const width = Math.max(MIN_WIDTH, Math.min(MAX_HELP_WIDTH, output.size().columns));
      return output.write(
        name ? describeFunction(functions, name, width, paint) : listFunctions(functions, width, paint),
      );
    },
  },
  scriptCommand("\\i"),
  {
    name: "\\pset",
    uses: [
      ["", "Show how results are printed"],
      ["format NAME", "Print table, record, markdown, csv, tsv, json or nd-json"],
      ["maxrows N", "Print at most N rows; or inf, or auto"],
      ["width N", "Fit tables to N characters; or inf, or auto"],
      ["maxlines N", "Print at most N lines of a cell; or inf, or auto"],
    ],
    run(shell, argument): Promise<void> {
      const lines = (): string[] => Object.entries(shell.print).map(([name, value]) => settingLine(name, value));
      if (argument === "") return shell.terminal.output.write(`${lines().join("\n")}\n`);
      const [name, ...value] = argument.split(/\s+/);
      setPrintOption(shell.print, name, value.join(" "));
      return shell.remark(lines().find((line) => line.startsWith(name))!);
    },
  },
  {
    name: "\\x",
    uses: [["", "Switch between tables and records of one field a line"]],
    run(shell): Promise<void> {
      shell.print.format = shell.print.format === "record" ? "table" : "record";
      return shell.remark(settingLine("format", shell.print.format));
    },
  },
  {
    name: "\\quiet",
    uses: [["[on|off]", "Hide or show timings and progress"]],
    run(shell, value): Promise<void> {
      shell.isQuiet = value === "" ? !shell.isQuiet : parseValue("\\quiet", SWITCH, value) === "on";
      return shell.remark(settingLine("quiet", "off"));
    },
  },
  helpCommand("\\?"),
  quitCommand("\\q"),
  {
    name: ".tables",
    uses: [["[PATTERN]", "List the names of the tables and views, or those LIKE a pattern"]],
    run: async (shell, pattern, signal) => (await loadListing()).listTables(shell, unquoted(pattern), signal),
  },
  {
    name: ".schema",
    uses: [["[PATTERN]", "Show them as CREATE statements"]],
    run: async (shell, pattern, signal) => (await loadListing()).listDefinitions(shell, unquoted(pattern), signal),
  },
  {
    name: ".mode",
    uses: [["[NAME]", "Show or set the format, as \\pset format does"]],
    run(shell, name): Promise<void> {
      if (name === "") return shell.terminal.output.write(`${settingLine("format", shell.print.format)}\n`);
      setPrintOption(shell.print, "format", unquoted(name));
      return shell.remark(settingLine("format", shell.print.format));
    },
  },
  scriptCommand(".read"),
  helpCommand(".help"),
  quitCommand(".quit"),
  quitCommand(".exit"),
];

function scriptCommand(name: string): Command {
  return {
    name,
    uses: [["PATH", "Run a script"]],
    run(shell, path, signal): Promise<void> {
      if (path === "") throw new QuernError("config", `${name} needs the path of a script`);
      return shell.runFile(unquoted(path), signal);
    },
  };
}

function helpCommand(name: string): Command {
  return { name, uses: [["", "Show this help"]], run: ({ terminal }) => terminal.output.write(help()) };
}

function quitCommand(name: string): Command {
  return { name, uses: [["", "Quit"]], run: () => Promise.reject(new Quit()) };
}

export const COMMAND_NAMES: readonly string[] = COMMANDS.map(({ name }) => name);

/** Runs one line that begins with a backslash or a dot. A semicolon at its end is let pass. */
export function runCommand(shell: Shell, line: string, signal: AbortSignal): Promise<void> {
  const text = line.trimEnd().replace(/;$/, "");
  const [name] = text.split(/\s/, 1);
  const argument = text.slice(name.length).trim();
  const command = commandNamed(name);
  if (command === undefined) {
    const details = { suggestion: closestName(name, COMMAND_NAMES.filter(({ length }) => length > 2)), hint: HINT };
    throw new QuernError("parse", `There is no command ${name}`, details);
  }
  if (argument !== "" && command.uses.every(([taken]) => taken === "")) {
    throw new QuernError("parse", `The command ${name} takes nothing after it`, { hint: HINT });
  }
  return command.run(shell, argument, signal);
}

/** As in SQLite, a dot command may be shortened to any start that no other has. */
function commandNamed(name: string): Command | undefined {
  const found = COMMANDS.filter((known) => name.startsWith(".") ? known.name.startsWith(name) : known.name === name);
  return found.length === 1 ? found[0] : undefined;
}

function unquoted(argument: string): string {
  return argument.replace(/^(['"])(.*)\1$/, "$2");
}

function settingLine(name: string, value: unknown): string {
  return `${name} is ${value === Infinity ? "inf" : value}`;
}

function help(): string {
  const commands = COMMANDS.flatMap(({ name, uses }) => uses.map(([taken, doc]) => [`${name} ${taken}`, doc] as const));
  const keys = definitions([
    ["Tab", "Complete a keyword, table, column, function or path"],
    ["Up, Down", "Move between lines, or through the history"],
    ["Ctrl-R", "Search the history"],
    ["Alt-Enter", "Begin a line without running the statement"],
    ["Ctrl-C", "Cancel the query, or discard what is typed"],
    ["Ctrl-D", "Quit"],
  ]);
  return `End each SQL statement with a semicolon.\n\nCommands:\n${definitions(commands)}\nKeys:\n${keys}`;
}
