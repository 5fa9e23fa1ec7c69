// What the date and time functions share in taking their arguments.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import { type DataType, Int64, timestampType, valueType } from "../../types/data_type.ts";
import type { TickedType } from "../../types/moment.ts";
import type { Exact, Value } from "../../types/value.ts";
import { isWithin, limitsOf } from "../../vector/checked_exact.ts";
import type { Vector } from "../../vector/vector.ts";
import type { CallSite } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { typeClass } from "../type_classes.ts";

const NANOSECOND_TIMESTAMP = timestampType("ns");

/** How many patterns of a column are kept compiled. */
const MAX_CACHED_PATTERNS = 256;

/** A timestamp as it is, or a date or a string as a timestamp. */
export const TIMESTAMP: TypeClass = {
  label: "Timestamp",
  coerce(type) {
    if (type.kind === "timestamp") return type;
    return type.kind === "date" || type.kind === "string" || type.kind === "null" ? NANOSECOND_TIMESTAMP : undefined;
  },
};

/** A date or timestamp as it is, or a string as a timestamp. */
export const DATE_OR_TIMESTAMP: TypeClass = {
  label: "Date | Timestamp",
  coerce: (type) => type.kind === "date" ? type : TIMESTAMP.coerce(type),
};

/** The types of some kinds, as they are. An untyped NULL becomes a timestamp. */
export function ofKinds(label: string, ...kinds: DataType["kind"][]): TypeClass {
  return typeClass(label, (type) => kinds.includes(type.kind), NANOSECOND_TIMESTAMP);
}

/** The type of an argument that is a date, time, timestamp or duration. */
export function tickedArgument({ args }: CallSite, position: number): TickedType {
  return valueType(args[position].type) as TickedType;
}

/** The value of an argument that has to be the same in all rows. */
export function constantOf(vector: Vector, description: string): Value {
  if (vector.kind === "constant") return vector.value;
  throw new QuernError("plan", `${description} must be a constant`);
}

/** What a name stands for, in any case. An unknown one is an error that lists the choices. */
export function chooseByName<Choice>(choices: ReadonlyMap<string, Choice>, name: string, what: string): Choice {
  const choice = choices.get(name.toLowerCase());
  if (choice !== undefined) return choice;
  throw new QuernError("plan", `Cannot find ${what} "${name}"`, {
    suggestion: closestName(name, [...choices.keys()]),
    hint: `It may be one of: ${[...choices.keys()].join(", ")}.`,
  });
}

/** Compiles each pattern once, though it may differ from row to row. */
export function cachedByPattern<Compiled>(compile: (pattern: string) => Compiled): (pattern: string) => Compiled {
  const cache = new Map<string, Compiled>();
  return (pattern) => {
    if (!cache.has(pattern)) {
      if (cache.size >= MAX_CACHED_PATTERNS) cache.clear();
      cache.set(pattern, compile(pattern));
    }
    return cache.get(pattern)!;
  };
}

/** Whether a type's values are instants, as those of `TIMESTAMPTZ` are, and not readings of some clock. */
export function isInstant(type: DataType): boolean {
  return type.kind === "timestamp" && (type.zone !== null || type.instant === true);
}

/** The result of a function, if an Int64 holds it. */
export function checkedInt64(name: string, result: Exact): Exact {
  if (isWithin(result, limitsOf(Int64))) return result;
  throw new QuernError("execution", `The result of ${name} overflows Int64`);
}
