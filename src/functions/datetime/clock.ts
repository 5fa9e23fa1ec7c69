// The moment at which the query began, in the session's time zone.
import type { Settings } from "../../common/settings.ts";
import { type DataType, Date32, instantType, timestampType, timeType } from "../../types/data_type.ts";
import { exact } from "../../types/value.ts";
import { castValue } from "../../vector/cast/mod.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Documented, ScalarFunction } from "../function.ts";
import { INTERVAL } from "./intervals.ts";

function sessionTimestamp(settings: Settings): DataType {
  return instantType("ns", settings["execution.time_zone"]);
}

function defineClock(doc: Documented, typeIn: (settings: Settings) => DataType): ScalarFunction {
  return defineScalar({
    ...doc,
    volatility: "stable",
    signature: {
      forms: [""],
      resolve: (args, settings) =>
        args.length === 0 ? { args: [], returns: typeIn(settings), nullable: false } : undefined,
    },
    prepare({ now, settings, returns }) {
      const value = castValue(exact(now), sessionTimestamp(settings), returns);
      return () => value;
    },
  });
}

export const now: ScalarFunction = defineClock({
  name: "now",
  aliases: ["current_timestamp", "get_current_timestamp", "statement_timestamp", "transaction_timestamp"],
  doc: "Gives the moment at which the query began, with the session's time zone if it has one.",
  examples: [{ sql: "now() > TIMESTAMP '2020-01-01'", result: "true" }],
}, sessionTimestamp);

export const currentDate: ScalarFunction = defineClock({
  name: "current_date",
  aliases: ["today"],
  doc: "Gives the date on which the query began, in the session's time zone or else in UTC.",
  examples: [{ sql: "current_date() = CAST(now() AS DATE)", result: "true" }],
}, () => Date32);

export const currentTime: ScalarFunction = defineClock({
  name: "current_time",
  aliases: ["current_localtime", "get_current_time"],
  doc: "Gives the time of day at which the query began, in the session's time zone or else in UTC.",
  examples: [{ sql: "current_time() = CAST(now() AS TIME)", result: "true" }],
}, () => timeType("ns"));

export const currentLocaltimestamp: ScalarFunction = defineScalar({
  name: "current_localtimestamp",
  doc: "Gives what the clocks of the session's time zone showed when the query began.",
  examples: [{ sql: "current_localtimestamp() = to_local_time(now())", result: "true" }],
  signature: { args: {}, returns: timestampType("ns") },
  expand: (_, { call }) => call("to_local_time", call("now")),
});

export const ago: ScalarFunction = defineScalar({
  name: "ago",
  doc: "Gives the moment that lies an interval before `now()`.",
  examples: [{ sql: "ago(INTERVAL 1 HOUR) < now()", result: "true" }],
  signature: { args: { interval: INTERVAL }, returns: (_, __, settings) => sessionTimestamp(settings) },
  expand: ([interval], { call }) => call("-", call("now"), interval),
});
