// The shape that `to_timestamp`, `to_date` and their kin share: text is read by patterns, and anything else is cast.
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import { type DataType, Utf8, valueType } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { type TickedType, ticksOf, zoneOf } from "../../types/moment.ts";
import { patternParser, patternTimeParser } from "../../types/strptime.ts";
import { typeName } from "../../types/type_name.ts";
import type { Exact } from "../../types/value.ts";
import { castKernel } from "../../vector/cast/mod.ts";
import { isWithin, limitsOf } from "../../vector/checked_exact.ts";
import type { Vector } from "../../vector/vector.ts";
import { defineScalar, rowKernel } from "../define_scalar.ts";
import type { CallSite, Documented, Kernel, ScalarFunction } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { STRING } from "../type_classes.ts";
import { cachedByPattern } from "./arguments.ts";
import { isTemplate, templates } from "./patterns.ts";

/** A function that turns values of several types into dates, times or timestamps. */
export interface Conversion extends Documented {
  /** What it takes besides strings. Patterns have no effect on these. */
  readonly accepts: TypeClass;
  /** What values of the type `from` are converted to. */
  target(settings: Settings, from: DataType): TickedType;
  /** The type of the result, where it is a further cast of the target. */
  readonly returns?: DataType;
  /** Converts a value that is no string, where a cast will not do. */
  convert?(from: DataType, target: TickedType): ((vector: Vector) => Vector) | undefined;
}

export function defineConversion(conversion: Conversion): ScalarFunction {
  const { accepts, target, returns, convert, ...doc } = conversion;
  const expression: TypeClass = {
    label: `String | ${accepts.label}`,
    coerce: (type) => STRING.coerce(type) ?? accepts.coerce(type),
  };
  return defineScalar({
    ...doc,
    strict: false,
    load: templates.load,
    signature: {
      args: { expression, format: STRING },
      optional: 1,
      variadic: true,
      returns: ([from], _args, settings) => returns ?? target(settings, from),
    },
    kernel(site) {
      const from = valueType(site.args[0].type);
      const type = returns === undefined ? site.returns as TickedType : target(site.settings, from);
      const toResult = castKernel(type, site.returns);
      if (from.kind === "string" && site.args.length > 1) {
        const parse = patternKernel(site, type);
        return (args, length) => toResult(parse(args, length));
      }
      const toTarget = convert?.(from, type) ?? castKernel(from, type);
      return ([values]) => toResult(toTarget(values));
    },
  });
}

/** A cast by way of another type. */
export function castThrough(from: DataType, through: DataType, to: DataType): (vector: Vector) => Vector {
  const [first, second] = [castKernel(from, through), castKernel(through, to)];
  return (vector) => second(first(vector));
}

/** Reads each text by the first pattern that fits. NULL patterns are skipped; with no other, the result is NULL. */
function patternKernel(site: CallSite, type: TickedType): Kernel {
  const parserFor = cachedByPattern((pattern) => ticksParser(pattern, type));
  function parse(text: string | null, ...formats: (string | null)[]): Exact | null {
    const patterns = formats.filter((pattern) => pattern !== null);
    if (text === null || patterns.length === 0) return null;
    for (const pattern of patterns) {
      const ticks = parserFor(pattern)(text);
      if (ticks === undefined) continue;
      if (isWithin(ticks, limitsOf(type))) return ticks;
      throw new QuernError("execution", `${describeValue(text, Utf8)} is out of range for ${typeName(type)}`);
    }
    throw unreadable(text, type.kind, patterns);
  }
  return rowKernel(parse, { ...site, returns: type }, false);
}

/** The error for a text that fits none of the patterns. */
export function unreadable(text: string, kind: string, patterns: readonly string[]): QuernError {
  const tried = patterns.map((pattern) => describeValue(pattern, Utf8)).join(" or ");
  return new QuernError("execution", `Cannot read ${describeValue(text, Utf8)} as a ${kind} by ${tried}`);
}

function ticksParser(pattern: string, type: TickedType): (text: string) => Exact | undefined {
  const loaded = isTemplate(pattern) ? templates.get() : undefined;
  if (type.kind === "time") return loaded?.templateTimeParser(pattern) ?? patternTimeParser(pattern);
  const parse = loaded?.templateParser(pattern, type.kind === "date") ?? patternParser(pattern);
  const zone = zoneOf(type);
  return (text) => {
    const moment = parse(text, zone);
    return moment && ticksOf(moment, type);
  };
}
