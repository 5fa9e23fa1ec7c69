import { compareValues } from "../../types/value.ts";

/** So many points are taken in before they are merged, so a small input gives one result however it is split. */
const BUFFERED_POINTS = 2048;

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
    if (this.size < 2 * this.#maxCentroids + BUFFERED_POINTS) return;
    this.#centroids = this.#merged();
    this.#points = [];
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
    const rank = fraction * totalWeight(centroids);
    let at = 0;
    let before = 0;
    while (at < centroids.length - 1 && rank >= before + centroids[at].weight) before += centroids[at++].weight;
    const { mean, weight } = centroids[at];
    const previous: Centroid | undefined = centroids[at - 1];
    const next: Centroid | undefined = centroids[at + 1];
    const width = ((next?.mean ?? mean) - (previous?.mean ?? mean)) / (previous && next ? 2 : 1);
    if (!Number.isFinite(width)) return mean;
    const estimate = mean + ((rank - before) / weight - 0.5) * width;
    return Math.min(Math.max(estimate, previous?.mean ?? this.#min), next?.mean ?? this.#max);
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
        if (last.mean !== mean) last.mean = (last.mean * last.weight + mean * weight) / (last.weight + weight);
        last.weight += weight;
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
