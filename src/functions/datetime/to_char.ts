import { QuernError } from "../../common/errors.ts";
import { type DataType, isNumeric, Utf8, valueType } from "../../types/data_type.ts";
import { displayValue } from "../../types/display.ts";
import { formatIsoDuration } from "../../types/interval_text.ts";
import { patternFormatter } from "../../types/strftime.ts";
import { typeName } from "../../types/type_name.ts";
import type { Exact } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { STRING } from "../type_classes.ts";
import { cachedByPattern, ofKinds, TIMESTAMP } from "./arguments.ts";
import { isTemplate, templates } from "./patterns.ts";

const FORMATTED = ofKinds(
  "Date | Time | Timestamp | Duration | Interval | Numeric",
  ...["date", "time", "timestamp", "duration", "interval", "int", "float", "decimal"] as const,
);

/** A string is taken for an ISO 8601 date or timestamp. */
const FORMATTABLE: TypeClass = {
  label: FORMATTED.label,
  coerce: (type) => FORMATTED.coerce(type) ?? TIMESTAMP.coerce(type),
};

export const toChar: ScalarFunction = defineScalar({
  name: "to_char",
  aliases: ["date_format"],
  doc: "Writes a value by a pattern such as `%Y-%m-%d`, or by one of PostgreSQL's templates such as `YYYY-MM-DD` or " +
    "`FM999,990.00`. For a duration, the format `iso8601` gives ISO 8601, and `pretty` gives words.",
  examples: [
    { sql: "to_char(DATE '2024-05-07', '%A, %-d %B %Y')", result: "Tuesday, 7 May 2024" },
    { sql: "to_char(DATE '2024-05-07', 'FMDDth Mon YYYY')", result: "7th May 2024" },
    { sql: "to_char(1234.5, 'FM999,990.00')", result: "1,234.50" },
  ],
  signature: { args: { expression: FORMATTABLE, format: STRING }, returns: Utf8 },
  load: templates.load,
  prepare({ args }) {
    const formatterFor = cachedByPattern((pattern) => formatter(pattern, valueType(args[0].type)));
    return (value: Exact, pattern: string) => formatterFor(pattern)(value);
  },
});

function formatter(pattern: string, type: DataType): (value: Exact) => string {
  if (isNumeric(type)) return templates.get().numberFormatter(pattern, type);
  if (type.kind === "duration") {
    if (pattern.toLowerCase() === "iso8601") return (value) => formatIsoDuration(value, type.unit);
    if (pattern.toLowerCase() === "pretty") return (value) => displayValue(value, type);
  }
  if (isTemplate(pattern)) return templates.get().templateFormatter(pattern, type);
  if (type.kind === "date" || type.kind === "time" || type.kind === "timestamp") return patternFormatter(pattern, type);
  throw new QuernError("execution", `Cannot write a value of type ${typeName(type)} by the pattern '${pattern}'`, {
    hint: "Use a template such as 'DD HH24:MI:SS'.",
  });
}
