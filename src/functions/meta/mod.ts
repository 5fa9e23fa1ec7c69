import type { SqlFunction } from "../function.ts";
import { CAST_FUNCTIONS } from "./casts.ts";
import { currentDatabase, currentSchema, fileRowIndex, inputFileName, version } from "./context.ts";
import { arrowField, arrowMetadata, arrowTypeof, withMetadata } from "./fields.ts";
import { typeOf } from "./sql_type.ts";

export const META_FUNCTIONS: readonly SqlFunction[] = [
  arrowField,
  arrowMetadata,
  arrowTypeof,
  currentDatabase,
  currentSchema,
  fileRowIndex,
  inputFileName,
  typeOf,
  version,
  withMetadata,
  ...CAST_FUNCTIONS,
];
