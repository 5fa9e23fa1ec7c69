// `strftime` and `strptime`, whose patterns are DuckDB's.
import type { Settings } from "../../common/settings.ts";
import { type DataType, instantType, timestampType, Utf8 } from "../../types/data_type.ts";
import type { TickedType } from "../../types/moment.ts";
import type { Exact, Value } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, Documented, ScalarFunction } from "../function.ts";
import { STRINGS } from "../list/list_signature.ts";
import type { TypeClass } from "../signature.ts";
import { STRING } from "../type_classes.ts";
import { cachedByPattern, DATE_OR_TIMESTAMP, ofKinds, tickedArgument } from "./arguments.ts";
import { unreadable } from "./conversion.ts";
import { templates } from "./patterns.ts";

const FORMATS: TypeClass = { label: "String | List", coerce: (type) => STRING.coerce(type) ?? STRINGS.coerce(type) };

export const strftime: ScalarFunction = defineScalar({
  name: "strftime",
  doc: "Writes a date or timestamp by a pattern, which may also come first. The specifiers are those of `to_char`, " +
    "except that `%g`, `%f` and `%n` are milli-, micro- and nanoseconds, `%c` and `%x` are ISO 8601, and `%Z` is the " +
    "zone's name.",
  examples: [{
    sql: "strftime(TIMESTAMP '2024-05-07 10:20:30.5', '%-d %b %Y %H:%M:%S.%g')",
    result: "7 May 2024 10:20:30.500",
  }],
  signature: [
    { args: { expression: DATE_OR_TIMESTAMP, format: STRING }, returns: Utf8 },
    { args: { format: STRING, expression: ofKinds("Date | Timestamp", "date", "timestamp") }, returns: Utf8 },
  ],
  expand: ([first, second], { call }) => first.type.kind === "string" ? call("strftime", second, first) : undefined,
  load: templates.load,
  kernel(site) {
    const pattern = site.args[1].constant;
    if (typeof pattern !== "string") return undefined;
    const { dayKernel, digitWriter } = templates.get();
    return dayKernel(pattern, tickedArgument(site, 0)) ?? digitWriter(pattern, tickedArgument(site, 0));
  },
  prepare(site) {
    const formatterFor = cachedByPattern((pattern) => templates.get().strftimeWriter(pattern, tickedArgument(site, 0)));
    return (value: Exact, pattern: string) => formatterFor(pattern)(value);
  },
});

export const strptime: ScalarFunction = defineReader({
  name: "strptime",
  doc: "Reads a timestamp by a pattern of `strftime`, or by the first of a list that fits. What the text " +
    "leaves out is taken from 1900-01-01. If a constant pattern has `%z` or `%Z`, the result is a `TIMESTAMPTZ`.",
  examples: [{ sql: "strptime('05/03/2024 17:45', '%d/%m/%Y %H:%M')", result: "2024-03-05T17:45:00" }],
}, { lenient: false });

export const tryStrptime: ScalarFunction = defineReader({
  name: "try_strptime",
  doc: "As `strptime`, but text that does not fit gives NULL.",
  examples: [{ sql: "try_strptime('30/02/2024', ['%Y-%m-%d', '%d/%m/%Y'])", result: null }],
}, { lenient: true });

function defineReader(doc: Documented, { lenient }: { readonly lenient: boolean }): ScalarFunction {
  return defineScalar({
    ...doc,
    signature: { args: { text: STRING, format: FORMATS }, variadic: true, returns: typeRead },
    expand([text, ...formats], { call, itemsOf }) {
      const items = formats.length === 1 ? itemsOf(formats[0]) : undefined;
      return items && call(doc.name, text, ...items);
    },
    load: templates.load,
    kernel({ args: [, { constant: pattern }, ...more], returns }) {
      if (typeof pattern !== "string" || more.length > 0) return undefined;
      const read = textReader(returns, lenient);
      return templates.get().digitReader(pattern, returns as TickedType, (text) => read(text, pattern));
    },
    prepare: ({ returns }) => textReader(returns, lenient),
  });
}

function textReader(type: DataType, lenient: boolean): (text: string, ...formats: Value[]) => Exact | null {
  const readerFor = cachedByPattern((pattern) => templates.get().strptimeReader(pattern, type as TickedType));
  return (text, ...formats) => {
    const patterns = patternsOf(formats);
    for (const pattern of patterns) {
      const ticks = readerFor(pattern)(text);
      if (ticks !== undefined) return ticks;
    }
    if (lenient) return null;
    throw unreadable(text, "timestamp", patterns);
  };
}

function patternsOf(formats: readonly unknown[]): string[] {
  return formats.flat().filter((pattern) => typeof pattern === "string");
}

function typeRead(_: unknown, [, ...formats]: readonly Argument[], settings: Settings): DataType {
  const patterns = patternsOf(formats.map(({ constant }) => constant));
  const specifiers = new Set(patterns.flatMap((pattern) => pattern.match(/%./g) ?? []));
  const unit = specifiers.has("%n") ? "ns" : "us";
  const hasZone = specifiers.has("%z") || specifiers.has("%Z");
  return hasZone ? instantType(unit, settings["execution.time_zone"]) : timestampType(unit);
}
