// The command line. One table of flags yields both the parser and the help.
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { choiceOption } from "../common/option_types.ts";
import { type SettingKey, settingValue } from "../common/settings.ts";
import type { FormatName } from "../formats/format.ts";
import { formatNamed } from "../formats/registry.ts";
import { DEFAULT_PRINT_OPTIONS, parseValue, type PrintOptions, setPrintOption } from "./output/print_options.ts";
import type { ColorChoice } from "./output/style.ts";
import { definitions } from "./output/text.ts";

/** SQL to run: given as it is, or in a file. */
export type Script = { readonly text: string } | { readonly path: string };

/** What a command line asks for. */
export interface Invocation {
  action: "run" | "help" | "version";
  /** In the order given. */
  readonly scripts: Script[];
  /** The paths of scripts to run first. */
  readonly startup: string[];
  /** Each a path, or `name=path`. */
  readonly tables: string[];
  readonly settings: Partial<Record<SettingKey, string>>;
  readonly print: PrintOptions;
  folder?: string;
  inputFormat?: FormatName;
  color: ColorChoice;
  isQuiet: boolean;
  summarizes: boolean;
}

interface Flag {
  readonly name: string;
  readonly letter?: string;
  /** What the help calls its value. Without one, it takes none. */
  readonly value?: string;
  readonly doc: string;
  apply(invocation: Invocation, value: string): void;
}

function setting(key: SettingKey): Flag["apply"] {
  return ({ settings }, value) => {
    settingValue(key, value);
    settings[key] = value;
  };
}

function printOption(name: keyof PrintOptions): Flag["apply"] {
  return ({ print }, value) => setPrintOption(print, name, value);
}

const COLOR_CHOICE = choiceOption(["auto", "always", "never"]);

const FLAGS: readonly Flag[] = [
  {
    name: "command",
    letter: "c",
    value: "SQL",
    doc: "Run SQL, then exit. May be repeated",
    apply: ({ scripts }, text) => scripts.push({ text }),
  },
  {
    name: "file",
    letter: "f",
    value: "PATH",
    doc: "Run a script, then exit. May be repeated",
    apply: ({ scripts }, path) => scripts.push({ path }),
  },
  {
    name: "rc",
    letter: "r",
    value: "PATH",
    doc: "Run a script first, in place of ~/.quernrc",
    apply: ({ startup }, path) => startup.push(path),
  },
  {
    name: "data-path",
    letter: "p",
    value: "DIR",
    doc: "Start relative paths from this folder",
    apply: (invocation, path) => invocation.folder = path,
  },
  {
    name: "input-format",
    value: "NAME",
    doc: "Read FILEs as csv, json, parquet, avro, arrow or excel",
    apply: (invocation, name) => invocation.inputFormat = formatNamed(name),
  },
  {
    name: "summarize",
    doc: "Describe each column of the FILEs, then exit",
    apply: (invocation) => invocation.summarizes = true,
  },
  {
    name: "format",
    value: "NAME",
    doc: "Print table, record, markdown, csv, tsv, json or nd-json",
    apply: printOption("format"),
  },
  { name: "maxrows", value: "N", doc: "Print at most N rows of a result, or inf", apply: printOption("maxrows") },
  { name: "width", value: "N", doc: "Fit tables to N characters, or inf", apply: printOption("width") },
  { name: "maxlines", value: "N", doc: "Print at most N lines of a cell, or inf", apply: printOption("maxlines") },
  {
    name: "color",
    value: "WHEN",
    doc: "Use colour: auto, always or never",
    apply: (invocation, when) => invocation.color = parseValue("color", COLOR_CHOICE, when),
  },
  {
    name: "quiet",
    letter: "q",
    doc: "Print only results and errors",
    apply: (invocation) => invocation.isQuiet = true,
  },
  {
    name: "memory-limit",
    letter: "m",
    value: "SIZE",
    doc: "Limit the memory of queries, as in 512M or 2G",
    apply: setting("runtime.memory_limit"),
  },
  {
    name: "batch-size",
    letter: "b",
    value: "N",
    doc: "Work on N rows at a time",
    apply: setting("execution.batch_size"),
  },
  {
    name: "threads",
    letter: "t",
    value: "N",
    doc: "Use N threads; by default, one for each core",
    apply: setting("execution.target_partitions"),
  },
  { name: "help", letter: "h", doc: "Print this help", apply: (invocation) => invocation.action = "help" },
  { name: "version", letter: "V", doc: "Print the version", apply: (invocation) => invocation.action = "version" },
];

export function parseArguments(args: readonly string[]): Invocation {
  const invocation: Invocation = {
    action: "run",
    scripts: [],
    startup: [],
    tables: [],
    settings: {},
    print: { ...DEFAULT_PRINT_OPTIONS },
    color: "auto",
    isQuiet: false,
    summarizes: false,
  };
  const rest = [...args];
  let takesFlags = true;
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (takesFlags && word === "--") takesFlags = false;
    else if (takesFlags && /^-./.test(word)) applyFlag(invocation, word, rest);
    else if (/\.sql$/i.test(word)) invocation.scripts.push({ path: word });
    else invocation.tables.push(word);
  }
  if (invocation.summarizes && invocation.action === "run" && invocation.tables.length === 0) {
    throw new QuernError("config", "The option --summarize needs a file, or - for standard input");
  }
  return invocation;
}

/** Takes `--name value`, `--name=value`, `-n value`, `-nvalue`, and letters run together as in `-qc`. */
function applyFlag(invocation: Invocation, word: string, rest: string[]): void {
  const [, spelled, attached] = /^(--[^=]*|-.)(?:=?(.+)|=)?$/su.exec(word)!;
  const flag = FLAGS.find(({ name, letter }) => spelled === `--${name}` || (letter && spelled === `-${letter}`));
  if (flag === undefined) {
    const suggestion = closestName(spelled, FLAGS.map(({ name }) => `--${name}`));
    throw new QuernError("config", `There is no option ${spelled}`, { suggestion });
  }
  if (flag.value === undefined) {
    if (attached && spelled.startsWith("--")) throw new QuernError("config", `The option ${spelled} takes no value`);
    if (attached) rest.unshift(`-${attached}`);
    return flag.apply(invocation, "");
  }
  const value = word === spelled ? rest.shift() : attached;
  if (value === undefined) throw new QuernError("config", `The option ${spelled} needs a value: ${flag.value}`);
  flag.apply(invocation, value);
}

export function usage(): string {
  const flags = definitions(FLAGS.map(({ name, letter, value = "", doc }) => {
    return [`${letter ? `-${letter},` : "   "} --${name} ${value}`, doc];
  }));
  return `Query files with SQL.

Usage: quern [OPTIONS] [[NAME=]FILE]...

Each FILE becomes a table, named after it. It may be a folder, a glob, a URL,
or - for standard input. One that ends in .sql is run as a script.

Options:
${flags}
Examples:
  quern sales.csv people.parquet
  quern sales.csv --summarize
  quern sales.csv -c "SELECT city, sum(amount) FROM sales GROUP BY city"
  cat log.json | quern -c "SELECT * FROM stdin WHERE status = 500" --format csv
`;
}
