// Window functions from closures.
import { withoutPauses } from "../common/pausing.ts";
import type { Settings } from "../common/settings.ts";
import type { Frames } from "../functions/frames.ts";
import type { WindowFunction, WindowRows } from "../functions/function.ts";
import type { Value } from "../types/value.ts";
import type { Untyped } from "../values/js_types.ts";
import { columnReader } from "../values/to_js.ts";
import { typeOfSpec, type TypeSpec } from "../values/type_spec.ts";
import { vectorOf } from "../vector/values.ts";
import {
  type ArgumentColumns,
  blaming,
  declare,
  resultList,
  resultWriter,
  signatureFor,
  type UserFunction,
} from "./user_function.ts";

/** The rows of one partition, in the window's order and numbered from 0. Read it before the function returns. */
export interface WindowPartition<Columns = Untyped[][]> {
  /** The number of rows. */
  readonly length: number;
  /** An array for each argument. */
  readonly args: Columns;
  /**
   * Finds a row's frame.
   *
   * @param row The row's number.
   * @returns The rows from `start` up to `end` that are in its frame.
   */
  frame(row: number): { start: number; end: number };
  /**
   * Finds the rows that tie with one in the window's order.
   *
   * @param row The row's number.
   * @returns The rows from `start` up to `end`.
   */
  peers(row: number): { start: number; end: number };
}

/** What `registerUdwf` takes. */
export interface WindowUdf<
  Args extends readonly TypeSpec[] = readonly TypeSpec[],
  Returns extends TypeSpec = TypeSpec,
> extends UserFunction<Args> {
  /** The type of the results. What `call` gives is converted to it. */
  readonly returns: Returns;
  /** Gives a value for each row of a partition. */
  readonly call: (partition: WindowPartition<ArgumentColumns<Args>>) => ArrayLike<unknown>;
}

export function windowFunction(definition: WindowUdf<Untyped>, settings: Settings): WindowFunction {
  const { types, values, ...documented } = declare(definition, settings, { members: ["returns"], callbacks: ["call"] });
  const { name } = definition;
  const returns = typeOfSpec(definition.returns, settings);
  const write = resultWriter(name, returns);
  const call = blaming(name, definition.call as (partition: WindowPartition) => unknown);
  return {
    kind: "window",
    ...documented,
    signature: signatureFor(types, returns),
    *evaluate(rows) {
      const columns = rows.args.map((arg, i) => columnReader(types[i], values)(arg));
      const places = new Places(rows);
      const results: Value[] = [];
      try {
        for (let i = 1; i < rows.partitions.length; i++) {
          const partition = places.partition(rows.partitions[i - 1], rows.partitions[i], columns);
          if (partition.length === 0) continue;
          for (const result of resultList(name, call(partition), partition.length)) results.push(write(result));
          yield;
        }
      } finally {
        places.close();
      }
      return vectorOf(returns, results);
    },
  };
}

/** Frames and peers, found when first asked for. They may lie in scratch memory, which is out of reach once closed. */
class Places {
  #rows: WindowRows | undefined;
  #frames: Frames | undefined;
  #peers: Int32Array | undefined;

  constructor(rows: WindowRows) {
    this.#rows = rows;
  }

  partition(first: number, end: number, columns: readonly unknown[][]): WindowPartition {
    const length = end - first;
    const rowsFor = (row: number): WindowRows => {
      if (this.#rows === undefined) throw new RangeError("A partition cannot be read after its function has returned");
      if (Number.isInteger(row) && row >= 0 && row < length) return this.#rows;
      throw new RangeError(`A partition of ${length} rows has no row ${row}`);
    };
    return {
      length,
      args: columns.map((column) => column.slice(first, end)),
      frame: (row) => {
        const rows = rowsFor(row);
        const { starts, ends } = this.#frames ??= withoutPauses(rows.frames());
        return { start: starts[first + row] - first, end: ends[first + row] - first };
      },
      peers: (row) => {
        const rows = rowsFor(row);
        const starts = this.#peers ??= withoutPauses(rows.peers());
        const run = runHolding(starts, first + row);
        return { start: starts[run] - first, end: starts[run + 1] - first };
      },
    };
  }

  close(): void {
    this.#rows = undefined;
  }
}

function runHolding(starts: Int32Array, row: number): number {
  let [low, high] = [0, starts.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= row) low = middle;
    else high = middle - 1;
  }
  return low;
}
