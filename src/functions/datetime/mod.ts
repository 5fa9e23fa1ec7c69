import type { SqlFunction } from "../function.ts";
import { currentDate, currentTime, now } from "./clock.ts";
import { dateBin } from "./date_bin.ts";
import { datePart } from "./date_part.ts";
import { dateTrunc } from "./date_trunc.ts";
import { makeDate, makeTime } from "./make.ts";
import { toChar } from "./to_char.ts";
import { toDate, toTime } from "./to_date.ts";
import { fromUnixtime, TO_TIMESTAMP_FUNCTIONS, toLocalTime, toUnixtime } from "./to_timestamp.ts";

export const DATETIME_FUNCTIONS: readonly SqlFunction[] = [
  currentDate,
  currentTime,
  dateBin,
  datePart,
  dateTrunc,
  fromUnixtime,
  makeDate,
  makeTime,
  now,
  toChar,
  toDate,
  toLocalTime,
  toTime,
  ...TO_TIMESTAMP_FUNCTIONS,
  toUnixtime,
];
