import assert from "node:assert/strict";
import { test } from "node:test";
import { DEFAULT_SETTINGS } from "../../../src/common/settings.ts";
import { AGGREGATE_FUNCTIONS } from "../../../src/functions/aggregate/mod.ts";
import type { MergingAccumulator } from "../../../src/functions/function.ts";
import { FunctionRegistry } from "../../../src/functions/registry.ts";
import { resolveCall } from "../../../src/functions/signature.ts";
import * as t from "../../../src/types/data_type.ts";
import { orderingOf } from "../../../src/types/ordering.ts";
import { compareValues, exact, exactRange, type Value } from "../../../src/types/value.ts";
import { copyVector } from "../../../src/vector/concat.ts";
import { rowRange } from "../../../src/vector/take.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import { constantVector } from "../../../src/vector/vector.ts";
import { seededRandom } from "../../support/random.ts";
import { below, SAMPLE_TYPES, sampleExact, sampleValues, sampleVector } from "../../support/sample_values.ts";

const functions = new FunctionRegistry(AGGREGATE_FUNCTIONS);
const random = seededRandom(1);

interface Call {
  name: string;
  type: t.DataType;
  constants?: [t.DataType, Value][];
  wrap?: boolean;
}

function create({ name, type, constants = [], wrap = false }: Call): MergingAccumulator {
  const aggregate = functions.get("aggregate", name);
  const args = [
    { type, nullable: true },
    ...constants.map(([type, constant]) => ({ type, nullable: false, constant })),
  ];
  const settings = { ...DEFAULT_SETTINGS, "execution.wrap_integer_overflow": wrap };
  const { returns } = resolveCall(aggregate, args, settings);
  return aggregate.accumulator({ args, returns, settings, now: 0n, ignoreNulls: false, descending: false }) as never;
}

/** Each group's result, with rows interleaved, in uneven batches, and through partial states where they exist. */
function aggregate(call: Call, groups: Value[][]): Value[] {
  const rows = groups.flatMap((values, group) => values.map((value, i) => ({ value, group, at: i / values.length })));
  rows.sort((a, b) => a.at - b.at);
  const [whole, partial] = [create(call), create(call)];
  for (const accumulator of [whole, partial]) accumulator.resize(groups.length);
  while (rows.length > 0) {
    const batch = rows.splice(0, 1 + below(random, Math.max(20, rows.length / 4)));
    const args = [
      sampleVector(random, call.type, batch.map(({ value }) => value)),
      ...(call.constants ?? []).map(([type, value]) => constantVector(type, value, batch.length)),
    ];
    ("merge" in whole && random() < 0.5 ? partial : whole).update(args, Int32Array.from(batch, ({ group }) => group));
    if (!("merge" in whole)) (whole as MergingAccumulator).finish(0, groups.length);
  }
  if ("merge" in whole) {
    whole.merge(partial.state(0, groups.length).map((part) => copyVector(part)), rowRange(0, groups.length));
  }
  const results = valuesOf(whole.finish(0, groups.length));
  assert.deepEqual(valuesOf(whole.finish(groups.length - 1, groups.length)), results.slice(-1));
  return results;
}

/** Checks one group alone, and several with an empty one among them. */
function check(call: Call, make: () => Value[], expected: (present: Value[], all: Value[]) => Value): void {
  for (const groups of [[make()], [make(), [], make(), [null], make()]]) {
    const wanted = groups.map((values) => expected(values.filter((value) => value !== null), values));
    assert.deepEqual(aggregate(call, groups), wanted, `${call.name}(${t.typeKey(call.type)})`);
  }
}

function exacts(type: t.DataType, reach: number): () => Value[] {
  return () => Array.from({ length: 200 }, () => random() < 0.1 ? null : sampleExact(random, type, reach));
}

function total(values: Value[]): bigint {
  return values.reduce<bigint>((sum, value) => sum + BigInt(value as number), 0n);
}

test("sums and means of decimals agree with BigInt at every magnitude", () => {
  for (let reach = 1; reach <= 9; reach++) {
    const type = t.decimalType(reach === 9 ? 60 : 34, 2);
    check({ name: "sum", type }, exacts(type, reach), (values) => values.length ? exact(total(values)) : null);
    check(
      { name: "avg", type },
      exacts(type, reach),
      (values) => values.length ? exact(total(values) * 10_000n / BigInt(values.length)) : null,
    );
  }
});

test("a sum stays exact while it carries again and again", () => {
  for (const value of [2 ** 31 - 1, -(2 ** 38) - 1, 2 ** 53 - 1]) {
    const type = t.decimalType(20, 0);
    const sums = create({ name: "sum", type });
    sums.resize(2);
    const column = vectorOf(type, new Array(8192).fill(value));
    for (let i = 0; i < 600; i++) sums.update([column], new Int32Array(8192).fill(1));
    assert.deepEqual(valuesOf(sums.finish(0, 2)), [null, exact(BigInt(value) * 8192n * 600n)]);
  }
});

test("a total of zero is not NULL", () => {
  assert.deepEqual(aggregate({ name: "sum", type: t.Int64 }, [[0], [5, -5], [2 ** 40, -(2 ** 40)], []]), [
    0,
    0,
    0,
    null,
  ]);
  assert.deepEqual(aggregate({ name: "sum", type: t.Float64 }, [[-0], []]), [0, null]);
});

test("only a final sum that does not fit overflows, or wraps if the settings say so", () => {
  const [min, max] = exactRange(t.Int64);
  assert.deepEqual(aggregate({ name: "sum", type: t.Int64 }, [[max, max, min]]), [exact(BigInt(max) - 1n)]);
  assert.throws(() => aggregate({ name: "sum", type: t.Int64 }, [[max, 1]]), /sum overflows Int64/);
  assert.deepEqual(aggregate({ name: "sum", type: t.Int64, wrap: true }, [[max, 1]]), [min]);
  assert.deepEqual(aggregate({ name: "sum", type: t.UInt64, wrap: true }, [[2n ** 64n - 1n, 3]]), [2]);
  assert.throws(() => aggregate({ name: "sum", type: t.decimalType(38, 0) }, [[10n ** 38n - 1n, 1]]), /overflows/);
});

test("counts, extremes and picks work on every type", () => {
  for (const type of SAMPLE_TYPES.filter(({ kind }) => kind !== "dictionary" && kind !== "union")) {
    // -0 and 0 tie, so either may be an extreme.
    const make = () => sampleValues(random, type, 30).map((value) => Object.is(value, -0) ? 0 : value);
    check({ name: "count", type }, make, (values) => values.length);
    const { compare } = orderingOf(type);
    const sorted = (values: Value[]): Value[] => values.sort((a, b) => compare(a, b, true));
    check({ name: "min", type }, make, (values) => sorted(values)[0] ?? null);
    check({ name: "max", type }, make, (values) => sorted(values).at(-1) ?? null);
    check({ name: "first_value", type }, make, (_, all) => all[0] ?? null);
    check({ name: "last_value", type }, make, (_, all) => all.at(-1) ?? null);
    check({ name: "nth_value", type, constants: [[t.Int64, -3]] }, make, (_, all) => all.at(-3) ?? null);
    check({ name: "array_agg", type }, make, (_, all) => all.length ? all : null);
  }
});

test("string_agg joins each group's strings in order", () => {
  const call: Call = { name: "string_agg", type: t.Utf8, constants: [[t.Utf8, ", "]] };
  check(call, () => sampleValues(random, t.Utf8, 30), (values) => values.length ? values.join(", ") : null);
});

test("bit aggregates agree with BigInt for every width", () => {
  const folds = { bit_and: (a, b) => a & b, bit_or: (a, b) => a | b, bit_xor: (a, b) => a ^ b } satisfies Record<
    string,
    (a: bigint, b: bigint) => bigint
  >;
  for (const type of SAMPLE_TYPES.filter(({ kind }) => kind === "int")) {
    for (const [name, fold] of Object.entries(folds)) {
      const expected = (values: Value[]) => values.length ? exact((values as number[]).map(BigInt).reduce(fold)) : null;
      check({ name, type }, () => sampleValues(random, type, 4), expected);
    }
  }
});

test("percentiles agree with sorting, for shuffled, ordered and repeated values", () => {
  const shapes = [
    () => below(random, 1e6),
    (i: number) => i,
    (i: number) => Math.min(i, 1000 - i),
    () => below(random, 3),
  ];
  for (const shape of shapes) {
    for (const fraction of [0, 0.25, 0.5, 1]) {
      const call: Call = { name: "percentile_cont", type: t.Float64, constants: [[t.Float64, fraction]] };
      check(call, () => Array.from({ length: 1000 }, (_, i) => i % 97 === 5 ? NaN : shape(i)), (values) => {
        if (values.length === 0) return null;
        const sorted = values.sort(compareValues) as number[];
        const at = fraction * (sorted.length - 1);
        return sorted[Math.floor(at)] + (sorted[Math.ceil(at)] - sorted[Math.floor(at)]) * (at % 1);
      });
    }
  }
});

test("the median of wide decimals is exact", () => {
  assert.deepEqual(
    aggregate({ name: "median", type: t.decimalType(38, 0) }, [[10n ** 30n + 3n, 5, 10n ** 30n, 10n ** 37n]]),
    [
      10n ** 30n + 1n,
    ],
  );
});

test("variance loses nothing to a large mean, and is exactly zero for equal values", () => {
  const shifted = Array.from({ length: 1000 }, (_, i) => 1e9 + i % 2);
  for (const groups of [[shifted], [shifted, shifted]]) {
    assert.ok(Math.abs(aggregate({ name: "var_pop", type: t.Float64 }, groups)[0] as number - 0.25) < 1e-6);
    assert.equal(aggregate({ name: "var", type: t.Float64 }, groups.map((values) => values.map(() => 0.1)))[0], 0);
  }
});

test("sketches stay close to the truth", () => {
  const sizes = [0, 7, 500, 3000, 40_000];
  const groups = sizes.map((length) => Array.from({ length }, (_, i) => (i * 7919) % length));
  aggregate({ name: "approx_distinct", type: t.Int64 }, groups).forEach((estimate, i) => {
    assert.ok(Math.abs(estimate as number - sizes[i]) <= 0.03 * sizes[i], `${estimate} for ${sizes[i]}`);
  });
  const call: Call = { name: "approx_percentile_cont", type: t.Float64, constants: [[t.Float64, 0.9]] };
  assert.ok(Math.abs(aggregate(call, groups.slice(-1))[0] as number - 36_000) < 200);
});
