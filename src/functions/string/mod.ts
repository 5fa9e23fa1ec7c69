import type { SqlFunction } from "../function.ts";
import { concat, concatWs } from "./concat.ts";
import { chr, toHex, uuid } from "./generate.ts";
import { initcap, lower, upper } from "./letter_case.ts";
import { ascii, bitLength, characterLength, levenshtein, octetLength } from "./measure.ts";
import { lpad, repeat, rpad } from "./pad.ts";
import { overlay, replace, reverse, translate } from "./rewrite.ts";
import { contains, endsWith, findInSet, startsWith, strpos } from "./search.ts";
import { left, right, splitPart, substr, substrIndex } from "./substring.ts";
import { btrim, ltrim, rtrim } from "./trim.ts";

export const STRING_FUNCTIONS: readonly SqlFunction[] = [
  ascii,
  bitLength,
  btrim,
  characterLength,
  chr,
  concat,
  concatWs,
  contains,
  endsWith,
  findInSet,
  initcap,
  left,
  levenshtein,
  lower,
  lpad,
  ltrim,
  octetLength,
  overlay,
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
  uuid,
];
