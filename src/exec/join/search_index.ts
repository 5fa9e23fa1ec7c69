// Indexes a build side for one search, such as `a.shop = b.shop AND a.t BETWEEN b.start AND b.end`. Its rows are
// grouped by their keys and sorted within each group, so that a probe row is paired only with those that could match.
import { QuernError } from "../../common/errors.ts";
import type { Pausing } from "../../common/pausing.ts";
import type { Expr } from "../../plan/expr.ts";
import { exprKey } from "../../plan/expr_properties.ts";
import { Float64, Int32 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { pausingConcat } from "../../vector/concat.ts";
import { gatherFloat64, gatherInt32, nullsOf, rowRange, splitBatch, take } from "../../vector/take.ts";
import { type Batch, numberVector, type Vector } from "../../vector/vector.ts";
import { ExprCompiler } from "../expr/compile.ts";
import { trueRows } from "../expr/truth.ts";
import { firstRows, indexBytes, NO_ROW, type RowIndex } from "../keys/row_index.ts";
import { Pacer } from "../pipeline/pacer.ts";
import type { Inequality, Search } from "../plan/join_searches.ts";
import type { QueryThread } from "../query_thread.ts";
import { sortRows } from "../sort/sort_rows.ts";
import { buildCoordinates, type Scale } from "./coordinates.ts";
import { type JoinSpec, marksBuildRows } from "./join_spec.ts";
import { indexKeys } from "./key_index.ts";
import { buildMaxTree, type MaxTree } from "./max_tree.ts";

/** An inequality, as a least value for the rows of a search's order. */
export interface Limit extends Inequality {
  readonly scale: Scale;
  /** The build rows' coordinates, in the search's order. They are negated if `buildIsLess`. */
  readonly tree: MaxTree;
  /** How they run within every group. If in one direction, those that reach a bound lie together. */
  readonly slope: "rising" | "falling" | "mixed";
}

/** Plain data, which all threads read. A place is a position in `order`. */
export interface SearchIndex {
  /** The probe's keys beyond those of the join. */
  readonly probeKeys: readonly Expr[];
  readonly probeCondition: Expr | null;
  /** Finds the first row with some keys, which stands for their group. */
  readonly groups: RowIndex;
  /** At twice that row: the places where its group starts and stops. */
  readonly spans: Int32Array;
  /** The build rows that can match at all. */
  readonly order: Int32Array;
  /** Each build row's place, or `NO_ROW`. Only a join with several searches needs them. */
  readonly places: Int32Array | null;
  readonly limits: readonly Limit[];
  /** Where one match is enough for a build row: once it has that, so have all up to this place. Any thread may raise it. */
  readonly skips: Int32Array | null;
}

/** The memory that a search's index may need for each row. */
export function searchBytesPerRow({ equalities, inequalities }: Search): number {
  return 20 + 10 * inequalities.length + (equalities.length > 0 ? indexBytes(1) : 0);
}

/** Undefined if some row fails: another condition may keep the filter from ever reaching that row. */
export function unlessFailing<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof QuernError && error.kind === "execution") return undefined;
    throw error;
  }
}

/** The index of a table's rows for a search, in `arena`. A condition that cannot be evaluated is left to the filter. */
export function* indexSearch(
  thread: QueryThread,
  spec: JoinSpec,
  { rows, index }: { readonly rows: Batch; readonly index: RowIndex },
  search: Search,
  arena: Arena,
): Pausing<SearchIndex> {
  const valuesOf = (expr: Expr): Pausing<Vector | undefined> => evaluateAll(thread, spec, expr, rows);
  const equalities = yield* withValues(search.equalities, valuesOf);
  const inequalities = yield* withValues(bestToSortFirst(search.inequalities), valuesOf);
  const truths = search.buildCondition && (yield* valuesOf(search.buildCondition));

  const keys = [
    ...spec.build.keys.map((position) => rows.columns[position]),
    ...equalities.map(({ values }) => values),
  ];
  const nullsEqual = [...spec.nullsEqual, ...equalities.map(({ condition }) => condition.nullsEqual)];
  const groups = equalities.length === 0 ? index : yield* indexKeys(keys, nullsEqual, rows.length, arena);
  const required = [...keys.filter((_, i) => !nullsEqual[i]), ...inequalities.map(({ values }) => values)];
  const kept = required.reduce(withoutNulls, truths ? trueRows(truths) : rowRange(0, rows.length));
  const heads = firstRows(groups, keys.map((key) => take(key, kept)), kept.length);

  const axes: { coordinates: Float64Array; scale: Scale }[] = [];
  for (const { values } of inequalities) axes.push(yield* buildCoordinates(take(values, kept), arena));
  // The rows of an as-of join are in the order of preference already, and must stay so.
  const sortsByValue = axes.length > 0 && spec.order.length === 0;
  const columns = [numberVector(Int32, heads), ...sortsByValue ? [numberVector(Float64, axes[0].coordinates)] : []];
  const sorted = yield* sortRows(
    { length: kept.length, columns },
    columns.map((_, position) => ({ position, descending: false, nullsFirst: false })),
  );
  const sortedHeads = gatherInt32(heads, sorted);
  const order = gatherInt32(kept, sorted, arena);

  const limits: Limit[] = [];
  for (const [i, { condition }] of inequalities.entries()) {
    yield;
    const values = gatherFloat64(axes[i].coordinates, sorted, arena);
    if (condition.buildIsLess) negate(values);
    const slope = slopeOf(values, sortedHeads);
    const tree = slope === "mixed" ? buildMaxTree(values, arena) : [values];
    limits.push({ ...condition, scale: axes[i].scale, tree, slope });
  }
  return {
    probeKeys: equalities.map(({ condition }) => condition.probe),
    probeCondition: search.probeCondition,
    groups,
    spans: spansOf(sortedHeads, arena.int32(2 * rows.length)),
    order,
    places: spec.searches.length > 1 ? placesOf(order, arena.int32(rows.length)) : null,
    limits,
    skips: marksBuildRows(spec) ? arena.int32(order.length) : null,
  };
}

export function negate(values: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] = -values[i];
}

/** First comes one end of a band, or else a limit in the direction that fewer of them have. */
function bestToSortFirst(inequalities: readonly Inequality[]): Inequality[] {
  const merit = ({ build, buildIsLess }: Inequality): number => {
    const opposed = inequalities.filter((other) => other.buildIsLess !== buildIsLess);
    return opposed.some((other) => exprKey(other.build) === exprKey(build)) ? inequalities.length : opposed.length;
  };
  return inequalities.toSorted((a, b) => merit(b) - merit(a));
}

function* withValues<Condition extends { readonly build: Expr }>(
  conditions: readonly Condition[],
  valuesOf: (expr: Expr) => Pausing<Vector | undefined>,
): Pausing<{ condition: Condition; values: Vector }[]> {
  const usable: { condition: Condition; values: Vector }[] = [];
  for (const condition of conditions) {
    const values = yield* valuesOf(condition.build);
    if (values) usable.push({ condition, values });
  }
  return usable;
}

function* evaluateAll(thread: QueryThread, { build }: JoinSpec, expr: Expr, rows: Batch): Pausing<Vector | undefined> {
  const evaluate = new ExprCompiler(build.columns, thread).evaluator(expr);
  if (expr.kind === "column") return evaluate(rows);
  const pacer = new Pacer([expr], thread.functions);
  const parts: Vector[] = [];
  for (const batch of splitBatch(rows, thread.batchSize)) {
    const results = pacer.inPieces(batch, (piece) => ({ length: piece.length, columns: [evaluate(piece)] }));
    for (let next = unlessFailing(() => results.next()); !next?.done; next = unlessFailing(() => results.next())) {
      if (next === undefined) return undefined;
      parts.push(...next.value.columns);
      yield;
    }
  }
  return yield* pausingConcat(parts);
}

function withoutNulls(rows: Int32Array, vector: Vector): Int32Array {
  const nulls = nullsOf(vector);
  if (nulls === null) return rows;
  const kept = scratch.int32(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (nulls[rows[i]] === 0) kept[count++] = rows[i];
  return kept.subarray(0, count);
}

function slopeOf(values: Float64Array, heads: Int32Array): Limit["slope"] {
  let rises = false;
  let falls = false;
  for (let place = 1; place < values.length; place++) {
    if (heads[place] !== heads[place - 1]) continue;
    rises ||= values[place] > values[place - 1];
    falls ||= values[place] < values[place - 1];
  }
  return !falls ? "rising" : rises ? "mixed" : "falling";
}

function spansOf(heads: Int32Array, spans: Int32Array): Int32Array {
  spans.fill(0);
  for (let place = 0; place < heads.length; place++) {
    if (place === 0 || heads[place] !== heads[place - 1]) spans[2 * heads[place]] = place;
    spans[2 * heads[place] + 1] = place + 1;
  }
  return spans;
}

function placesOf(order: Int32Array, places: Int32Array): Int32Array {
  places.fill(NO_ROW);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  return places;
}
