import type { SqlFunction } from "../function.ts";
import { getField, unionExtract, unionTag } from "./access.ts";
import { COMBINING_FUNCTIONS } from "./combine.ts";
import { namedStruct, struct } from "./construct.ts";

export const STRUCT_FUNCTIONS: readonly SqlFunction[] = [
  getField,
  namedStruct,
  struct,
  unionExtract,
  unionTag,
  ...COMBINING_FUNCTIONS,
];
