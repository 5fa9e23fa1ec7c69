// Results as DataFusion's tables, to print and to compare in tests.
import { checkArity } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { withoutPauses } from "../common/pausing.ts";
import { guarded } from "../common/public_error.ts";
import type * as arrow from "../deps/arrow.ts";
import type { Field } from "../types/data_type.ts";
import { fromArrowBatch, fromArrowField } from "../vector/arrow/mod.ts";
import { isRecordBatch } from "./sources.ts";
import { appendTextRows, formatTable, type TextRow } from "./text_table.ts";

/**
 * Draws batches as a `+---+` table, in which NULL is an empty cell. With no batch there are no headings either.
 *
 * @param batches Batches of one schema, as `collect` gives.
 * @returns The lines of the table, as one string.
 */
export function formatBatches(batches: readonly arrow.RecordBatch[]): string {
  checkArity("formatBatches", arguments, 1);
  if (!Array.isArray(batches) || !batches.every(isRecordBatch)) {
    throw new QuernError("config", "A list of batches is expected, as collect() gives");
  }
  return guarded(() => {
    const fields: Field[] = batches[0]?.schema.fields.map(fromArrowField) ?? [];
    const rows: TextRow[] = [];
    for (const batch of batches) appendTextRows(rows, fromArrowBatch(batch), fields);
    return withoutPauses(formatTable(fields.map(({ name }) => name), rows));
  });
}

/**
 * Throws unless `formatBatches` gives exactly these lines.
 *
 * @param expected The lines of the table, borders included.
 * @param batches The batches to check.
 *
 * @example Check a result in a test
 * ```ts
 * import assert from "node:assert/strict";
 * import { assertBatchesEq, SessionContext } from "quern";
 *
 * const batches = await (await new SessionContext().sql("SELECT 1 AS n")).collect();
 * assertBatchesEq(["+---+", "| n |", "+---+", "| 1 |", "+---+"], batches);
 * assert.throws(() => assertBatchesEq(["+---+", "| n |", "+---+", "| 2 |", "+---+"], batches));
 * ```
 */
export function assertBatchesEq(expected: readonly string[], batches: readonly arrow.RecordBatch[]): void {
  checkArity("assertBatchesEq", arguments, 2);
  assertSameLines(checkedLines(expected), formatBatches(batches).split("\n"));
}

/**
 * Throws unless `formatBatches` gives these lines, with the rows in any order.
 *
 * @param expected The lines of the table, borders included.
 * @param batches The batches to check.
 */
export function assertBatchesSortedEq(expected: readonly string[], batches: readonly arrow.RecordBatch[]): void {
  checkArity("assertBatchesSortedEq", arguments, 2);
  assertSameLines(withSortedRows(checkedLines(expected)), withSortedRows(formatBatches(batches).split("\n")));
}

function checkedLines(lines: readonly string[]): readonly string[] {
  if (Array.isArray(lines)) return lines;
  throw new QuernError("config", "The expected table must be a list of its lines");
}

/** Three lines stand above the rows, and one below. */
function withSortedRows(lines: readonly string[]): readonly string[] {
  return lines.length <= 4 ? lines : [...lines.slice(0, 3), ...lines.slice(3, -1).sort(), lines.at(-1)!];
}

function assertSameLines(expected: readonly string[], actual: readonly string[]): void {
  if (expected.join("\n") === actual.join("\n")) return;
  throw new QuernError(
    "execution",
    `The batches differ.\nExpected:\n${expected.join("\n")}\nActual:\n${actual.join("\n")}`,
  );
}
