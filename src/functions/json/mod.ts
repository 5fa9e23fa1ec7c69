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
import { json, jsonContains, jsonMergePatch, jsonPretty, jsonStructure } from "./reshape.ts";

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
  jsonStructure,
  jsonTransform,
  jsonTransformStrict,
  jsonType,
  jsonTypeof,
  jsonValid,
  jsonValue,
  toJson,
];

export const JSON_AGGREGATES: readonly SqlFunction[] = [jsonGroupArray, jsonGroupObject];
