// Narrows a join on inequalities, such as `t BETWEEN start AND end`. The build rows are sorted, and each probe row is
// paired only with the range of them that could match. The join's filter still decides which do.
import { QuernError } from "../../common/errors.ts";
import { type Pausing, ROWS_PER_SLICE } from "../../common/pausing.ts";
import type { Column, Expr } from "../../plan/expr.ts";
import { conjunctsOf, isVolatile } from "../../plan/expr_properties.ts";
import { columnsRead, someExpr } from "../../plan/walk_expr.ts";
import { Float64, isExact, sameType, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { copyVector } from "../../vector/concat.ts";
import { flatten, gatherFloat64, splitBatch, take } from "../../vector/take.ts";
import { type Batch, type NumberVector, numberVector, type Vector, type WideVector } from "../../vector/vector.ts";
import type { ExprCompiler } from "../expr/compile.ts";
import type { Evaluator, ExprContext } from "../expr/evaluator.ts";
import { NO_ROW } from "../keys/row_index.ts";
import { sortRows } from "../sort/sort_rows.ts";

/** A condition that one side's value is at most the other's. */
export interface Inequality {
  readonly build: Expr;
  readonly probe: Expr;
  readonly buildIsLess: boolean;
}

/**
 * What one inequality rules out. Where the build value must be the lesser, `envelope` holds the least value from each
 * row on; otherwise the greatest up to each row. Either way it never falls, so it can be searched.
 */
export interface RangeLimit extends Inequality {
  readonly envelope: Float64Array;
}

/** The inequalities on numbers and times that a filter requires. */
export function inequalitiesOf(filter: Expr | null, build: readonly Column[], context: ExprContext): Inequality[] {
  const buildIds = new Set(build.map(({ id }) => id));
  const readsOnly = (expr: Expr, ofBuild: boolean): boolean => {
    const ids = [...columnsRead(expr)];
    return ids.length > 0 && ids.every((id) => buildIds.has(id) === ofBuild);
  };
  return conjunctsOf(filter).flatMap((condition): Inequality[] => {
    if (condition.kind !== "call" || !/^[<>]=?$/.test(condition.name) || isVolatile(condition, context.functions)) {
      return [];
    }
    const [less, greater] = condition.name.startsWith("<") ? condition.args : condition.args.toReversed();
    if (!sameType(less.type, greater.type) || !isNumberOrTime(less) || !isQuick(less) || !isQuick(greater)) return [];
    if (readsOnly(less, true) && readsOnly(greater, false)) return [{ build: less, probe: greater, buildIsLess: true }];
    return readsOnly(less, false) && readsOnly(greater, true)
      ? [{ build: greater, probe: less, buildIsLess: false }]
      : [];
  });
}

function isNumberOrTime({ type }: Expr): boolean {
  return isExact(type) || valueType(type).kind === "float";
}

/** A side is evaluated for many rows with no pause, so it may not work on text or lists, whose cost has no bound. */
function isQuick(expr: Expr): boolean {
  const hasAnySize = (part: Expr): boolean =>
    !isNumberOrTime(part) && part.type.kind !== "interval" && part.type.kind !== "boolean";
  return !someExpr(expr, hasAnySize);
}

/** The build rows, copied to `arena` in the order of the first inequality, and each inequality's limit. */
export function* sortForRanges(
  rows: Batch,
  inequalities: readonly Inequality[],
  compiler: ExprCompiler,
  arena: Arena,
): Pausing<{ rows: Batch; limits: RangeLimit[] }> {
  const usable: { inequality: Inequality; values: Float64Array }[] = [];
  for (const inequality of inequalities) {
    const values = yield* manyPositionsOf(compiler.evaluator(inequality.build), rows);
    if (values) usable.push({ inequality, values });
  }
  if (usable.length === 0) return { rows, limits: [] };
  const key = { length: rows.length, columns: [numberVector(Float64, usable[0].values)] };
  const order = yield* sortRows(key, [{ position: 0, descending: false, nullsFirst: false }]);
  const limits = usable.map(({ inequality, values }) => {
    const envelope = gatherFloat64(values, order, arena);
    if (inequality.buildIsLess) {
      for (let row = envelope.length - 2; row >= 0; row--) envelope[row] = Math.min(envelope[row], envelope[row + 1]);
    } else {
      for (let row = 1; row < envelope.length; row++) envelope[row] = Math.max(envelope[row], envelope[row - 1]);
    }
    return { ...inequality, envelope };
  });
  const columns: Vector[] = [];
  for (const column of rows.columns) {
    yield;
    columns.push(copyVector(take(column, order), arena));
  }
  return { rows: { length: rows.length, columns }, limits };
}

/** Finds for each probe row the build rows that could match: from `firstRows` up to `stops`. */
export function rangeFinder(
  limits: readonly RangeLimit[],
  compiler: ExprCompiler,
): (batch: Batch) => { firstRows: Int32Array; stops: Int32Array } {
  const evaluators = limits.map(({ probe }) => compiler.evaluator(probe));
  return (batch) => {
    const firstRows = scratch.int32(batch.length).fill(0);
    const stops = scratch.int32(batch.length).fill(limits[0].envelope.length);
    limits.forEach(({ envelope, buildIsLess }, i) => {
      const values = positionsOf(evaluators[i], batch) ?? [];
      const moved = buildIsLess ? stops : firstRows;
      for (let row = 0; row < values.length; row++) {
        moved[row] = firstPast(envelope, firstRows[row], stops[row], values[row], buildIsLess);
      }
    });
    for (let row = 0; row < batch.length; row++) if (firstRows[row] === stops[row]) firstRows[row] = NO_ROW;
    return { firstRows, stops };
  };
}

/** The first place from `start` up to `end` that holds more than `value`, or as much unless `skipsEqual`. */
function firstPast(sorted: Float64Array, start: number, end: number, value: number, skipsEqual: boolean): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (sorted[middle] < value || (skipsEqual && sorted[middle] === value)) start = middle + 1;
    else end = middle;
  }
  return start;
}

/**
 * Doubles that never put two values in the wrong order, though they may make them tie. Undefined if some row fails:
 * another condition may keep the filter from ever reaching that row.
 */
function positionsOf(evaluate: Evaluator, batch: Batch): Float64Array | undefined {
  let vector: NumberVector | WideVector;
  try {
    vector = flatten(evaluate(batch)) as NumberVector | WideVector;
  } catch (error) {
    if (error instanceof QuernError && error.kind === "execution") return undefined;
    throw error;
  }
  const { values } = vector;
  const words = vector.kind === "wide" ? vector.words : 1;
  const positions = scratch.float64(batch.length);
  for (let row = 0; row < positions.length; row++) {
    let position = values[(row + 1) * words - 1];
    for (let word = words - 2; word >= 0; word--) position = position * 2 ** 32 + (values[row * words + word] >>> 0);
    positions[row] = Number.isNaN(position) ? Infinity : position;
  }
  return positions;
}

/** As `positionsOf`, for any number of rows. */
function* manyPositionsOf(evaluate: Evaluator, rows: Batch): Pausing<Float64Array | undefined> {
  const positions = scratch.float64(rows.length);
  let start = 0;
  for (const piece of splitBatch(rows, ROWS_PER_SLICE)) {
    const found = positionsOf(evaluate, piece);
    if (found === undefined) return undefined;
    positions.set(found, start);
    start += piece.length;
    yield;
  }
  return positions;
}
