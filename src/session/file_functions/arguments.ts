// The arguments of a function of files, as JavaScript values.
import { QuernError } from "../../common/errors.ts";
import { type Option, textOption } from "../../common/option_types.ts";
import { type DataType, valueType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import type { FileCall } from "../../sql/binder/file_call.ts";

const FLAGS: ReadonlySet<string> = new Set([
  ...["all_varchar", "allow_quoted_nulls", "auto_detect", "binary_as_string", "file_row_number", "filename", "header"],
  ...["hive_partitioning", "hive_types_autocast", "normalize_names", "null_padding", "strict_mode", "union_by_name"],
]);

/** One text, or a list of them. */
export const textsOption: Option<readonly string[]> = {
  expected: "text, or a list of texts",
  parse(raw: unknown): readonly string[] | undefined {
    const items: unknown[] = [raw].flat();
    return items.length > 0 && items.every((item) => typeof item === "string") ? items : undefined;
  },
};

/** The names of types, by the names of columns. */
export const columnTypesOption: Option<ReadonlyMap<string, string>> = {
  expected: "names and types, such as {'id': 'INT'}",
  parse: (raw: unknown): ReadonlyMap<string, string> | undefined =>
    raw instanceof Map && [...raw].flat().every((part) => textOption.parse(part) !== undefined) ? raw : undefined,
};

export function pathsOf({ name, paths }: FileCall): readonly string[] {
  const found = textsOption.parse(plainValue(paths.value, paths.type));
  if (found) return found;
  throw new QuernError("plan", `${name} takes a path, or a list of one or more paths`);
}

/** The options of a call that nothing has taken yet. */
export class CallOptions {
  readonly #function: string;
  readonly #values: Map<string, unknown>;

  constructor({ name, options }: FileCall) {
    this.#function = name;
    this.#values = new Map(
      [...options].map((
        [key, { value, type }],
      ) => [key, isFlagNumber(key, value) ? value === 1 : plainValue(value, type)]),
    );
  }

  /** Takes the option that has these names, if it was given. */
  take<Type>(type: Option<Type>, ...names: readonly string[]): Type | undefined {
    const [option, second] = names.filter((name) => this.#values.has(name));
    if (option === undefined) return undefined;
    if (second !== undefined) {
      throw new QuernError("config", `The options "${option}" and "${second}" set the same thing`, { option });
    }
    const value = type.parse(this.#values.get(option));
    this.#values.delete(option);
    if (value !== undefined) return value;
    throw new QuernError("config", `The option "${option}" of ${this.#function} must be ${type.expected}`, { option });
  }

  /** Takes the rest, which may only be these. */
  takeOnly(names: readonly string[]): Map<string, unknown> {
    const option = [...this.#values.keys()].find((name) => !names.includes(name));
    if (option === undefined) return this.takeRest();
    throw new QuernError("config", `${this.#function} has no option "${option}"`, { option });
  }

  takeRest(): Map<string, unknown> {
    const rest = new Map(this.#values);
    this.#values.clear();
    return rest;
  }
}

/** DuckDB's own examples write `header = 1` and `hive_partitioning = 1`. */
function isFlagNumber(option: string, value: Value): boolean {
  return (value === 0 || value === 1) && FLAGS.has(option);
}

/** A list becomes an array, and a struct or a map a `Map`. */
function plainValue(value: Value, declared: DataType): unknown {
  if (!Array.isArray(value)) return value;
  const type = valueType(declared);
  if (type.kind === "list") return value.map((item) => plainValue(item, type.item.type));
  if (type.kind === "struct") {
    return new Map(type.fields.map(({ name, type }, i) => [name, plainValue(value[i], type)]));
  }
  return type.kind === "map" ? new Map(value) : value;
}
