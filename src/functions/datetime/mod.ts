import type { SqlFunction } from "../function.ts";
import { ago, currentDate, currentLocaltimestamp, currentTime, now } from "./clock.ts";
import { dateBin } from "./date_bin.ts";
import { datePart } from "./date_part.ts";
import { dateTrunc } from "./date_trunc.ts";
import { age, dateDiff, dateSub } from "./difference.ts";
import { INTERVAL_FUNCTIONS } from "./intervals.ts";
import { makeDate, makeTime, makeTimestamp, makeTimestampMs, makeTimestampNs, makeTimestamptz } from "./make.ts";
import { PART_FUNCTIONS } from "./part_functions.ts";
import { strftime, strptime, tryStrptime } from "./strftime.ts";
import { timeBucket } from "./time_bucket.ts";
import { timezone } from "./timezone.ts";
import { toChar } from "./to_char.ts";
import { toDate, toTime } from "./to_date.ts";
import { fromUnixtime, TO_TIMESTAMP_FUNCTIONS, toLocalTime, toUnixtime } from "./to_timestamp.ts";

export const DATETIME_FUNCTIONS: readonly SqlFunction[] = [
  age,
  ago,
  currentDate,
  currentLocaltimestamp,
  currentTime,
  dateBin,
  dateDiff,
  datePart,
  dateSub,
  dateTrunc,
  fromUnixtime,
  makeDate,
  makeTime,
  makeTimestamp,
  makeTimestampMs,
  makeTimestampNs,
  makeTimestamptz,
  now,
  strftime,
  strptime,
  timeBucket,
  timezone,
  toChar,
  toDate,
  toLocalTime,
  toTime,
  ...TO_TIMESTAMP_FUNCTIONS,
  toUnixtime,
  tryStrptime,
  ...PART_FUNCTIONS,
  ...INTERVAL_FUNCTIONS,
];
