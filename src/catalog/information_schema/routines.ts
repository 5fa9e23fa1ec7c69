// The functions of a session as tables: one routine for each name and accepted form.
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import type { SqlFunction } from "../../functions/function.ts";
import {
  Bool,
  type DataType,
  field,
  Float64,
  Int64,
  listType,
  timestampType,
  UInt64,
  UInt8,
  Utf8,
} from "../../types/data_type.ts";
import { parseTypeName, typeName } from "../../types/type_name.ts";
import { type Inventory, type ListedFunction, type SystemTable, textFields } from "./system_table.ts";

interface Parameter {
  readonly name: string | null;
  /** A type, or a family of them. */
  readonly type: string;
  readonly variadic: boolean;
}

interface Routine {
  readonly name: string;
  readonly definition: SqlFunction | ListedFunction;
  /** Which of the function's forms it is. */
  readonly position: number;
  readonly parameters: readonly Parameter[];
  readonly returns: string | null;
  readonly syntax: string;
}

/** A typical member of each family of types, with which to ask a function what it returns. */
const TYPICAL_TYPES: ReadonlyMap<string, DataType> = new Map<string, DataType>([
  ["String", Utf8],
  ["Integer", Int64],
  ["Numeric", Float64],
  ["Timestamp", timestampType("ns")],
]);

function routinesOf({ functions, otherFunctions, settings }: Inventory): Routine[] {
  const callable = functions.all().filter(({ name }) => /^\w+$/.test(name));
  const isHidden = (name: string, definition: Routine["definition"]): boolean =>
    (otherFunctions.findLast((other) => other.name === name && other.kind === definition.kind) ?? definition) !==
      definition;
  return [...callable, ...otherFunctions].flatMap((definition) => {
    const { forms } = "signature" in definition ? definition.signature : definition;
    return forms.flatMap((form, position) => {
      const parameters = parametersOf(form);
      const returns = returnTypeOf(definition, parameters, settings);
      return [definition.name, ...definition.aliases ?? []].filter((name) => !isHidden(name, definition))
        .map((name) => ({ name, definition, position, parameters, returns, syntax: `${name}(${form})` }));
    });
  });
}

/** Reads a form such as `text: String, count?: Int64, ...`. */
function parametersOf(form: string): Parameter[] {
  const pieces = form.split(/, (?![^(]*\))/).filter((piece) => piece !== "");
  return pieces.flatMap((piece, i) => {
    if (piece === "...") return [];
    const [, name = null, type] = /^(?:(\w+)\??: )?(.*)$/s.exec(piece)!;
    return [{ name, type, variadic: pieces[i + 1] === "..." }];
  });
}

/** Null where it depends on more than the form says. */
function returnTypeOf(
  definition: Routine["definition"],
  parameters: readonly Parameter[],
  settings: Settings,
): string | null {
  if (!("signature" in definition)) {
    return "returns" in definition && definition.returns ? typeName(definition.returns) : null;
  }
  try {
    const args = parameters.map(({ type }) => ({
      type: TYPICAL_TYPES.get(type) ?? parseTypeName(type),
      nullable: true,
    }));
    const resolution = definition.signature.resolve(args, settings);
    return resolution ? typeName(resolution.returns) : null;
  } catch (error) {
    if (error instanceof QuernError) return null;
    throw error;
  }
}

/** Null where that is not known, as of a macro or a function of files. */
function isDeterministicOf(definition: Routine["definition"], { otherFunctions }: Inventory): boolean | null {
  if ("volatility" in definition) return definition.volatility === "immutable";
  return otherFunctions.some((other) => other === definition) ? null : true;
}

function homeOf({ settings }: Inventory): string[] {
  return [settings["catalog.default_catalog"], settings["catalog.default_schema"]];
}

const SPECIFIC_NAME = textFields("specific_catalog", "specific_schema", "specific_name");

export const ROUTINES: SystemTable = {
  fields: [
    ...SPECIFIC_NAME,
    ...textFields("routine_catalog", "routine_schema", "routine_name", "routine_type"),
    field("is_deterministic", Bool),
    ...textFields("data_type?", "function_type?", "description?", "syntax_example?"),
  ],
  rows: (inventory) =>
    routinesOf(inventory).map(({ name, definition, returns, syntax }) => {
      const fullName = [...homeOf(inventory), name];
      const isDeterministic = isDeterministicOf(definition, inventory);
      return [
        ...fullName,
        ...fullName,
        "FUNCTION",
        isDeterministic,
        returns,
        definition.kind.toUpperCase(),
        definition.doc,
        syntax,
      ];
    }),
};

export const PARAMETERS: SystemTable = {
  fields: [
    ...SPECIFIC_NAME,
    field("ordinal_position", UInt64, false),
    ...textFields("parameter_mode", "parameter_name?", "data_type", "parameter_default?"),
    field("is_variadic", Bool, false),
    field("rid", UInt8, false),
  ],
  rows: (inventory) =>
    routinesOf(inventory).flatMap(({ name, position, parameters, returns }) => {
      const inputs = parameters.map((
        parameter,
        i,
      ) => [i + 1, "IN", parameter.name, parameter.type, null, parameter.variadic]);
      const outputs = returns === null ? [] : [[1, "OUT", null, returns, null, false]];
      return [...inputs, ...outputs].map((cells) => [...homeOf(inventory), name, ...cells, position]);
    }),
};

/** What `SHOW FUNCTIONS` gives. */
export const FUNCTIONS: SystemTable = {
  fields: [
    ...textFields("function_name", "return_type?"),
    field("parameters", listType(Utf8)),
    field("parameter_types", listType(Utf8)),
    ...textFields("function_type", "description", "syntax_example"),
  ],
  rows: (inventory) =>
    routinesOf(inventory).map(({ name, definition, parameters, returns, syntax }) => [
      name,
      returns,
      parameters.map((parameter) => parameter.name),
      parameters.map(({ type }) => type),
      definition.kind.toUpperCase(),
      definition.doc,
      syntax,
    ]),
};
