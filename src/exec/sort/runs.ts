import { withoutPauses } from "../../common/pausing.ts";
import { copyVector } from "../../vector/concat.ts";
import { sameRows } from "../../vector/equal.ts";
import { slice } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { runStarts } from "./sort_rows.ts";

/** Finds the runs of rows with equal keys, which may reach across batches. */
export class Runs {
  readonly #positions: readonly number[];
  #lastKeys: readonly Vector[] | undefined;

  constructor(positions: readonly number[]) {
    this.#positions = positions;
  }

  /** The rows of the next batch, which is not empty, that start a run. */
  startsIn({ length, columns }: Batch): Int32Array {
    return withTemporaries(() => {
      const keys = this.#positions.map((position) => columns[position]);
      const last = this.#lastKeys;
      const continues = last !== undefined && sameRows(last, keys.map((key) => slice(key, 0, 1)), 1)[0] === 1;
      this.#lastKeys = keys.map((key) => copyVector(slice(key, length - 1, length)));
      return withoutPauses(runStarts({ length, columns: keys })).slice(Number(continues), -1);
    });
  }
}
