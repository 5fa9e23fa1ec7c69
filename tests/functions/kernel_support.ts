// Runs a function's kernel on values laid out in each way that the executor may hand them over.
import assert from "node:assert/strict";
import { DEFAULT_SETTINGS } from "../../src/common/settings.ts";
import { BUILTIN_FUNCTIONS } from "../../src/functions/builtins.ts";
import type { CallSite } from "../../src/functions/function.ts";
import { resolveCall } from "../../src/functions/signature.ts";
import type { DataType } from "../../src/types/data_type.ts";
import type { Value } from "../../src/types/value.ts";
import { type Allocator, withScratch } from "../../src/vector/allocator.ts";
import { take } from "../../src/vector/take.ts";
import { valuesOf, vectorOf } from "../../src/vector/values.ts";
import { constantVector, dictionaryVector, type Vector } from "../../src/vector/vector.ts";
import { seededRandom } from "../support/random.ts";

await BUILTIN_FUNCTIONS.load(BUILTIN_FUNCTIONS.all().map(({ name }) => name));

/** Seeded choices. */
export function choices(seed: number) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)];
  const text = (pieces: readonly string[], most: number) =>
    Array.from({ length: below(most + 1) }, () => pick(pieces)).join("");
  return { below, pick, text };
}

/** An argument's type, and a source of its values. */
export type Parameter = readonly [DataType, () => Value];

/** Scratch memory is not zeroed. */
const dirty: Allocator = {
  uint8: (length) => new Uint8Array(length).fill(0xab),
  int32: (length) => new Int32Array(length).fill(-7777),
  float64: (length) => new Float64Array(length).fill(NaN),
};

/** A call on columns of these types, of which those with a value in `constants` are constant. */
export function siteOf(
  name: string,
  types: readonly DataType[],
  constants: readonly (Value | undefined)[] = [],
): CallSite {
  const args = types.map((type, i) => ({ type, nullable: true, constant: constants[i] }));
  const { returns } = resolveCall(BUILTIN_FUNCTIONS.get("scalar", name), args, DEFAULT_SETTINGS);
  return { args, returns, settings: DEFAULT_SETTINGS, now: 0n };
}

export function run(name: string, args: readonly Vector[]): Value[] {
  const constants = args.map((arg) => arg.kind === "constant" ? arg.value : undefined);
  const kernel = BUILTIN_FUNCTIONS.get("scalar", name).kernel(siteOf(name, args.map((arg) => arg.type), constants));
  return valuesOf(withScratch(dirty, () => kernel(args, args[0].length)));
}

const ROWS = 40;

/** Compares a kernel with a plain function of one row, over many mixes of encodings. */
export function assertAgrees(
  name: string,
  parameters: readonly Parameter[],
  // deno-lint-ignore no-explicit-any -- each reference spells out its own parameters
  reference: (...row: any[]) => Value,
  rounds = 40,
) {
  const { below, pick } = choices(name.length);
  const { strict } = BUILTIN_FUNCTIONS.get("scalar", name);
  function column([type, next]: Parameter): Vector {
    const values = Array.from({ length: ROWS }, next);
    const shuffled = Int32Array.from(values, () => below(ROWS));
    const withNulls = () => vectorOf(type, values.map((value) => below(6) === 0 ? null : value));
    const nulls = Uint8Array.from(values, () => Number(below(4) === 0));
    return pick<() => Vector>([
      () => vectorOf(type, values),
      withNulls,
      () => ({ ...vectorOf(type, values), nulls }),
      () => take(withNulls(), shuffled),
      () => dictionaryVector(shuffled, withNulls()),
      () => constantVector(type, values[0], ROWS),
      () => constantVector(type, below(4) === 0 ? null : values[0], ROWS),
    ])();
  }
  for (let round = 0; round < rounds; round++) {
    const args = parameters.map(column);
    const columns = args.map((arg) => valuesOf(arg));
    run(name, args).forEach((actual, i) => {
      const row = columns.map((values) => values[i]);
      const expected = strict && row.includes(null) ? null : reference(...row);
      assert.deepEqual({ name, row, result: actual }, { name, row, result: expected });
    });
  }
}
