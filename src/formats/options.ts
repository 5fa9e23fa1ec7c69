// Typed tables of options. Code gives camelCase names and real values; SQL gives snake_case names and text.
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { foldName, type Option } from "../common/option_types.ts";
import type { RawOptions } from "./format.ts";

export {
  booleanOption,
  choiceOption,
  integerOption,
  numberOption,
  type Option,
  textOption,
} from "../common/option_types.ts";

/** A format's options, by camelCase name. */
export type OptionTable = Readonly<Record<string, Option<unknown>>>;

/** The options of a table that were given. */
export type OptionValues<Table extends OptionTable> = {
  readonly [Name in keyof Table]?: Table[Name] extends Option<infer Type> ? Type : never;
};

/** Checks `raw` against a table. `subject` names the format in errors. An undefined value counts as not given. */
export function parseOptions<Table extends OptionTable>(
  subject: string,
  table: Table,
  raw: RawOptions,
): OptionValues<Table> {
  const spellings = Object.entries(table).flatMap(([name, { aliases = [] }]) =>
    [name, ...aliases].map((spelling) => ({ spelling, name }))
  );
  const names = new Map(spellings.map(({ spelling, name }) => [foldName(spelling), name]));
  const givenAs = new Map<string, string>();
  const values: Record<string, unknown> = {};
  for (const [given, value] of Object.entries(raw)) {
    if (value === undefined) continue;
    const name = names.get(foldName(given));
    if (name === undefined) {
      const known = spellings.map(({ spelling }) => /[A-Z]/.test(given) ? spelling : snakeCase(spelling));
      throw new QuernError("config", `Unknown ${subject} option "${given}"`, {
        option: given,
        suggestion: closestName(given, known),
      });
    }
    if (givenAs.has(name)) {
      const reason = `The ${subject} options "${givenAs.get(name)}" and "${given}" set the same thing`;
      throw new QuernError("config", reason, { option: given });
    }
    givenAs.set(name, given);
    values[name] = table[name].parse(value);
    if (values[name] === undefined) {
      const reason = `The ${subject} option "${given}" must be ${table[name].expected}, not ${show(value)}`;
      throw new QuernError("config", reason, { option: given });
    }
  }
  return values as OptionValues<Table>;
}

/** The same option under further names. */
export function withAliases<Type>(option: Option<Type>, ...aliases: string[]): Option<Type> {
  return { ...option, aliases };
}

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return "that list";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
