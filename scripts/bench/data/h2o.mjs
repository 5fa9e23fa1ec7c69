// A table shaped like that of h2o's db-benchmark: six keys, of which id3 and id6 have many values, and three measures.
import { Random } from "./random.mjs";

const FEW_VALUES = 100;

export function h2oQuery(rowCount, seed) {
  const random = new Random(seed);
  const manyValues = Math.ceil(rowCount / FEW_VALUES);
  return `SELECT
      printf('id%03d', ${random.integer("id1", 1, FEW_VALUES)}) AS id1,
      printf('id%03d', ${random.integer("id2", 1, FEW_VALUES)}) AS id2,
      printf('id%010d', ${random.integer("id3", 1, manyValues)}) AS id3,
      ${random.integer("id4", 1, FEW_VALUES)} AS id4,
      ${random.integer("id5", 1, FEW_VALUES)} AS id5,
      ${random.integer("id6", 1, manyValues)} AS id6,
      ${random.integer("v1", 1, 5)} AS v1,
      ${random.integer("v2", 1, 15)} AS v2,
      ${random.integer("v3", 0, 99_999_999)} / 1e6 AS v3
    FROM range(${rowCount}) t(i)`;
}
