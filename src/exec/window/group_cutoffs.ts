// Finds the rows that may rank among the first few of their window partition, without sorting any.
import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { flatten, gatherFloat64, rowRange, take } from "../../vector/take.ts";
import type { Batch, BytesVector, FlatVector, Vector, WideVector } from "../../vector/vector.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { approximateWide } from "../../vector/wide.ts";
import { Grouper } from "../keys/grouper.ts";
import type { RankLimit } from "../plan/physical_plan.ts";
import type { SortColumn } from "../sort/sort_rows.ts";

/** What decides the rows that are kept. Plain data. */
export interface CutoffSpec extends RankLimit {
  readonly partitionBy: readonly number[];
  readonly partitionTypes: readonly DataType[];
  /** The first key of the order, which is not of a nested type. Without one, rows rank as they come. */
  readonly key: SortColumn | undefined;
}

/** As many bytes of a string as a double holds exactly. */
const SCORED_BYTES = 6;

/**
 * Keeps the lowest scores of each group. A row's score is a double that never falls as the order goes on. Unequal keys
 * may share one, so a row is dropped only if enough scores are strictly lower, and the window still ranks the rest.
 */
export class GroupCutoffs {
  readonly #spec: CutoffSpec;
  readonly #arena: Arena;
  readonly #grouper: Grouper;
  /** A max-heap of `count` scores for each group. Its root is the group's cutoff. */
  #lowest: Float64Array = new Float64Array(0);
  #rowsSeen: number = 0;

  constructor(spec: CutoffSpec, arena: Arena) {
    this.#spec = spec;
    this.#arena = arena;
    this.#grouper = new Grouper(spec.partitionTypes, arena);
  }

  /**
   * The rows of the batch that are not past their group's cutoff, going by it and by the batches before it. If that
   * would take more than `mostScores`, it gives them all.
   */
  select({ columns, length }: Batch, mostScores: number = Infinity): Int32Array {
    const { partitionBy, key, count, isDense } = this.#spec;
    const groups = this.#grouper.assign(partitionBy.map((position) => columns[position]), length);
    if (this.#grouper.size * count > mostScores) return rowRange(0, length);
    this.#makeRoom(this.#grouper.size * count);
    const scores = key ? scoresOf(columns[key.position], key) : ascendingFrom(this.#rowsSeen, length);
    this.#rowsSeen += length;
    const candidates = admit(this.#lowest, count, isDense, groups, scores);
    return withinCutoffs(this.#lowest, count, groups, scores, candidates);
  }

  #makeRoom(length: number): void {
    const old = this.#lowest;
    if (length <= old.length) return;
    this.#lowest = this.#arena.float64(Math.max(length, 2 * old.length)).fill(Infinity, old.length);
    this.#lowest.set(old);
    this.#arena.free(old);
  }
}

/** Those of some whole partitions' rows that may be within the limit, in `result`. It clears `working` afterwards. */
export function rowsWithinLimit(rows: Batch, spec: CutoffSpec, working: Arena, result: Arena): Batch {
  try {
    return withTemporaries(() => {
      // Where the groups have fewer rows than are wanted, there is little to drop.
      const kept = new GroupCutoffs(spec, working).select(rows, rows.length);
      if (kept.length === rows.length) return rows;
      return { length: kept.length, columns: rows.columns.map((column) => take(column, kept, result)) };
    });
  } finally {
    working.clear();
  }
}

/** Enters each score among its group's lowest, and gives the rows that were within the cutoff when they came. */
function admit(
  lowest: Float64Array,
  count: number,
  isDense: boolean,
  groups: Int32Array,
  scores: Float64Array,
): Int32Array {
  const rows = scratch.int32(scores.length);
  let found = 0;
  for (let row = 0; row < scores.length; row++) {
    const score = scores[row];
    const first = groups[row] * count;
    if (score > lowest[first]) continue;
    rows[found++] = row;
    if (!isDense || !includes(lowest, first, count, score)) replaceGreatest(lowest, first, count, score);
  }
  return rows.subarray(0, found);
}

function includes(heaps: Float64Array, first: number, count: number, score: number): boolean {
  for (let at = first; at < first + count; at++) if (heaps[at] === score) return true;
  return false;
}

function replaceGreatest(heaps: Float64Array, first: number, count: number, score: number): void {
  let place = 0;
  for (let child = 1; child < count; child = 2 * place + 1) {
    if (child + 1 < count && heaps[first + child + 1] > heaps[first + child]) child++;
    if (heaps[first + child] <= score) break;
    heaps[first + place] = heaps[first + child];
    place = child;
  }
  heaps[first + place] = score;
}

function withinCutoffs(
  lowest: Float64Array,
  count: number,
  groups: Int32Array,
  scores: Float64Array,
  rows: Int32Array,
): Int32Array {
  let kept = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    rows[kept] = row;
    kept += +(scores[row] <= lowest[groups[row] * count]);
  }
  return rows.subarray(0, kept);
}

function ascendingFrom(first: number, length: number): Float64Array {
  const scores = scratch.float64(length);
  for (let row = 0; row < length; row++) scores[row] = first + row;
  return scores;
}

function scoresOf(vector: Vector, key: SortColumn): Float64Array {
  if (vector.kind === "dictionary" && vector.entries.length < vector.length) {
    return gatherFloat64(scoresOf(vector.entries, key), vector.codes);
  }
  const flat = flatten(vector);
  const scores = scratch.float64(flat.length);
  const sign = key.descending ? -1 : 1;
  if (flat.kind === "number" && flat.values instanceof Int32Array) scoreIntegers(flat.values, sign, scores);
  else scoreDoubles(magnitudesOf(flat, scores), sign, scores);
  if (flat.nulls !== null) scoreNulls(flat.nulls, key.nullsFirst ? -Infinity : Infinity, scores);
  return scores;
}

function scoreIntegers(values: Int32Array, sign: number, scores: Float64Array): void {
  for (let row = 0; row < scores.length; row++) scores[row] = sign * values[row];
}

/** NaN sorts after every number. */
function scoreDoubles(values: Float64Array, sign: number, scores: Float64Array): void {
  for (let row = 0; row < scores.length; row++) {
    const value = values[row];
    scores[row] = sign * (Number.isNaN(value) ? Infinity : value);
  }
}

function scoreNulls(nulls: Uint8Array, score: number, scores: Float64Array): void {
  for (let row = 0; row < scores.length; row++) if (nulls[row] !== 0) scores[row] = score;
}

/** Doubles that never fall as the values rise. Unless the vector holds them already, they are written in `room`. */
function magnitudesOf(vector: FlatVector, room: Float64Array): Float64Array {
  if (vector.kind === "number") return vector.values as Float64Array;
  if (vector.kind === "boolean") room.set(vector.values);
  else if (vector.kind === "wide") writeApproximations(vector, room);
  else writePrefixes(vector as BytesVector, room);
  return room;
}

function writeApproximations({ values, words }: WideVector, magnitudes: Float64Array): void {
  for (let row = 0; row < magnitudes.length; row++) {
    const value = approximateWide(values, row * words, words);
    const isNegative = values[(row + 1) * words - 1] < 0;
    magnitudes[row] = Number.isNaN(value) && isNegative ? -Infinity : value;
  }
}

function writePrefixes({ data, starts, ends }: BytesVector, magnitudes: Float64Array): void {
  for (let row = 0; row < magnitudes.length; row++) {
    const start = starts[row];
    const end = ends[row];
    let prefix = 0;
    for (let at = start; at < start + SCORED_BYTES; at++) prefix = 256 * prefix + (at < end ? data[at] : 0);
    magnitudes[row] = prefix;
  }
}
