// Looks the rows of a probe batch up in a search's index.
import type { Expr } from "../../plan/expr.ts";
import { scratch } from "../../vector/allocator.ts";
import { nullsOf, rowRange } from "../../vector/take.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import type { ExprCompiler } from "../expr/compile.ts";
import { firstRows, NO_ROW } from "../keys/row_index.ts";
import { probeCoordinates } from "./coordinates.ts";
import type { SideSpec } from "./join_spec.ts";
import { type MaxTree, nextReaching, reaches } from "./max_tree.ts";
import { type Limit, negate, type SearchIndex, unlessFailing } from "./search_index.ts";

/** A limit that single places within a range may miss, and each probe row's bound. */
interface Sieve {
  readonly tree: MaxTree;
  readonly isStrict: boolean;
  readonly bounds: Float64Array;
}

/** For each probe row, the places in a search's order that could match it. */
export class SearchRanges {
  readonly index: SearchIndex;
  readonly starts: Int32Array;
  readonly stops: Int32Array;
  readonly #sieves: Sieve[] = [];

  /** It begins with no place for any row. */
  constructor(index: SearchIndex, length: number) {
    this.index = index;
    this.starts = scratch.int32(length).fill(0);
    this.stops = scratch.int32(length).fill(0);
  }

  /** Whether every place from a row's start up to its stop is a candidate. */
  get isSolid(): boolean {
    return this.#sieves.length === 0 && this.index.skips === null;
  }

  /** Gives some rows the places of their groups. */
  open(rows: Int32Array, heads: Int32Array): void {
    const { starts, stops, index: { spans } } = this;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (heads[row] === NO_ROW) continue;
      starts[row] = spans[2 * heads[row]];
      stops[row] = spans[2 * heads[row] + 1];
    }
  }

  /** Keeps the places that meet an inequality with the probe's `values`. */
  narrow({ tree, slope, scale, buildIsLess, isStrict }: Limit, values: Vector): void {
    const { starts, stops } = this;
    const nulls = nullsOf(values);
    if (nulls !== null) {
      for (let row = 0; row < nulls.length; row++) if (nulls[row] !== 0) stops[row] = starts[row];
    }
    const bounds = probeCoordinates(values, scale);
    if (buildIsLess) negate(bounds);
    if (slope === "mixed") return void this.#sieves.push({ tree, isStrict, bounds });
    const rises = slope === "rising";
    const moved = rises ? starts : stops;
    for (let row = 0; row < bounds.length; row++) {
      moved[row] = firstWhere(tree[0], starts[row], stops[row], bounds[row], isStrict, rises);
    }
  }

  /** A row's first candidate from `place` on, or its stop. Build rows that are flagged in `settled` may be skipped. */
  seek(row: number, place: number, settled: Uint8Array | null): number {
    const sieves = this.#sieves;
    const stop = this.stops[row];
    for (let before = NO_ROW; place !== before && place < stop;) {
      if (this.index.skips !== null) place = nextUnsettled(this.index, settled!, place, stop);
      before = place;
      for (let i = 0; i < sieves.length; i++) {
        place = nextReaching(sieves[i].tree, place, stop, sieves[i].bounds[row], sieves[i].isStrict);
      }
    }
    return Math.min(place, stop);
  }

  /** Whether a build row is among a probe row's candidates. */
  includes(row: number, buildRow: number): boolean {
    const place = this.index.places![buildRow];
    return place >= this.starts[row] && place < this.stops[row] &&
      this.#sieves.every(({ tree, bounds, isStrict }) => reaches(tree[0][place], bounds[row], isStrict));
  }
}

/** The expressions that a search evaluates on the probe side. */
export function probeExprsOf({ probeKeys, probeCondition, limits }: SearchIndex): Expr[] {
  return [...probeKeys, ...limits.map(({ probe }) => probe), ...probeCondition ? [probeCondition] : []];
}

/** Finds the ranges of a batch. What cannot be evaluated for it is left to the filter. */
export function rangeFinder(
  index: SearchIndex,
  probe: SideSpec,
  compiler: ExprCompiler,
): (batch: Batch) => SearchRanges {
  const keyEvaluators = index.probeKeys.map((expr) => compiler.evaluator(expr));
  const limitEvaluators = index.limits.map((limit) => compiler.evaluator(limit.probe));
  const select = index.probeCondition && compiler.selector(index.probeCondition);
  return (batch) => {
    const ranges = new SearchRanges(index, batch.length);
    const ownKeys = unlessFailing(() => keyEvaluators.map((evaluate) => evaluate(batch)));
    if (ownKeys === undefined) {
      ranges.stops.fill(index.order.length);
      return ranges;
    }
    const keys = [...probe.keys.map((position) => batch.columns[position]), ...ownKeys];
    const rows = unlessFailing(() => select?.(batch)) ?? rowRange(0, batch.length);
    ranges.open(rows, firstRows(index.groups, keys, batch.length));
    index.limits.forEach((limit, i) => {
      const values = unlessFailing(() => limitEvaluators[i](batch));
      if (values) ranges.narrow(limit, values);
    });
    return ranges;
  };
}

/** The first place from `start` up to `stop` at which reaching the bound becomes `wanted`. */
function firstWhere(
  values: Float64Array,
  start: number,
  stop: number,
  bound: number,
  isStrict: boolean,
  wanted: boolean,
): number {
  // The second end of a narrow band is often at the first, and most bounds lie outside one chunk of many.
  if (start === stop || reaches(values[start], bound, isStrict) === wanted) return start;
  if (reaches(values[stop - 1], bound, isStrict) !== wanted) return stop;
  while (start < stop) {
    const middle = (start + stop) >>> 1;
    if (reaches(values[middle], bound, isStrict) === wanted) stop = middle;
    else start = middle + 1;
  }
  return start;
}

/** Shortens the path that it follows, so that no run of settled rows is walked twice. */
function nextUnsettled({ order, skips }: SearchIndex, settled: Uint8Array, start: number, stop: number): number {
  let found = start;
  while (found < stop && settled[order[found]] !== 0) found = skips![found];
  for (let place = start; place < found;) {
    const next = skips![place];
    skips![place] = found;
    place = next;
  }
  return found;
}
