import { AGGREGATE_FUNCTIONS } from "./aggregate/mod.ts";
import { CONDITIONAL_FUNCTIONS } from "./conditional/mod.ts";
import { DATETIME_FUNCTIONS } from "./datetime/mod.ts";
import type { SqlFunction } from "./function.ts";
import { HASH_FUNCTIONS } from "./hash/mod.ts";
import { JSON_AGGREGATES, JSON_FUNCTIONS } from "./json/mod.ts";
import { LIST_FUNCTIONS } from "./list/mod.ts";
import { MAP_FUNCTIONS } from "./map/mod.ts";
import { MATH_FUNCTIONS } from "./math/mod.ts";
import { META_FUNCTIONS } from "./meta/mod.ts";
import { OPERATORS } from "./operators/mod.ts";
import { PATTERN_FUNCTIONS } from "./pattern/mod.ts";
import { FunctionRegistry } from "./registry.ts";
import { STRING_FUNCTIONS } from "./string/mod.ts";
import { STRUCT_FUNCTIONS } from "./struct/mod.ts";
import { TABLE_FUNCTIONS } from "./table/mod.ts";
import { WINDOW_FUNCTIONS } from "./window/mod.ts";

/** The built-in functions under the headings of the reference. */
export const FUNCTION_FAMILIES: Readonly<Record<string, readonly SqlFunction[]>> = {
  "Operators": OPERATORS,
  "Maths": MATH_FUNCTIONS,
  "Conditionals": CONDITIONAL_FUNCTIONS,
  "Strings": STRING_FUNCTIONS,
  "Patterns": PATTERN_FUNCTIONS,
  "Hashes and encodings": HASH_FUNCTIONS,
  "Dates and times": DATETIME_FUNCTIONS,
  "Lists": LIST_FUNCTIONS,
  "Structs and unions": STRUCT_FUNCTIONS,
  "Maps": MAP_FUNCTIONS,
  "JSON": JSON_FUNCTIONS,
  "Types and metadata": META_FUNCTIONS,
  "Aggregates": AGGREGATE_FUNCTIONS,
  "JSON aggregates": JSON_AGGREGATES,
  "Window functions": WINDOW_FUNCTIONS,
  "Table functions": TABLE_FUNCTIONS,
};

/** The functions that every session and every worker has. */
export const BUILTIN_FUNCTIONS: FunctionRegistry = new FunctionRegistry(Object.values(FUNCTION_FAMILIES).flat());
