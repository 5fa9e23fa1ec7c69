import type { SqlFunction } from "../function.ts";
import { jsonGroupArray, jsonGroupObject } from "./aggregates.ts";
import { jsonArray, jsonObject, jsonTransform, jsonTransformStrict, toJson } from "./convert.ts";
import {
  jsonArrayLength,
  jsonEach,
  jsonExists,
  jsonExtract,
  jsonExtractString,
  jsonKeys,
  jsonType,
  jsonTypeof,
  jsonValid,
  jsonValue,
} from "./extract.ts";
import { json, jsonContains, jsonMergePatch, jsonPretty, jsonStripNulls, jsonStructure } from "./reshape.ts";
import { JSON_ROW_FUNCTIONS } from "./rows.ts";

export const JSON_FUNCTIONS: readonly SqlFunction[] = [
  json,
  jsonArray,
  jsonArrayLength,
  jsonContains,
  jsonEach,
  jsonExists,
  jsonExtract,
  jsonExtractString,
  jsonKeys,
  jsonMergePatch,
  jsonObject,
  jsonPretty,
  jsonStripNulls,
  jsonStructure,
  jsonTransform,
  jsonTransformStrict,
  jsonType,
  jsonTypeof,
  jsonValid,
  jsonValue,
  toJson,
  ...JSON_ROW_FUNCTIONS,
];

export const JSON_AGGREGATES: readonly SqlFunction[] = [jsonGroupArray, jsonGroupObject];
