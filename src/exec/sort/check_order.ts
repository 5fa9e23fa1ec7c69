// Holds rows to the order that they are said to be in.
import { QuernError } from "../../common/errors.ts";
import { withoutPauses } from "../../common/pausing.ts";
import type { Column } from "../../plan/expr.ts";
import { describeValue } from "../../types/display.ts";
import { scratch } from "../../vector/allocator.ts";
import { concatBatches, copyBatch } from "../../vector/concat.ts";
import { flatten, sliceBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { valueAt } from "../../vector/values.ts";
import type { Batch } from "../../vector/vector.ts";
import { type SortColumn, sortRows } from "./sort_rows.ts";

/** Where rows come from, as an error names it. */
export interface Origin {
  /** Such as `The table "ticks"`. */
  readonly subject: string;
  readonly file?: string;
  /** Whether no row has been left out, so that counting them gives a row's number. */
  readonly isWhole: boolean;
}

/** The same batches, up to a `data` error at the first that has a row out of order. */
export async function* checkOrder(
  batches: Iterable<Batch> | AsyncIterable<Batch>,
  order: readonly SortColumn[],
  columns: readonly Column[],
  origin: Origin,
): AsyncGenerator<Batch> {
  const keys = order.map((key, position) => ({ ...key, position }));
  let last: Batch | undefined;
  let count = 0;

  function check(batch: Batch): void {
    const own = { length: batch.length, columns: order.map(({ position }) => batch.columns[position]) };
    const rows = last ? concatBatches([last, own]) : own;
    count += batch.length;
    last = copyBatch(sliceBatch(rows, rows.length - 1, rows.length));
    const row = firstOutOfOrder(rows, keys);
    if (row === undefined) return;
    const valuesAt = (at: number): string =>
      rows.columns.map((column) => describeValue(valueAt(column, at), column.type)).join(", ");
    const number = origin.isWhole ? count - rows.length + row + 1 : undefined;
    const names = order.map(({ position, descending }) => columns[position].name + (descending ? " DESC" : ""));
    const reason = `${origin.subject} is not in its declared order (${names.join(", ")}): ` +
      `${number === undefined ? "a row" : `row ${number}`} has (${valuesAt(row)}) after (${valuesAt(row - 1)})`;
    const hint = "Sort the rows, or correct the declared order, including where NULLs go.";
    throw new QuernError("data", reason, { file: origin.file, row: number, hint });
  }

  for await (const batch of batches) {
    if (batch.length > 0) withTemporaries(() => check(batch));
    yield batch;
  }
}

/** The first row that sorts before the one above it. A sort is stable, so it moves no row if there is none. */
function firstOutOfOrder(rows: Batch, keys: readonly SortColumn[]): number | undefined {
  if (areNumbersInOrder(rows, keys)) return undefined;
  const sorted = withoutPauses(sortRows(rows, keys));
  if (sorted.every((row, place) => row === place)) return undefined;
  const places = new Int32Array(sorted.length);
  sorted.forEach((row, place) => places[row] = place);
  return places.findIndex((place, row) => row > 0 && place < places[row - 1]);
}

/** A quick proof for the usual keys. It gives false for NULLs, NaNs and other types too. */
function areNumbersInOrder({ length, columns }: Batch, keys: readonly SortColumn[]): boolean {
  const ties = scratch.uint8(length).fill(1);
  return keys.every(({ position, descending }) => {
    const key = flatten(columns[position]);
    return key.kind === "number" && !key.nulls?.includes(1) && settlesTies(key.values, descending ? -1 : 1, ties);
  });
}

/** Whether no row that ties with the one above it so far goes against `direction`. It leaves those that still tie. */
function settlesTies(values: Int32Array | Float64Array, direction: number, ties: Uint8Array): boolean {
  for (let row = 1; row < values.length; row++) {
    if (ties[row] === 0 || values[row] === values[row - 1]) continue;
    if (!((values[row] - values[row - 1]) * direction > 0)) return false;
    ties[row] = 0;
  }
  return true;
}
