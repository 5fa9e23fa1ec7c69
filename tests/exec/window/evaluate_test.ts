import assert from "node:assert/strict";
import { test } from "node:test";
import { DEFAULT_SETTINGS } from "../../../src/common/settings.ts";
import { evaluateWindowCall } from "../../../src/exec/window/evaluate.ts";
import { withoutPauses } from "../../../src/common/pausing.ts";
import { BUILTIN_FUNCTIONS } from "../../../src/functions/builtins.ts";
import { defineAggregate } from "../../../src/functions/define_aggregate.ts";
import { resolveCall } from "../../../src/functions/signature.ts";
import { columnExpr, type FrameBound, literal, newColumn, type WindowFrame } from "../../../src/plan/expr.ts";
import * as t from "../../../src/types/data_type.ts";
import { exact, type Value } from "../../../src/types/value.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import { seededRandom } from "../../support/random.ts";
import { below, pick, sampleVector } from "../../support/sample_values.ts";

const random = seededRandom(1);

/** One aggregate that can only add rows, and one that can remove them too. */
const functions = [false, true].reduce((registry, removes) =>
  registry.with(defineAggregate<number>({
    name: removes ? "sliding_squares" : "squares",
    doc: "",
    examples: [],
    signature: { args: { value: t.Int64 }, returns: t.Int64 },
    rows: () => ({
      start: () => 0,
      add: (sum, value: number) => sum + value * value,
      remove: removes ? (sum, value: number) => sum - value * value : undefined,
      finish: (sum) => sum,
    }),
  })), BUILTIN_FUNCTIONS);

interface Row {
  partition: number;
  /** The sort key, negated if the order is descending, with NULL as an infinity. */
  place: number;
  group: number;
  value: number | null;
  kept: boolean | null;
}

function sampleRows(nullsFirst: boolean): Row[] {
  const rows = Array.from({ length: 1 + below(random, 60) }, () => ({
    partition: below(random, 3),
    place: random() < 0.15 ? (nullsFirst ? -Infinity : Infinity) : below(random, 12) + 1,
    group: 0,
    value: random() < 0.2 ? null : below(random, 9) - 4,
    kept: pick(random, [true, true, true, false, null]),
  })).sort((a, b) => a.partition - b.partition || a.place - b.place || 0);
  rows.forEach((row, i) => {
    const before = rows[i - 1];
    row.group = before ? before.group + Number(before.partition !== row.partition || before.place !== row.place) : 0;
  });
  return rows;
}

function sampleBound(): FrameBound {
  const kind = pick(random, ["unbounded", "current", "preceding", "following"] as const);
  if (kind === "unbounded" || kind === "current") return { kind };
  return { kind, offset: literal(pick(random, [0, 1, 2, 5, 20, 2n ** 63n - 1n]), t.Int64) };
}

/** The rows of one frame, straight from the definition. */
function naiveFrame(rows: Row[], at: number, { units, start, end }: WindowFrame): Row[] {
  const position = (i: number) => ({ rows: i, groups: rows[i].group, range: rows[i].place })[units];
  const limit = (bound: FrameBound, unbounded: number) => {
    if (!("offset" in bound)) return bound.kind === "current" ? position(at) : unbounded;
    return position(at) + (bound.kind === "preceding" ? -1 : 1) * Number(bound.offset.value);
  };
  return rows.filter((row, i) =>
    row.partition === rows[at].partition && position(i) >= limit(start, -Infinity) &&
    position(i) <= limit(end, Infinity)
  );
}

function startsOf(rows: Row[], property: "partition" | "group"): Int32Array {
  return Int32Array.from([
    ...rows.flatMap((row, i) => row[property] === rows[i - 1]?.[property] ? [] : [i]),
    rows.length,
  ]);
}

type Numbers = (number | null)[];

interface Case {
  name: string;
  of?: "window";
  type?: t.DataType;
  expected(present: number[], all: Numbers): Value;
}

function check({ name, of, type = t.Int64, expected }: Case): void {
  for (let round = 0; round < 80; round++) {
    const [descending, nullsFirst, wideKeys, ignoreNulls] = [0, 0, 0, 0].map(() => random() < 0.5);
    const [distinct, filtered] = [0, 0].map(() => of !== "window" && random() < 0.4);
    const rows = sampleRows(nullsFirst);
    const frame = {
      units: pick(random, ["rows", "range", "groups"] as const),
      start: sampleBound(),
      end: sampleBound(),
    };
    const keys = rows.map(({ place }) =>
      Number.isFinite(place) ? exact(BigInt(descending ? -place : place) + (wideKeys ? 2n ** 63n - 20n : 0n)) : null
    );
    const column = (type: t.DataType) => columnExpr(newColumn(t.field("c", type)));
    const { returns } = resolveCall(
      functions.get(of ?? "aggregate", name),
      [{ type, nullable: true }],
      DEFAULT_SETTINGS,
    );
    const result = withoutPauses(evaluateWindowCall({
      ...{ kind: "window", of: of ?? "aggregate", name, type: returns, nullable: true, args: [column(type)] },
      ...{ distinct, ignoreNulls, frame, filter: null, partitionBy: [] },
      orderBy: [{ expr: column(t.Int64), descending, nullsFirst }],
    }, {
      length: rows.length,
      args: [sampleVector(random, type, rows.map((row) => row.value))],
      filter: filtered ? vectorOf(t.Bool, rows.map((row) => row.kept)) : null,
      orderValues: vectorOf(t.Int64, keys),
      partitions: startsOf(rows, "partition"),
      *peers() {
        yield;
        return startsOf(rows, "group");
      },
    }, { functions, environment: { settings: DEFAULT_SETTINGS, now: 0n } }));
    const wanted = rows.map((_, at) => {
      const values = naiveFrame(rows, at, frame).filter((row) => !filtered || row.kept).map((row) => row.value);
      const all = distinct ? [...new Set(values)] : values;
      const present = all.filter((value) => value !== null);
      return expected(present, ignoreNulls ? present : all);
    });
    const rounded = (value: Value) => typeof value === "number" ? Math.round(value * 1e6) + 0 : value;
    assert.deepEqual(valuesOf(result).map(rounded), wanted.map(rounded), `${name}, round ${round}`);
  }
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const orNull = (compute: (values: number[]) => Value) => (values: number[]) => values.length ? compute(values) : null;

test("one-pass aggregates agree with each frame's own rows", () => {
  check({ name: "count", expected: (values) => values.length });
  check({ name: "sum", expected: orNull(sum) });
  check({ name: "sum", type: t.Float64, expected: orNull(sum) });
  check({ name: "avg", expected: orNull((values) => sum(values) / values.length) });
  check({ name: "min", expected: orNull((values) => Math.min(...values)) });
  check({ name: "max", type: t.Float64, expected: orNull((values) => Math.max(...values)) });
  check({ name: "array_agg", expected: (_, all) => all.length ? all : null });
});

test("merging aggregates agree with each frame's own rows", () => {
  check({ name: "bit_xor", expected: orNull((values) => values.reduce((a, b) => a ^ b)) });
  check({
    name: "var_pop",
    type: t.Float64,
    expected: orNull((values) => sum(values.map((x) => (x - sum(values) / values.length) ** 2)) / values.length),
  });
});

test("sliding and replayed aggregates agree with each frame's own rows", () => {
  const middle = (sorted: number[]) => (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
  check({ name: "median", type: t.Float64, expected: orNull((values) => middle(values.sort((a, b) => a - b))) });
  check({ name: "approx_distinct", expected: (values) => new Set(values).size });
  for (const name of ["squares", "sliding_squares"]) {
    check({
      name,
      expected: (values) => sum(values.map((x) => x * x)),
    });
  }
});

test("first and last values agree with each frame's own rows", () => {
  check({ name: "first_value", of: "window", expected: (_, all) => all[0] ?? null });
  check({ name: "last_value", of: "window", expected: (_, all) => all.at(-1) ?? null });
});
