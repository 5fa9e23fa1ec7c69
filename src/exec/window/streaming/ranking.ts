// The ranking functions, over a partition whose rows are still coming.
import type { Pausing } from "../../../common/pausing.ts";
import { bucketCountOf } from "../../../functions/window/ranking.ts";
import type { WindowExpr } from "../../../plan/expr.ts";
import { Int64 } from "../../../types/data_type.ts";
import { heap } from "../../../vector/allocator.ts";
import { flatten } from "../../../vector/take.ts";
import { type NumberVector, numberVector, type Vector } from "../../../vector/vector.ts";
import { needsSize } from "../../plan/streaming/window_reach.ts";
import { windowSite } from "../evaluate.ts";
import { FrameFinder } from "./frame_finder.ts";
import type { CallCursor, Partition } from "./partition.ts";

/** The cursor of a ranking function; undefined for any other call. */
export function rankingCursor(partition: Partition, call: WindowExpr): CallCursor | undefined {
  const { rows } = partition;

  function cursor(compute: (from: number, to: number) => Pausing<Float64Array> | Float64Array): CallCursor {
    function* results(from: number, to: number): Pausing<Vector | undefined> {
      if (needsSize(call) && !partition.isComplete) return undefined;
      const values = compute(from, to);
      return numberVector(call.type, values instanceof Float64Array ? values : yield* values, null, rows.length);
    }
    return { next: (from, to) => partition.run(results(from, to)), firstNeeded: () => Infinity };
  }

  function byRank(kind: "rank" | "dense", valueOf: (rank: number) => number): CallCursor {
    const position = partition.ranks(kind);
    return cursor(function* (from, to) {
      const { values } = flatten(yield* rows.column(position, Int64, from, to)) as NumberVector;
      return tabulate(0, values.length, (i) => valueOf(values[i]));
    });
  }

  switch (call.name) {
    case "row_number":
      return cursor((from, to) => tabulate(from, to, (row) => row + 1));
    case "rank":
      return byRank("rank", (rank) => rank);
    case "dense_rank":
      return byRank("dense", (rank) => rank);
    case "percent_rank":
      return byRank("rank", (rank) => (rank - 1) / Math.max(1, rows.length - 1));
    case "cume_dist": {
      const frame = { units: "groups", start: { kind: "unbounded" }, end: { kind: "current" } } as const;
      const finder = new FrameFinder(partition, { frame });
      return cursor(function* (from, to) {
        return (yield* finder.next(from, to))![0].ends.map((through) => through / rows.length);
      });
    }
    case "ntile": {
      const count = bucketCountOf(windowSite(call, partition.thread));
      return cursor((from, to) => tabulate(from, to, (row) => bucketOf(row, rows.length, count)));
    }
    default:
      return undefined;
  }
}

/** A number for each row from `from` up to `to`. */
export function tabulate(from: number, to: number, valueOf: (row: number) => number): Float64Array {
  const values = heap.float64(to - from);
  for (let i = 0; i < values.length; i++) values[i] = valueOf(from + i);
  return values;
}

/** Where the rows do not divide evenly, the first buckets have one more. */
function bucketOf(row: number, rowCount: number, bucketCount: number): number {
  const size = Math.floor(rowCount / bucketCount);
  const larger = rowCount % bucketCount;
  return 1 + Math.floor(row < larger * (size + 1) ? row / (size + 1) : (row - larger) / size);
}
