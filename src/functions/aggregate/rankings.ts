// Aggregates that read a group's values by rank. One rule serves a group in memory, a group on disk and a window frame.
import { type Pausing, ROWS_PER_SLICE } from "../../common/pausing.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { slice } from "../../vector/take.ts";
import { orderOfRows, rowComparer } from "../../vector/value_order.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import type { FlatVector, Vector } from "../../vector/vector.ts";
import type { SlidingState } from "../define_aggregate.ts";
import type { AggregateSite, RankedValues, RankingAccumulator } from "../function.ts";
import { Gathering, type Grouped, itemsOfLists } from "./gathered_rows.ts";
import { presentRows, type Rows } from "./groups.ts";
import { RankedRows, slidingRanks } from "./ranked_rows.ts";
import { Selection } from "./selection.ts";

/** The result of a group or frame that has values. */
export type OfRanks = RankingAccumulator["ofRanks"];

export class Rankings extends Gathering implements RankingAccumulator {
  readonly keepsEveryRow: boolean = true;
  readonly ofRanks: OfRanks;
  readonly #returns: DataType;

  constructor({ args, returns }: AggregateSite, ofRanks: OfRanks) {
    super([args[0].type]);
    this.ofRanks = ofRanks;
    this.#returns = returns;
  }

  override update([values]: readonly Vector[], groups: Int32Array): void {
    const present = presentRows([values], groups);
    super.update(present.columns, present.groups);
  }

  merge(state: readonly Vector[], listGroups: Int32Array): void {
    const { columns, groups } = itemsOfLists(state, listGroups);
    super.update(columns, groups);
  }

  values(): Iterable<Rows<Vector>> {
    return this.columns[0].pieces();
  }

  protected *results([{ values, offsets }]: readonly Grouped[]): Pausing<Vector> {
    const results = new Array<Value>(offsets.length - 1);
    const selection = values.kind === "number" ? new Selection(values.values as Float64Array) : undefined;
    for (let group = 0, pauseAt = ROWS_PER_SLICE; group < results.length; group++) {
      const [start, end] = [offsets[group], offsets[group + 1]];
      if (end >= pauseAt) {
        pauseAt = end + ROWS_PER_SLICE;
        yield;
      }
      if (start === end) results[group] = null;
      else if (selection) results[group] = this.ofRanks(selection.of(start, end));
      else results[group] = this.ofRanks(yield* sorted(slice(values, start, end) as FlatVector));
    }
    return vectorOf(this.#returns, results);
  }
}

function* sorted(values: FlatVector): Pausing<RankedValues> {
  const order = yield* orderOfRows(values.length, yield* rowComparer(values));
  return { size: values.length, at: (rank) => valueAt(values, order[rank]) };
}

export function slidingRanking(values: Vector, ofRanks: OfRanks): SlidingState {
  const rows = new RankedRows(values);
  return slidingRanks(rows, () => rows.size === 0 ? null : ofRanks(rows));
}
