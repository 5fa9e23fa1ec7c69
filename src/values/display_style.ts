// How the `format` settings have dates, times and durations printed.
import type { Settings } from "../common/settings.ts";
import type { DataType, TypeOf } from "../types/data_type.ts";
import type { DisplayStyle } from "../types/display.ts";
import { formatIsoDuration } from "../types/interval_text.ts";
import { patternFormatter } from "../types/strftime.ts";
import type { Exact } from "../types/value.ts";

type Formatter = (value: Exact) => string;

export function displayStyleOf(settings: Settings): DisplayStyle {
  const formatters = new Map<DataType, Formatter | undefined>();
  return (value, type) => {
    if (!formatters.has(type)) formatters.set(type, formatterOf(type, settings));
    return formatters.get(type)?.(value as Exact);
  };
}

function formatterOf(type: DataType, settings: Settings): Formatter | undefined {
  if (type.kind === "duration" && settings["format.duration_format"] === "iso8601") {
    return (value) => formatIsoDuration(value, type.unit);
  }
  if (type.kind !== "date" && type.kind !== "time" && type.kind !== "timestamp") return undefined;
  const pattern = patternOf(type, settings);
  return pattern === null ? undefined : patternFormatter(pattern, type);
}

function patternOf(type: TypeOf<"date" | "time" | "timestamp">, settings: Settings): string | null {
  if (type.kind === "time") return settings["format.time_format"];
  if (type.kind === "date") return settings[type.bits === 32 ? "format.date_format" : "format.datetime_format"];
  return settings[type.zone ? "format.timestamp_tz_format" : "format.timestamp_format"];
}
