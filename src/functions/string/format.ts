// Text from a format and values.
import { deferred } from "../../common/deferred.ts";
import { type DataType, Utf8, valueType } from "../../types/data_type.ts";
import type { Exact, Value } from "../../types/value.ts";
import { cachedByPattern } from "../datetime/arguments.ts";
import { defineScalar, type RowFunction } from "../define_scalar.ts";
import type { CallSite, ScalarFunction } from "../function.ts";
import { ANY, BIGINT, STRING, TEXT } from "../type_classes.ts";
import type { Formatter } from "./formats/mod.ts";

const formats = deferred("formats", () => import("./formats/mod.ts"));

const FORMAT_AND_VALUES = { args: { format: STRING, value: ANY }, optional: 1, variadic: true, returns: Utf8 };

export const printf: ScalarFunction = defineScalar({
  name: "printf",
  signature: FORMAT_AND_VALUES,
  doc: "Writes values as C's `printf` does: `%s`, `%d`, `%x`, `%o`, `%b`, `%c`, `%f`, `%e` and `%g`, with flags, a " +
    "width and a precision. The flag `,` groups thousands, and `%2$s` is the second value.",
  examples: [{ sql: "printf('%s x%03d = %,.2f', 'tea', 2, 1234.5)", result: "tea x002 = 1,234.50" }],
  load: formats.load,
  prepare: (site) => formatting(site, formats.get().compilePrintf),
});

export const format: ScalarFunction = defineScalar({
  name: "format",
  signature: FORMAT_AND_VALUES,
  strict: false,
  doc: "Puts values in place of `{}`, `{0}` or `{:>8,.2f}`, as Python does; a NULL makes the result NULL. " +
    "A format without such a field is PostgreSQL's: `%s` is a value, `%I` a quoted name and `%L` a quoted literal.",
  examples: [
    { sql: "format('{} costs {:.2f}', 'tea', 3.5)", result: "tea costs 3.50" },
    { sql: "format('%I = %L', 'Item', 'tea')", result: "\"Item\" = 'tea'" },
  ],
  load: formats.load,
  prepare: (site) => formatting(site, formats.get().compileFormat),
});

function formatting({ args }: CallSite, compile: (format: string, types: DataType[]) => Formatter): RowFunction {
  const types = args.slice(1).map(({ type }) => valueType(type));
  const formatterFor = cachedByPattern((format) => compile(format, types));
  return (format: string | null, ...values: Value[]) => format === null ? null : formatterFor(format)(values);
}

export const quoteIdent: ScalarFunction = defineScalar({
  name: "quote_ident",
  signature: { args: { str: STRING }, returns: Utf8 },
  doc: "A name as SQL writes it: in double quotes, unless it is a plain word in lower case that is not reserved.",
  examples: [{ sql: "quote_ident('Unit price')", result: '"Unit price"' }],
  load: formats.load,
  call: (name: string) => formats.get().quotedName(name),
});

export const quoteLiteral: ScalarFunction = defineScalar({
  name: "quote_literal",
  signature: { args: { value: TEXT }, returns: Utf8 },
  doc: "A value's text as a string of SQL.",
  examples: [{ sql: "quote_literal('it''s')", result: "'it''s'" }],
  load: formats.load,
  call: (text: string) => formats.get().quotedLiteral(text),
});

export const quoteNullable: ScalarFunction = defineScalar({
  name: "quote_nullable",
  signature: { args: { value: TEXT }, returns: Utf8 },
  doc: "As `quote_literal`, but NULL gives the word `NULL`.",
  examples: [{ sql: "quote_nullable(NULL) || '!'", result: "NULL!" }],
  expand: ([text], { call, literal }) => call("coalesce", call("quote_literal", text), literal("NULL", Utf8)),
});

export const formatBytes: ScalarFunction = defineScalar({
  name: "format_bytes",
  aliases: ["formatreadablesize"],
  signature: { args: { bytes: BIGINT }, returns: Utf8 },
  doc: "A number of bytes in the largest unit of which it holds one, from KiB to PiB.",
  examples: [{ sql: "format_bytes(1536)", result: "1.5 KiB" }],
  call: (bytes: Exact) => sizeText(bytes, 1024, ["KiB", "MiB", "GiB", "TiB", "PiB"]),
});

export const formatDecimalBytes: ScalarFunction = defineScalar({
  name: "formatreadabledecimalsize",
  signature: { args: { bytes: BIGINT }, returns: Utf8 },
  doc: "As `format_bytes`, in powers of 1000.",
  examples: [{ sql: "formatReadableDecimalSize(1536)", result: "1.5 kB" }],
  call: (bytes: Exact) => sizeText(bytes, 1000, ["kB", "MB", "GB", "TB", "PB"]),
});

function sizeText(bytes: Exact, step: number, units: readonly string[]): string {
  const size = Math.abs(Number(bytes));
  const unit = units.findLastIndex((_, i) => size >= step ** (i + 1));
  if (unit < 0) return `${bytes} ${size === 1 ? "byte" : "bytes"}`;
  return `${(Math.trunc(10 * Number(bytes) / step ** (unit + 1)) / 10).toFixed(1)} ${units[unit]}`;
}
