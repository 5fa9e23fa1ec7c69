// Seeded window calls over the columns `id`, `k`, `x`, `s`, `f` and `ts`.
import { seededRandom } from "../../support/random.ts";

const AGGREGATES = [
  "sum(x)",
  "count(*)",
  "count(s) FILTER (WHERE x > 3)",
  "min(s)",
  "max(x)",
  "avg(x)",
  "sum(f)",
  "bit_xor(x)",
  "bool_and(x <> 5)",
  "count(DISTINCT x)",
  "sum(DISTINCT x) FILTER (WHERE id % 3 = 0)",
  "median(x)",
];

const NAVIGATION = [
  "first_value(s)",
  "last_value(x)",
  "nth_value(x, 3)",
  "nth_value(s, -2)",
  "first_value(x) IGNORE NULLS",
  "last_value(s) IGNORE NULLS",
  "nth_value(x, 40) IGNORE NULLS",
];

const FRAMELESS = [
  "row_number()",
  "rank()",
  "dense_rank()",
  "lag(s)",
  "lead(x, 3, -1)",
  "lag(x, 2, id) IGNORE NULLS",
  "lead(s) IGNORE NULLS",
  "lag(x, 0) IGNORE NULLS",
  "lag(id, -2)",
];

/** Calls that wait for the end of the partition, or may read any of its rows. */
const GLOBAL = ["percent_rank()", "cume_dist()", "ntile(7)", "ntile(1000000)", "lead(id, (x - 4) * 50)"];

export interface CallOptions {
  readonly seed: number;
  /** The `PARTITION BY` and `ORDER BY`. */
  readonly window: string;
  /** The offsets of `ROWS` and `GROUPS` frames, rising. */
  readonly counts: readonly number[];
  /** The offsets of `RANGE` frames, rising. */
  readonly distances: readonly string[];
  /** Leaves out what needs the end of the partition. */
  readonly isBounded?: boolean;
  /** The calls to choose from, in place of the usual ones. Each takes a frame. */
  readonly among?: readonly string[];
  /** Gives each frame an `EXCLUDE`. */
  readonly excludes?: boolean;
}

/** A select list of `count` window calls. */
export function randomCalls(count: number, options: CallOptions): string {
  const { seed, window, counts, distances, isBounded, among, excludes } = options;
  const random = seededRandom(seed);
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(random() * items.length)];

  function frame(): string {
    const units = pick(["ROWS", "RANGE", "GROUPS"]);
    const offsets = units === "RANGE" ? distances : counts;
    const bounds = [
      "UNBOUNDED PRECEDING",
      ...offsets.map((offset) => `${offset} PRECEDING`).reverse(),
      "CURRENT ROW",
      ...offsets.map((offset) => `${offset} FOLLOWING`),
    ];
    const start = random() < 0.3 ? 0 : Math.floor(random() * bounds.length);
    const end = !isBounded && random() < 0.25 ? "UNBOUNDED FOLLOWING" : pick(bounds.slice(Math.max(1, start)));
    const gap = excludes ? ` EXCLUDE ${pick(["CURRENT ROW", "GROUP", "TIES"])}` : "";
    return `${units} BETWEEN ${bounds[start]} AND ${end}${gap}`;
  }

  return Array.from({ length: count }, (_, i) => {
    if (among) return `${among[i % among.length]} OVER (${window} ${frame()}) AS c${i}`;
    const family = pick([AGGREGATES, AGGREGATES, NAVIGATION, isBounded ? FRAMELESS : [...FRAMELESS, ...GLOBAL]]);
    const hasFrame = family === AGGREGATES || family === NAVIGATION;
    return `${pick(family)} OVER (${window} ${hasFrame ? frame() : ""}) AS c${i}`;
  }).join(", ");
}
