import assert from "node:assert/strict";
import { test } from "node:test";
import { Estimates } from "../../../src/functions/aggregate/estimates.ts";
import { quantileOfPoints, TDigest } from "../../../src/functions/aggregate/t_digest.ts";
import { Float64 } from "../../../src/types/data_type.ts";
import { valuesOf } from "../../../src/vector/values.ts";
import { numberVector } from "../../../src/vector/vector.ts";
import { seededRandom } from "../../support/random.ts";

const FRACTIONS = [0, 0.001, 0.1, 0.5, 0.9, 0.999, 1];

test("the estimate from loose points is that of their digest", () => {
  const random = seededRandom(1);
  const draws = [random, () => Math.floor(4 * random()), () => [NaN, Infinity, 1, 2, 3][Math.floor(5 * random())]];
  for (const draw of draws) {
    for (const length of [0, 1, 2, 3, 7, 99, 101, 600, 3000]) {
      for (const centroids of [1, 10, 100]) {
        const points = Float64Array.from({ length }, draw);
        const digest = new TDigest(centroids);
        for (const point of points) digest.add(point, 1);
        for (const fraction of FRACTIONS) {
          const estimate = quantileOfPoints(points.slice(), fraction, centroids);
          assert.equal(estimate, digest.quantile(fraction), `${fraction} of ${length} in ${centroids}`);
        }
      }
    }
  }
});

test("estimates of large groups are close in rank, whatever the order of the points, and when merged", () => {
  const random = seededRandom(2);
  const length = 60_000;
  const shapes = {
    even: random,
    skewed: () => 1e6 ** random(),
    rising: (row: number) => row,
    falling: (row: number) => -row,
  };
  for (const [name, draw] of Object.entries(shapes)) {
    const points = Float64Array.from({ length }, (_, row) => draw(row));
    const groups = Int32Array.from({ length }, (_, row) => row % 2);
    const sorted = points.filter((_, row) => groups[row] === 1).sort();
    for (const fraction of FRACTIONS) {
      const [whole, part] = [[0, 25_000], [25_000, length]].map(([start, end]) => {
        const estimates = new Estimates(Float64, (estimate) => estimate(fraction), 100);
        estimates.resize(2);
        estimates.update([numberVector(Float64, points.subarray(start, end))], groups.subarray(start, end));
        return estimates;
      });
      whole.merge(part.state(0, 2), Int32Array.of(0, 1));
      const [estimate] = valuesOf(whole.finish(1, 2)) as number[];
      const share = sorted.findIndex((point) => point >= estimate) / (sorted.length - 1);
      const tolerance = 0.01 * Math.sqrt(fraction * (1 - fraction));
      assert.ok(Math.abs(share - fraction) <= tolerance, `${name}: ${share} for ${fraction}`);
    }
  }
});
