import type { SqlFunction } from "../function.ts";
import { ilike, like, similarTo } from "./like.ts";
import {
  matchesRegex,
  matchesRegexIgnoringCase,
  regexpCount,
  regexpFullMatch,
  regexpInstr,
  regexpLike,
  regexpMatch,
} from "./regexp.ts";
import { regexpEscape, regexpExtract, regexpExtractAll, regexpSplitToArray, regexpSubstr } from "./regexp_extract.ts";
import { regexpReplace } from "./regexp_replace.ts";

export const PATTERN_FUNCTIONS: readonly SqlFunction[] = [
  ilike,
  like,
  matchesRegex,
  matchesRegexIgnoringCase,
  regexpCount,
  regexpEscape,
  regexpExtract,
  regexpExtractAll,
  regexpFullMatch,
  regexpInstr,
  regexpLike,
  regexpMatch,
  regexpReplace,
  regexpSplitToArray,
  regexpSubstr,
  similarTo,
];
