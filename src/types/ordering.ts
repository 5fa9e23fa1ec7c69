// The order and equality of a type's values. Intervals go by their length, which their bare parts do not show.
import { type DataType, itemType, memberTypes, valueType } from "./data_type.ts";
import { intervalLength } from "./interval.ts";
import { compareValues, type Interval, type Value, type ValueKey, valueKey } from "./value.ts";

/** `compareValues` and `valueKey` for one type. */
export interface Ordering {
  readonly compare: (a: Value, b: Value, nullIsGreatest?: boolean) => number;
  readonly key: (value: Value) => ValueKey;
}

const PLAIN: Ordering = { compare: compareValues, key: valueKey };

export function orderingOf(type: DataType): Ordering {
  const measure = intervalMeasurer(type);
  if (measure === undefined) return PLAIN;
  return {
    compare: (a, b, nullIsGreatest) => compareValues(measure(a), measure(b), nullIsGreatest),
    key: (value) => valueKey(measure(value)),
  };
}

/** Replaces the intervals in a value, at any depth, by their lengths. Undefined if the type holds none. */
function intervalMeasurer(logicalType: DataType): ((value: Value) => Value) | undefined {
  const type = valueType(logicalType);
  if (type.kind === "interval") return (value) => value && intervalLength(value as Interval);
  if (type.kind === "list" || type.kind === "map") {
    const measure = intervalMeasurer(itemType(type));
    return measure && ((items) => items && (items as readonly Value[]).map(measure));
  }
  const measures = memberTypes(type).map(intervalMeasurer);
  if (measures.every((measure) => measure === undefined)) return undefined;
  return (members) => members && (members as readonly Value[]).map((member, i) => measures[i]?.(member) ?? member);
}
