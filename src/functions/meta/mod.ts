import type { SqlFunction } from "../function.ts";
import { CAST_FUNCTIONS } from "./casts.ts";
import { fileRowIndex, inputFileName, version } from "./context.ts";
import { arrowField, arrowMetadata, arrowTypeof, withMetadata } from "./fields.ts";

export const META_FUNCTIONS: readonly SqlFunction[] = [
  ...CAST_FUNCTIONS,
  arrowField,
  arrowMetadata,
  arrowTypeof,
  fileRowIndex,
  inputFileName,
  version,
  withMetadata,
];
