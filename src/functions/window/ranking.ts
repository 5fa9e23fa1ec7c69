// Window functions of a row's place in its partition. Frames mean nothing to them.
import { QuernError } from "../../common/errors.ts";
import type { Pausing } from "../../common/pausing.ts";
import { type DataType, Float64, Int64 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { numberVector } from "../../vector/vector.ts";
import { constantArgument } from "../aggregate/groups.ts";
import type { AggregateSite, WindowFunction, WindowRows } from "../function.ts";
import { signatureOf } from "../signature.ts";
import { INTEGER } from "../type_classes.ts";

type Numbers = Int32Array | Float64Array;

function rowNumbers({ length, partitions }: WindowRows): Int32Array {
  const numbers = scratch.int32(length);
  for (let partition = 0, row = 0; row < length; partition++) {
    for (let number = 1, end = partitions[partition + 1]; row < end; row++) numbers[row] = number++;
  }
  return numbers;
}

/** A dense rank counts the runs of peers before a row's own; the other kind counts their rows. */
function ranks({ length, partitions }: WindowRows, peers: Int32Array, dense: boolean): Int32Array {
  const result = scratch.int32(length);
  for (let partition = 0, run = 0, row = 0; row < length; partition++) {
    const start = row;
    for (let runs = 1; row < partitions[partition + 1]; runs++) {
      const rank = dense ? runs : row - start + 1;
      for (const end = peers[++run]; row < end; row++) result[row] = rank;
    }
  }
  return result;
}

/** For each row, `share` of how many rows of its partition precede its peers, how many do not follow them, and all. */
function shares(
  { length, partitions }: WindowRows,
  peers: Int32Array,
  share: (before: number, through: number, size: number) => number,
): Float64Array {
  const result = scratch.float64(length);
  for (let partition = 0, run = 0, row = 0; row < length; partition++) {
    const start = row;
    const size = partitions[partition + 1] - start;
    while (row < start + size) {
      const end = peers[++run];
      for (const value = share(row - start, end - start, size); row < end; row++) result[row] = value;
    }
  }
  return result;
}

/** Where the rows do not divide evenly, the first buckets have one more. */
function buckets({ length, partitions }: WindowRows, count: number): Int32Array {
  const result = scratch.int32(length);
  for (let partition = 0, row = 0; row < length; partition++) {
    const size = partitions[partition + 1] - row;
    for (let bucket = 1; row < partitions[partition + 1]; bucket++) {
      const end = row + Math.floor(size / count) + Number(bucket <= size % count);
      while (row < end) result[row++] = bucket;
    }
  }
  return result;
}

/** An example that shows a call's value for the last of four rows, of which the middle two tie. */
function lastOfFour(call: string, result: string): WindowFunction["examples"] {
  const rows = "(VALUES (10), (20), (20), (30)) t(x)";
  return [{ sql: `SELECT ${call} OVER (ORDER BY x) FROM ${rows} ORDER BY x DESC LIMIT 1`, result }];
}

function byPosition(compute: (rows: WindowRows) => Numbers): (rows: WindowRows) => Pausing<Numbers> {
  return function* (rows) {
    yield;
    return compute(rows);
  };
}

function byPeers(compute: (rows: WindowRows, peers: Int32Array) => Numbers): (rows: WindowRows) => Pausing<Numbers> {
  return function* (rows) {
    return compute(rows, yield* rows.peers());
  };
}

function ranking(
  name: string,
  doc: string,
  result: string,
  returns: DataType,
  compute: (rows: WindowRows) => Pausing<Numbers>,
): WindowFunction {
  return {
    kind: "window",
    name,
    doc,
    examples: lastOfFour(`${name}()`, result),
    signature: {
      forms: [""],
      resolve: (args) => args.length === 0 ? { args: [], returns, nullable: false } : undefined,
    },
    *evaluate(rows) {
      return numberVector(returns, yield* compute(rows), null, rows.length);
    },
  };
}

/** The count that a call of `ntile` is given. */
export function bucketCountOf(site: AggregateSite): number {
  const count = constantArgument(site, 0, "count given to ntile");
  if (Number(count) > 0) return Number(count);
  throw new QuernError("execution", `The count given to ntile must be positive, not ${count ?? "NULL"}`);
}

const ntile: WindowFunction = {
  kind: "window",
  name: "ntile",
  doc: "Cuts the partition into `count` buckets as equal as can be, and gives the row's, from 1.",
  examples: lastOfFour("ntile(2)", "2"),
  signature: signatureOf({ args: { count: INTEGER }, returns: Int64 }),
  *evaluate(rows, site) {
    const count = bucketCountOf(site);
    yield;
    return numberVector(Int64, buckets(rows, count), null, rows.length);
  },
};

export const RANKING_FUNCTIONS: readonly WindowFunction[] = [
  ranking("row_number", "The row's position in its partition, from 1.", "4", Int64, byPosition(rowNumbers)),
  ranking(
    "rank",
    "The position of the first row that ties with this one.",
    "4",
    Int64,
    byPeers((rows, peers) => ranks(rows, peers, false)),
  ),
  {
    ...ranking(
      "dense_rank",
      "As `rank`, but with no gaps after ties.",
      "3",
      Int64,
      byPeers((rows, peers) => ranks(rows, peers, true)),
    ),
    aliases: ["rank_dense"],
  },
  ranking(
    "percent_rank",
    "The share of the partition's other rows that rank before this one.",
    "1.0",
    Float64,
    byPeers((rows, peers) => shares(rows, peers, (before, _, size) => before / Math.max(1, size - 1))),
  ),
  ranking(
    "cume_dist",
    "The share of the partition's rows that rank before this one or tie with it.",
    "1.0",
    Float64,
    byPeers((rows, peers) => shares(rows, peers, (_, through, size) => through / size)),
  ),
  ntile,
];
