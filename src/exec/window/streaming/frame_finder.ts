// Finds the frames of a partition's rows while later rows are still to come. Rows are numbered from 0.
import type { Pausing } from "../../../common/pausing.ts";
import type { FrameBound, WindowExpr, WindowFrame } from "../../../plan/expr.ts";
import { type DataType, Int64, valueType } from "../../../types/data_type.ts";
import { scratch } from "../../../vector/allocator.ts";
import { flatten } from "../../../vector/take.ts";
import type { Nulls } from "../../../vector/vector.ts";
import { gapOf, piecesAround } from "../exclusion.ts";
import type { Side } from "../frames.ts";
import { compareKeys, type Key, keysOf, type RangeTarget, rangeTarget } from "../range_bounds.ts";
import type { Partition } from "./partition.ts";

/** Frame `i` is the rows from `starts[i]` up to `ends[i]`, which is never less. */
export interface LongFrames {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

interface BoundFinder {
  /** The bounds of the rows from `from`, up to `to` or the first whose bound depends on rows that have not come. */
  find(from: number, to: number): Pausing<Float64Array>;
  /** No row after `row`, whose bound is `bound`, has a lower one than this. */
  floorAfter(row: number, bound: number): Pausing<number>;
}

const NONE = new Float64Array(0);

/** The frames of some rows: one piece, or those that `EXCLUDE` leaves, in order. */
export type Pieces = readonly LongFrames[];

export class FrameFinder {
  /** No frame yet to be found starts before this row. */
  startFloor: number = 0;
  /** No piece yet to be found ends before this row. */
  endFloor: number = 0;
  readonly #frame: WindowFrame;
  readonly #starts: BoundFinder;
  readonly #ends: BoundFinder;
  readonly #gaps: FrameFinder | undefined;

  constructor(partition: Partition, { frame }: Pick<WindowExpr, "frame">) {
    this.#frame = frame;
    this.#starts = boundFinder(partition, frame.units, frame.start, 0);
    this.#ends = boundFinder(partition, frame.units, frame.end, 1);
    this.#gaps = frame.exclude && new FrameFinder(partition, { frame: gapOf(frame) });
  }

  /** The frames of the rows from `from`, as far as they are known, up to `to`. The next call must go on from there. */
  *next(from: number, to: number): Pausing<Pieces | undefined> {
    if (this.#gaps === undefined) return yield* this.#whole(from, to);
    const [gaps] = (yield* this.#gaps.next(from, to)) ?? [];
    const [frames] = (gaps && (yield* this.#whole(from, from + gaps.starts.length))) ?? [];
    if (frames === undefined) return undefined;
    this.endFloor = Math.min(this.endFloor, gaps.starts[frames.starts.length - 1]);
    return piecesAround(this.#frame, frames, gaps, from);
  }

  *#whole(from: number, to: number): Pausing<Pieces | undefined> {
    const found = yield* this.#ends.find(from, to);
    const starts = found.length === 0 ? NONE : yield* this.#starts.find(from, from + found.length);
    if (starts.length === 0) return undefined;
    const last = starts.length - 1;
    this.startFloor = yield* this.#starts.floorAfter(from + last, starts[last]);
    this.endFloor = yield* this.#ends.floorAfter(from + last, found[last]);
    const ends = found.subarray(0, starts.length);
    for (let i = 0; i <= last; i++) if (ends[i] < starts[i]) ends[i] = starts[i];
    return [{ starts, ends }];
  }
}

function boundFinder(
  partition: Partition,
  units: WindowExpr["frame"]["units"],
  bound: FrameBound,
  side: Side,
): BoundFinder {
  if (bound.kind === "unbounded") return rowFinder(partition, side === 0 ? -Infinity : Infinity);
  const sign = bound.kind === "preceding" ? -1 : 1;
  if (units === "range" && "offset" in bound) {
    const [key] = partition.spec.orderBy;
    const type = valueType(partition.spec.input[key.position].type);
    const target = rangeTarget(type, key.descending, bound.offset.value, sign, side);
    return new KeyFinder(partition, { ...key, type }, target, side);
  }
  const shift = "offset" in bound ? sign * Number(bound.offset.value) : 0;
  if (units === "rows") return rowFinder(partition, shift + side);
  const key = { position: partition.ranks("dense"), type: Int64, descending: false, nullsFirst: false };
  return new KeyFinder(partition, key, { of: (rank) => rank as number + shift }, side);
}

function rowFinder(partition: Partition, shift: number): BoundFinder {
  return {
    *find(from, to) {
      const { length } = partition.rows;
      const known = partition.isComplete ? to : Math.min(to, length - shift + 1);
      const bounds = scratch.float64(Math.max(0, known - from));
      for (let i = 0; i < bounds.length; i++) bounds[i] = Math.max(0, Math.min(length, from + i + shift));
      yield;
      return bounds;
    },
    // deno-lint-ignore require-yield -- there is nothing to search
    *floorAfter(_row, bound) {
      return bound;
    },
  };
}

interface SortKeyColumn {
  readonly position: number;
  readonly type: DataType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The keys of the rows from `start` up to `end`. */
interface Keys {
  readonly start: number;
  readonly end: number;
  readonly values: ArrayLike<Key>;
  readonly nulls: Nulls;
}

/** A search looks at so many keys ahead of its place, and so many behind, before it reads more. */
const KEYS_AHEAD = 8192;
const KEYS_BEHIND = 64;

/** Walks along the sort key to where it reaches each row's target. A NULL's target is NULL. */
class KeyFinder implements BoundFinder {
  readonly #partition: Partition;
  readonly #key: SortKeyColumn;
  readonly #target: RangeTarget;
  readonly #side: Side;
  /** Where the last search ended, and the keys around it. */
  #bound: number = 0;
  #near: Keys = { start: 0, end: 0, values: [], nulls: null };

  constructor(partition: Partition, key: SortKeyColumn, target: RangeTarget, side: Side) {
    this.#partition = partition;
    this.#key = key;
    this.#target = target;
    this.#side = side;
  }

  *find(from: number, to: number): Pausing<Float64Array> {
    return yield* this.#search(yield* this.#read(from, to), this.#target.of);
  }

  *floorAfter(row: number, bound: number): Pausing<number> {
    const { floorOf } = this.#target;
    if (floorOf === undefined) return bound;
    const [floor] = yield* this.#search(yield* this.#read(row, row + 1), floorOf);
    this.#bound = bound;
    return floor;
  }

  *#search(own: Keys, targetOf: (key: Key) => Key): Pausing<Float64Array> {
    const { rows } = this.#partition;
    const bounds = scratch.float64(own.end - own.start);
    this.#bound = Math.max(this.#bound, rows.first);
    for (let done = 0;;) {
      if (this.#bound >= this.#near.start && this.#bound <= this.#near.end) {
        done = this.#searchNear(own, targetOf, bounds, done);
        const isStarved = this.#bound === rows.length && this.#near.start < this.#bound;
        if (done === bounds.length || isStarved) return bounds.subarray(0, done);
      }
      const start = Math.max(rows.first, this.#bound - KEYS_BEHIND);
      this.#near = yield* this.#read(start, Math.min(rows.length, this.#bound + KEYS_AHEAD));
      yield;
    }
  }

  /** Fills in `bounds` from `done` until one lies beyond the keys that are at hand, and gives how far it came. */
  #searchNear(own: Keys, targetOf: (key: Key) => Key, bounds: Float64Array, done: number): number {
    const { start, end } = this.#near;
    const { rows, isComplete } = this.#partition;
    const hasEarlier = start > rows.first;
    const hasLater = end < rows.length || !isComplete;
    let bound = this.#bound;
    for (; done < bounds.length; done++) {
      const target = own.nulls?.[done] ? null : targetOf(own.values[done]);
      while (bound > start && !this.#precedes(bound - 1, target)) bound--;
      if (bound === start && hasEarlier) break;
      while (bound < end && this.#precedes(bound, target)) bound++;
      if (bound === end && hasLater) break;
      bounds[done] = bound;
    }
    this.#bound = bound;
    return done;
  }

  /** Whether a row comes before the bound that has this target. */
  #precedes(row: number, target: Key | null): boolean {
    const { start, values, nulls } = this.#near;
    const { descending, nullsFirst } = this.#key;
    const isNull = nulls !== null && nulls[row - start] === 1;
    if (isNull || target === null) {
      return (Number(isNull) - Number(target === null)) * (nullsFirst ? -1 : 1) < this.#side;
    }
    return compareKeys(values[row - start], target) * (descending ? -1 : 1) < this.#side;
  }

  *#read(start: number, end: number): Pausing<Keys> {
    const flat = flatten(yield* this.#partition.rows.column(this.#key.position, this.#key.type, start, end));
    return { start, end, values: yield* keysOf(flat), nulls: flat.nulls };
  }
}
