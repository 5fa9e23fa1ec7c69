// Runs a check on seeded vectors of every type, in every encoding.
import type { DataType } from "../../src/types/data_type.ts";
import { typeName } from "../../src/types/type_name.ts";
import type { Value } from "../../src/types/value.ts";
import type { Vector } from "../../src/vector/vector.ts";
import { seededRandom } from "./random.ts";
import { pick, type Random, SAMPLE_TYPES, sampleValues, sampleVector } from "./sample_values.ts";

export interface Sampler {
  type: DataType;
  name: string;
  random: Random;
  /** A column whose values repeat, within it and from one call to the next. */
  column(length: number): { values: Value[]; vector: Vector };
}

export function forEveryType(check: (sampler: Sampler) => void) {
  SAMPLE_TYPES.forEach((type, seed) => {
    const random = seededRandom(seed);
    const pool = sampleValues(random, type, 30);
    function column(length: number) {
      // A few values alone are often all narrow, so that layouts differ between calls.
      const few = Array.from({ length: pick(random, [2, 30]) }, () => pick(random, pool));
      const values = Array.from({ length }, () => pick(random, few));
      return { values, vector: sampleVector(random, type, values) };
    }
    check({ type, name: typeName(type), random, column });
  });
}
