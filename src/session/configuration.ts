// From the options of a context, and from `SET`, to checked settings.
import { checkObject } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import {
  DEFAULT_SETTINGS,
  type SETTING_PREFIX,
  type SettingKey,
  settingKey,
  type Settings,
  settingValue,
} from "../common/settings.ts";
import { codecOption } from "../formats/parquet_codec_option.ts";
import { coreCount } from "../runtime/host.ts";
import { patternItems } from "../types/date_pattern.ts";
import { findTimeZone } from "../types/time_zone.ts";
import type { RemoteDatabase } from "./attach.ts";
import type { Dialects } from "./dialects.ts";
import type { Policy } from "./policy.ts";

/** Settings by key, with or without DataFusion's prefix. A value may also be given as the text that `SET` takes. */
export type SettingOverrides = {
  readonly [Key in SettingKey as Key | `${typeof SETTING_PREFIX}${Key}`]?: Settings[Key] | string;
};

/** How a `SessionContext` starts. */
export interface SessionOptions {
  /** The number of threads that work on a query. By default, the cores; 1 starts no worker. */
  readonly targetPartitions?: number;
  /** The number of rows that are worked on at once. */
  readonly batchSize?: number;
  /** The memory that running queries may hold in all: bytes, or a size such as `"512M"`. */
  readonly memoryLimit?: number | string;
  /** The folder for spill files. */
  readonly tempDirectory?: string;
  /** The zone of `now()` and of `TIMESTAMP WITH TIME ZONE`: a name such as `Europe/Paris`, or an offset. */
  readonly timeZone?: string;
  /** Any settings by their keys. The options above take precedence. */
  readonly settings?: SettingOverrides;
  /** What SQL may do and use, for text that is not trusted. By default, anything. */
  readonly policy?: Policy;
  /** Runs the queries over large files on S3 and HTTP: `clickHouse(client)`, from `quern/remote`. By default, none. */
  readonly engine?: RemoteDatabase;
}

const SHORTHANDS = {
  targetPartitions: "execution.target_partitions",
  batchSize: "execution.batch_size",
  memoryLimit: "runtime.memory_limit",
  tempDirectory: "runtime.temp_directory",
  timeZone: "execution.time_zone",
} as const satisfies Partial<Record<keyof SessionOptions, SettingKey>>;

export function initialSettings(options: SessionOptions, dialects: Dialects): Settings {
  checkOptionNames(options, [...Object.keys(SHORTHANDS), "settings", "policy", "engine"]);
  checkObject(options.settings ?? {}, "settings");
  const shorthands = Object.entries(SHORTHANDS).map(([name, key]) =>
    [key, options[name as keyof typeof SHORTHANDS]] as const
  );
  let settings = withSetting(DEFAULT_SETTINGS, "execution.target_partitions", 0, dialects);
  for (const [name, value] of [...Object.entries(options.settings ?? {}), ...shorthands]) {
    if (value !== undefined) settings = withSetting(settings, settingKey(name), value, dialects);
  }
  return settings;
}

/** The settings with one changed. */
export function withSetting(settings: Settings, key: SettingKey, given: unknown, dialects: Dialects): Settings {
  const value = settingValue(key, given);
  switch (key) {
    case "execution.target_partitions":
      return { ...settings, [key]: value as number || coreCount() };
    case "execution.time_zone":
    case "execution.parquet.coerce_int96_tz":
      if (value === null || findTimeZone(value as string)) return { ...settings, [key]: value };
      throw new QuernError("config", `There is no time zone "${value}"`, { option: key });
    case "execution.parquet.compression":
      if (codecOption.parse(value)) return { ...settings, [key]: value as string };
      throw new QuernError("config", `The setting ${key} must be ${codecOption.expected}, not "${value}"`, {
        option: key,
      });
    case "format.date_format":
    case "format.datetime_format":
    case "format.time_format":
    case "format.timestamp_format":
    case "format.timestamp_tz_format":
      if (value === null || patternItems(value as string)) return { ...settings, [key]: value };
      throw new QuernError("config", `The pattern "${value}" has an unknown specifier`, { option: key });
    case "sql_parser.dialect":
      return { ...settings, [key]: dialects.forSetting(value as string) };
    default:
      return { ...settings, [key]: value };
  }
}
