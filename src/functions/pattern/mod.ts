import type { SqlFunction } from "../function.ts";
import { ilike, like, similarTo } from "./like.ts";
import { matchesRegex, matchesRegexIgnoringCase, regexpCount, regexpInstr, regexpLike, regexpMatch } from "./regexp.ts";
import { regexpReplace } from "./regexp_replace.ts";

export const PATTERN_FUNCTIONS: readonly SqlFunction[] = [
  ilike,
  like,
  matchesRegex,
  matchesRegexIgnoringCase,
  regexpCount,
  regexpInstr,
  regexpLike,
  regexpMatch,
  regexpReplace,
  similarTo,
];
