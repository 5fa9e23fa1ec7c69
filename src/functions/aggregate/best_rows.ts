// The values in the rows of each group that have the greatest or least keys.
import { withoutPauses } from "../../common/pausing.ts";
import { type DataType, listType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { concatFlat, copyBatch } from "../../vector/concat.ts";
import { flatten, gatherInt32, take, takeOrNull } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { type CompareRows, rowComparer } from "../../vector/value_order.ts";
import { type FlatVector, listVector, type Vector } from "../../vector/vector.ts";
import { emptyFrames, type Frames } from "../frames.ts";
import type { MergingAccumulator } from "../function.ts";
import type { Direction } from "./extremes.ts";
import { itemsOfLists } from "./gathered_rows.ts";
import { anyNulls, type Rows, withoutNulls } from "./groups.ts";

/** What is wanted of rows that hold a value and a key. Of rows that tie, the first is better. */
export interface Contest {
  readonly types: readonly [value: DataType, key: DataType];
  readonly direction: Direction;
  /** With a count, the result is a list of so many values, the best first. */
  readonly count?: number;
  /** The arguments in which a NULL leaves a row out. A NULL key that is let in is the worst. */
  readonly skipsNullIn: readonly (0 | 1)[];
}

const NONE = -1;
/** How many candidates are put up with, beyond those that pay for the work of dropping them. */
const SLACK_ROWS = 1024;

/** Candidates go into a log, which is cut down to the best whenever it has doubled. */
export class BestRows implements MergingAccumulator {
  readonly #contest: Contest;
  #groupCount: number = 0;
  #log: Rows<Vector>[] = [];
  #logLength: number = 0;
  #logBytes: number = 0;
  #keptLength: number = 0;
  /** Where each group's rows begin, while the log is one piece that holds only the best. */
  #offsets: Int32Array | undefined;

  constructor(contest: Contest) {
    this.#contest = contest;
  }

  resize(groupCount: number): void {
    this.#groupCount = groupCount;
    this.#offsets = undefined;
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    const { count = 1, skipsNullIn } = this.#contest;
    const rows = withoutNulls(args.slice(0, 2), groups, anyNulls(skipsNullIn.map((position) => args[position])));
    if (rows.groups.length === 0) return;
    const isWorthThinning = 2 * count * this.#groupCount < rows.groups.length;
    this.#append(isWorthThinning ? this.#bestOf(rows).rows : rows);
    if (this.#logLength > 2 * this.#keptLength + this.#groupCount + SLACK_ROWS) this.#compact();
  }

  state(start: number, end: number): Vector[] {
    const { starts, ends } = this.#framesOf(start, end);
    return this.#log[0].columns.map((items, i) => listVector(listType(this.#contest.types[i]), items, starts, ends));
  }

  merge(state: readonly Vector[], listGroups: Int32Array): void {
    const { columns, groups } = itemsOfLists(state, listGroups);
    this.update(columns, groups);
  }

  finish(start: number, end: number): Vector {
    const { count, types } = this.#contest;
    const frames = this.#framesOf(start, end);
    const { starts, ends } = frames;
    const [values] = this.#log[0].columns;
    if (count !== undefined) return listVector(listType(types[0]), values, starts, ends, emptyFrames(frames));
    return takeOrNull(values, starts.map((row, i) => row < ends[i] ? row : NONE));
  }

  /** Cutting the log down takes as much again. */
  byteSize(): number {
    return 2 * this.#logBytes + 8 * this.#groupCount;
  }

  #framesOf(start: number, end: number): Frames {
    const offsets = this.#offsets ?? this.#compact();
    return { starts: offsets.subarray(start, end), ends: offsets.subarray(start + 1, end + 1) };
  }

  #append({ columns, groups }: Rows<Vector>): void {
    const copy = copyBatch({ length: groups.length, columns });
    this.#log.push({ columns: copy.columns, groups: new Int32Array(groups) });
    this.#logLength += groups.length;
    this.#logBytes += byteSize(copy) + groups.byteLength;
    this.#offsets = undefined;
  }

  #compact(): Int32Array {
    return withTemporaries(() => {
      const log = this.#log;
      const groups = scratch.int32(this.#logLength);
      for (let i = 0, at = 0; i < log.length; at += log[i++].groups.length) groups.set(log[i].groups, at);
      const columns = this.#contest.types.map((type, i) => concatFlat(type, log.map((piece) => piece.columns[i])));
      const { rows, offsets } = this.#bestOf({ columns, groups });
      this.#log = [];
      this.#logLength = this.#logBytes = 0;
      this.#append(rows);
      this.#keptLength = this.#logLength;
      return this.#offsets = new Int32Array(offsets);
    });
  }

  /** The best rows of each group in turn. */
  #bestOf({ columns, groups }: Rows<Vector>): { rows: Rows<Vector>; offsets: Int32Array } {
    const { direction, count = 1 } = this.#contest;
    const keys = flatten(columns[1]);
    const { rows, offsets } = count === 1
      ? packed(bestOfEach(keys, direction, groups, this.#groupCount))
      : firstOfEach(preference(keys, direction), groups, this.#groupCount, count);
    return {
      rows: { columns: columns.map((column) => take(column, rows)), groups: gatherInt32(groups, rows) },
      offsets,
    };
  }
}

/** Orders rows from the best to the worst. No two tie. */
function preference(keys: FlatVector, direction: Direction): CompareRows {
  const compare = withoutPauses(rowComparer(keys));
  const { nulls } = keys;
  if (nulls === null) return (a, b) => direction * compare(b, a) || a - b;
  return (a, b) => (nulls[a] | nulls[b] ? nulls[a] - nulls[b] : direction * compare(b, a)) || a - b;
}

/** Some rows of each group in turn, and where each group's begin. */
interface Chosen {
  readonly rows: Int32Array;
  readonly offsets: Int32Array;
}

function bestOfEach(keys: FlatVector, direction: Direction, groups: Int32Array, groupCount: number): Int32Array {
  const best = scratch.int32(groupCount).fill(NONE);
  const compare = preference(keys, direction);
  const numbers = keys.kind === "number" && keys.nulls === null ? keys.values : undefined;
  for (let row = 0; row < groups.length; row++) {
    const rival = best[groups[row]];
    // Most rows lose, and a number can be seen to without a call.
    if (rival !== NONE && numbers !== undefined && direction * numbers[row] <= direction * numbers[rival]) continue;
    if (rival === NONE || compare(row, rival) < 0) best[groups[row]] = row;
  }
  return best;
}

function packed(best: Int32Array): Chosen {
  const offsets = scratch.int32(best.length + 1).fill(0, 0, 1);
  const rows = scratch.int32(best.length);
  for (let group = 0, count = 0; group < best.length; group++) {
    if (best[group] !== NONE) rows[count++] = best[group];
    offsets[group + 1] = count;
  }
  return { rows: rows.subarray(0, offsets[best.length]), offsets };
}

/** Each group gathers up to twice `count` rows, then keeps the better half. Their last turns away most that follow. */
function firstOfEach(compare: CompareRows, groups: Int32Array, groupCount: number, count: number): Chosen {
  const starts = scratch.int32(groupCount + 1).fill(0);
  for (let row = 0; row < groups.length; row++) starts[groups[row] + 1]++;
  for (let group = 0; group < groupCount; group++) {
    starts[group + 1] = starts[group] + Math.min(starts[group + 1], 2 * count);
  }
  const ends = starts.slice();
  const cutoffs = scratch.int32(groupCount).fill(NONE);
  const rows = scratch.int32(starts[groupCount]);
  function keepBest(group: number): void {
    if (ends[group] - starts[group] > 1) rows.subarray(starts[group], ends[group]).sort(compare);
    ends[group] = Math.min(ends[group], starts[group] + count);
  }
  for (let row = 0; row < groups.length; row++) {
    const group = groups[row];
    if (cutoffs[group] !== NONE && compare(row, cutoffs[group]) > 0) continue;
    rows[ends[group]++] = row;
    if (ends[group] - starts[group] < 2 * count) continue;
    keepBest(group);
    cutoffs[group] = rows[ends[group] - 1];
  }
  const offsets = scratch.int32(groupCount + 1).fill(0, 0, 1);
  for (let group = 0; group < groupCount; group++) {
    keepBest(group);
    rows.copyWithin(offsets[group], starts[group], ends[group]);
    offsets[group + 1] = offsets[group] + ends[group] - starts[group];
  }
  return { rows: rows.subarray(0, offsets[groupCount]), offsets };
}
