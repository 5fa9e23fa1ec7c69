import type { SqlFunction } from "../function.ts";
import { concat, concatWs } from "./concat.ts";
import { format, formatBytes, formatDecimalBytes, printf, quoteIdent, quoteLiteral, quoteNullable } from "./format.ts";
import { bar, chr, toHex } from "./generate.ts";
import { initcap, lower, upper } from "./letter_case.ts";
import { ascii, bitLength, characterLength, octetLength } from "./measure.ts";
import { lpad, repeat, rpad } from "./pad.ts";
import { PATH_FUNCTIONS } from "./paths.ts";
import { overlay, replace, reverse, translate } from "./rewrite.ts";
import { contains, endsWith, findInSet, startsWith, strpos } from "./search.ts";
import {
  damerauLevenshtein,
  hamming,
  jaccard,
  jaroSimilarity,
  jaroWinklerSimilarity,
  levenshtein,
} from "./similarity.ts";
import { left, right, splitPart, substr, substrIndex } from "./substring.ts";
import { btrim, ltrim, rtrim } from "./trim.ts";
import { UNICODE_FUNCTIONS } from "./unicode.ts";
import { UUID_FUNCTIONS } from "./uuid.ts";

export const STRING_FUNCTIONS: readonly SqlFunction[] = [
  ascii,
  bar,
  bitLength,
  btrim,
  characterLength,
  chr,
  concat,
  concatWs,
  contains,
  damerauLevenshtein,
  endsWith,
  findInSet,
  format,
  formatBytes,
  formatDecimalBytes,
  hamming,
  initcap,
  jaccard,
  jaroSimilarity,
  jaroWinklerSimilarity,
  left,
  levenshtein,
  lower,
  lpad,
  ltrim,
  octetLength,
  overlay,
  printf,
  quoteIdent,
  quoteLiteral,
  quoteNullable,
  repeat,
  replace,
  reverse,
  right,
  rpad,
  rtrim,
  splitPart,
  startsWith,
  strpos,
  substr,
  substrIndex,
  toHex,
  translate,
  upper,
  ...PATH_FUNCTIONS,
  ...UNICODE_FUNCTIONS,
  ...UUID_FUNCTIONS,
];
