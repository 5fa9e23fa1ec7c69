// Seeded values of every type, crowded around the edges of each.
import * as t from "../../src/types/data_type.ts";
import { roundFloat } from "../../src/types/float.ts";
import { exact, exactRange, type Value } from "../../src/types/value.ts";
import { concat } from "../../src/vector/concat.ts";
import { rowRange, take } from "../../src/vector/take.ts";
import { vectorOf } from "../../src/vector/values.ts";
import { dictionaryVector, type Vector } from "../../src/vector/vector.ts";

export type Random = () => number;

const UNITS = ["s", "ms", "us", "ns"] as const;
const POINT = t.structType([t.field("x", t.Int64), t.field("__proto__", t.Utf8)]);
const MEMBERS = [t.field("n", t.Int32), t.field("s", t.Utf8)];
const LABELS: t.DataType = { kind: "dictionary", key: t.Int16, value: t.Utf8 };

export const SAMPLE_TYPES: readonly t.DataType[] = [
  ...[t.Null, t.Bool, t.Int8, t.Int16, t.Int32, t.Int64, t.UInt8, t.UInt16, t.UInt32, t.UInt64],
  ...[t.Float16, t.Float32, t.Float64, t.Date32, t.Date64],
  ...[t.decimalType(9, 2, 32), t.decimalType(18, 0, 64), t.decimalType(12, 3), t.decimalType(38, 10)],
  t.decimalType(76, 5),
  ...[t.Utf8, t.LargeUtf8, t.Utf8View, t.Binary, t.LargeBinary, t.BinaryView],
  { kind: "fixedBinary", size: 3 },
  ...UNITS.flatMap((unit) => [t.timeType(unit), t.timestampType(unit), t.durationType(unit)]),
  t.timestampType("us", "Europe/Oslo"),
  ...[t.IntervalYearMonth, t.IntervalDayTime, t.IntervalMonthDayNano],
  ...[t.listType(t.Int64), t.listType(t.Utf8View, "large"), t.listType(t.Bool, "fixed", 2)],
  ...[POINT, t.listType(t.listType(POINT)), t.mapType(t.Utf8, t.Float64), t.mapType(t.Int32, t.listType(t.Utf8))],
  { kind: "union", fields: MEMBERS, typeIds: [3, 7], dense: true },
  { kind: "union", fields: MEMBERS, typeIds: [0, 1], dense: false },
  LABELS,
  { kind: "dictionary", key: t.UInt64, value: t.Float64 },
  { kind: "dictionary", key: t.Int32, value: t.listType(LABELS) },
];

export function below(random: Random, limit: number): number {
  return Math.floor(random() * limit);
}

export function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[below(random, items.length)];
}

const WORDS = ["", "a", "2", "1", "__proto__", "twelve bytes", "thirteen byte", "naïve 😀", "long ".repeat(20)];
const FLOATS = [0, -0, 1.5, -2.25, 0.1, 1e-7, 60000, 1e300, NaN, Infinity, -Infinity];
const EDGES = [0n, 2n ** 7n, 2n ** 31n, 2n ** 32n, 2n ** 52n, 2n ** 53n, 2n ** 63n, 2n ** 100n, 10n ** 76n];

/** A value of an exact type near one of the first `reach` edges, or near the type's own limit. */
export function sampleExact(random: Random, type: t.DataType, reach: number = EDGES.length): Value {
  const [min, max] = exactRange(type).map(BigInt);
  const value = pick(random, EDGES.slice(0, reach)) * pick(random, [1n, -1n]) + BigInt(below(random, 7) - 3);
  if (value < min) return exact(min + BigInt(below(random, 3)));
  return exact(value > max ? max - BigInt(below(random, 3)) : value);
}

export function sampleValues(random: Random, type: t.DataType, length: number): Value[] {
  return Array.from({ length }, () => random() < 0.2 && type.kind !== "union" ? null : sampleValue(random, type));
}

function sampleValue(random: Random, type: t.DataType): Value {
  switch (type.kind) {
    case "null":
      return null;
    case "boolean":
      return random() < 0.5;
    case "float":
      return roundFloat(pick(random, FLOATS), type.bits);
    case "string":
      return pick(random, WORDS);
    case "binary":
    case "fixedBinary":
      return Uint8Array.from({ length: "size" in type ? type.size : below(random, 20) }, () => below(random, 256));
    case "time":
      return below(random, 86_400) * 1000 ** UNITS.indexOf(type.unit);
    case "interval": {
      const count = () => sampleExact(random, t.Int32) as number;
      if (type.unit === "yearMonth") return [count(), 0, 0];
      return type.unit === "dayTime" ? [0, count(), count() * 1e6] : [count(), count(), sampleExact(random, t.Int64)];
    }
    case "list":
      return sampleValues(random, type.item.type, type.size ?? below(random, 4));
    case "struct":
      return type.fields.map((member) => sampleValues(random, member.type, 1)[0]);
    case "map": {
      const [key, value] = t.memberTypes(type.entries.type);
      return sampleValues(random, value, below(random, 4)).map((item) => [sampleValue(random, key), item]);
    }
    case "union": {
      const chosen = below(random, type.fields.length);
      return [chosen, ...type.fields.map((member, i) => i === chosen ? sampleValue(random, member.type) : null)];
    }
    case "dictionary":
      return sampleValue(random, type.value);
    default:
      return sampleExact(random, type);
  }
}

/** The values as a vector that is packed, scattered over a larger one, or dictionary-encoded. */
export function sampleVector(random: Random, type: t.DataType, values: readonly Value[]): Vector {
  const reversed = vectorOf(type, values.toReversed());
  const rows = rowRange(0, values.length).reverse();
  const encodings = [
    vectorOf(type, values),
    take(concat([reversed, reversed]), rows),
    dictionaryVector(rows, reversed),
  ];
  return pick(random, encodings);
}
