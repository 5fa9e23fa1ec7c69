import { compareValues } from "../../types/value.ts";
import { select, sortRoughly } from "./selection.ts";

/** So many points are taken in before they are merged, so a small input gives one result however it is split. */
export function bufferedPoints(maxCentroids: number): number {
  return 2 * maxCentroids + 4096;
}

/** New points are summed up in clusters this much smaller than centroids, which lets them join the nearest one. */
const CLUSTERS_PER_CENTROID = 2;

/** Roughly what each takes on the heap. */
const CENTROID_BYTES = 56;
const POINT_BYTES = 12;

interface Centroid {
  mean: number;
  weight: number;
}

/** Dunning's t-digest: a sorted summary of weighted points whose clusters are small near the ends. */
export class TDigest {
  readonly #maxCentroids: number;
  #centroids: Centroid[] = [];
  /** The points of weight 1 that are not merged yet. As plain numbers they are small, and quick to sort. */
  #points: number[] = [];
  #min: number = NaN;
  #max: number = -Infinity;

  constructor(maxCentroids: number) {
    this.#maxCentroids = maxCentroids;
  }

  get size(): number {
    return this.#centroids.length + this.#points.length;
  }

  get bytes(): number {
    return CENTROID_BYTES * this.#centroids.length + POINT_BYTES * this.#points.length;
  }

  add(mean: number, weight: number): void {
    if (!(weight > 0)) return;
    this.#extendRange(mean);
    if (weight === 1) this.#points.push(mean);
    else this.#centroids.push({ mean, weight });
    if (this.size >= bufferedPoints(this.#maxCentroids)) this.#compress();
  }

  /** Adds many points of weight 1, and reorders them. Those that would share a centroid anyway are not sorted. */
  addPoints(points: Float64Array): void {
    const { length } = points;
    const longestRun = (start: number, end: number): number =>
      length * clusterShare(Math.min(start, length - end) / length, this.#maxCentroids) / CLUSTERS_PER_CENTROID;
    sortRoughly(points, longestRun, (start, end) => {
      const mean = meanOf(points, start, end);
      // The runs at both ends are single values, so this finds the extremes.
      this.#extendRange(mean);
      this.#centroids.push({ mean, weight: end - start });
    });
    this.#compress();
  }

  /** The extremes, then each centroid's mean and weight; nothing if it is empty. */
  save(): number[] {
    if (this.size === 0) return [];
    const saved = [this.#min, this.#max];
    for (const { mean, weight } of this.#centroids) saved.push(mean, weight);
    for (const point of this.#points) saved.push(point, 1);
    return saved;
  }

  absorb(saved: readonly number[]): void {
    for (const extreme of saved.slice(0, 2)) this.#extendRange(extreme);
    for (let i = 2; i < saved.length; i += 2) this.add(saved[i], saved[i + 1]);
  }

  /** The estimate of the value a fraction of the way through, or null if there are no points. */
  quantile(fraction: number): number | null {
    if (this.size === 0) return null;
    if (fraction <= 0 || fraction >= 1) return fraction <= 0 ? this.#min : this.#max;
    const centroids = this.#merged();
    return interpolate(centroids, fraction * totalWeight(centroids), this.#min, this.#max);
  }

  #compress(): void {
    this.#centroids = this.#merged();
    this.#points = [];
  }

  #extendRange(value: number): void {
    if (value < this.#min || Number.isNaN(this.#min)) this.#min = value;
    this.#max = Math.max(this.#max, value);
  }

  /** The centroids in order, with neighbours joined while they stay within their cluster's share of the weight. */
  #merged(): Centroid[] {
    const centroids = this.#centroids.toSorted((a, b) => compareMeans(a.mean, b.mean));
    const total = totalWeight(centroids) + this.#points.length;
    const merged: Centroid[] = [];
    let soFar = 0;
    const take = (mean: number, weight: number): void => {
      soFar += weight;
      const last = merged.at(-1);
      if (last === undefined || soFar > total * clusterLimit(merged.length / this.#maxCentroids)) {
        merged.push({ mean, weight });
      } else {
        join(last, mean, weight);
      }
    };
    const points = new Float64Array(this.#points).sort();
    let next = 0;
    for (const { mean, weight } of centroids) {
      while (next < points.length && compareMeans(points[next], mean) < 0) take(points[next++], 1);
      take(mean, weight);
    }
    while (next < points.length) take(points[next++], 1);
    return merged;
  }
}

/**
 * What a digest of these points would estimate. It reorders them. An estimate reads three neighbouring centroids, whose
 * ranks follow from the number of points, so only the points of those are sorted.
 */
export function quantileOfPoints(points: Float64Array, fraction: number, maxCentroids: number): number | null {
  const { length } = points;
  if (length === 0) return null;
  const rank = fraction * length;
  const bounds = boundsAround(rank, length, maxCentroids);
  const [start, end] = [bounds[0], bounds[bounds.length - 1]];
  if (start > 0) select(points, 0, length, start);
  if (end < length) select(points, start, length, end);
  points.subarray(start, end).sort();
  if (fraction <= 0 || fraction >= 1) return points[fraction <= 0 ? start : end - 1];
  const centroids = bounds.slice(1).map((to, i) => {
    const centroid = { mean: points[bounds[i]], weight: 1 };
    for (let at = bounds[i] + 1; at < to; at++) join(centroid, points[at], 1);
    return centroid;
  });
  return interpolate(centroids, rank - start, points[start], points[end - 1]);
}

/** The ranks that bound the centroid that holds `rank`, and those before and after it, in a digest of so many points. */
function boundsAround(rank: number, length: number, maxCentroids: number): number[] {
  const bounds = [0];
  for (let end = 0; end < length && !(bounds[bounds.length - 2] > rank);) {
    const limit = Math.floor(length * clusterLimit(bounds.length / maxCentroids));
    bounds.push(end = Math.min(length, Math.max(end + 1, limit)));
  }
  return bounds.slice(-4);
}

/** The value at a rank, counted from the first centroid. `min` and `max` stand in for missing neighbours. */
function interpolate(centroids: readonly Centroid[], rank: number, min: number, max: number): number {
  let at = 0;
  let before = 0;
  while (at < centroids.length - 1 && rank >= before + centroids[at].weight) before += centroids[at++].weight;
  const { mean, weight } = centroids[at];
  const previous: Centroid | undefined = centroids[at - 1];
  const next: Centroid | undefined = centroids[at + 1];
  const width = ((next?.mean ?? mean) - (previous?.mean ?? mean)) / (previous && next ? 2 : 1);
  if (!Number.isFinite(width)) return mean;
  const estimate = mean + ((rank - before) / weight - 0.5) * width;
  return Math.min(Math.max(estimate, previous?.mean ?? min), next?.mean ?? max);
}

function join(centroid: Centroid, mean: number, weight: number): void {
  const total = centroid.weight + weight;
  if (centroid.mean !== mean) centroid.mean = (centroid.mean * centroid.weight + mean * weight) / total;
  centroid.weight = total;
}

/** Equal points give exactly their value, and one that is infinite prevails. */
function meanOf(points: Float64Array, start: number, end: number): number {
  const first = points[start];
  let excess = 0;
  for (let at = start + 1; at < end; at++) excess += points[at] - first;
  return Number.isFinite(first) ? first + excess / (end - start) : first;
}

function compareMeans(a: number, b: number): number {
  return a - b || compareValues(a, b);
}

function totalWeight(centroids: readonly Centroid[]): number {
  return centroids.reduce((total, { weight }) => total + weight, 0);
}

/** The share of all weight that the clusters up to this share of their number may hold. */
function clusterLimit(share: number): number {
  if (share >= 1) return Infinity;
  return share < 0.5 ? 2 * share * share : 1 - 2 * (1 - share) * (1 - share);
}

/** The share of all weight that one cluster may hold, where `beyond` is the share between it and the nearer end. */
function clusterShare(beyond: number, maxCentroids: number): number {
  return Math.sqrt(8 * beyond) / maxCentroids;
}
