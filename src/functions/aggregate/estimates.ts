import { type DataType, Float64, listType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten } from "../../vector/take.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import {
  type ListVector,
  type NumberVector,
  numberVector,
  packedListVector,
  type Vector,
} from "../../vector/vector.ts";
import type { MergingAccumulator } from "../function.ts";
import { grown, presentRows } from "./groups.ts";
import { PointBuffers } from "./point_buffers.ts";
import { bufferedPoints, quantileOfPoints, TDigest } from "./t_digest.ts";

const DOUBLES = listType(Float64);

/** The result of a group that has values, from a way to estimate its percentiles. */
export type OfEstimates = (estimate: (fraction: number) => number) => Value;

/** Estimates percentiles of each group. Points wait in a buffer, and only a group that fills it gets a digest. */
export class Estimates implements MergingAccumulator {
  readonly #type: DataType;
  readonly #result: OfEstimates;
  readonly #maxCentroids: number;
  readonly #buffers: PointBuffers;
  readonly #digests: Map<number, TDigest> = new Map();
  #digestBytes: number = 0;
  /** Holds the points of one group while they are reordered. */
  #workspace: Float64Array = new Float64Array(0);

  constructor(type: DataType, result: OfEstimates, maxCentroids: number) {
    this.#type = type;
    this.#result = result;
    this.#maxCentroids = maxCentroids;
    this.#buffers = new PointBuffers(bufferedPoints(maxCentroids), (group) => this.#digestBuffer(group));
  }

  resize(groupCount: number): void {
    this.#buffers.resize(groupCount);
  }

  update([arg]: readonly Vector[], allGroups: Int32Array): void {
    const { columns: [{ values }], groups } = presentRows<NumberVector>([arg], allGroups);
    const buffers = this.#buffers;
    for (let row = 0; row < groups.length; row++) buffers.add(groups[row], values[row]);
  }

  finish(start: number, end: number): Vector {
    return vectorOf(this.#type, Array.from({ length: end - start }, (_, i) => this.#resultOf(start + i)));
  }

  /** Each group's buffer, and its digest if it has one. */
  state(start: number, end: number): Vector[] {
    const offsets = scratch.int32(end - start + 1).fill(0, 0, 1);
    for (let i = 0; i < end - start; i++) offsets[i + 1] = offsets[i] + this.#buffers.size(start + i);
    const points = scratch.float64(offsets[end - start]);
    for (let i = 0; i < end - start; i++) this.#buffers.copy(start + i, points, offsets[i]);
    const digests = Array.from({ length: end - start }, (_, i) => this.#digests.get(start + i)?.save() ?? null);
    return [packedListVector(DOUBLES, numberVector(Float64, points), offsets), vectorOf(DOUBLES, digests)];
  }

  merge([buffers, digests]: readonly Vector[], groups: Int32Array): void {
    const { items, starts, ends } = flatten(buffers) as ListVector;
    const points = (flatten(items) as NumberVector).values;
    for (let row = 0; row < groups.length; row++) {
      for (let at = starts[row]; at < ends[row]; at++) this.#buffers.add(groups[row], points[at]);
      const saved = valueAt(digests, row) as number[] | null;
      if (saved !== null) this.#changeDigest(groups[row], (digest) => digest.absorb(saved));
    }
  }

  byteSize(): number {
    return this.#buffers.bytes + this.#digestBytes + this.#workspace.byteLength;
  }

  #resultOf(group: number): Value {
    const digest = this.#digests.get(group);
    if (digest) {
      this.#digestBuffer(group);
      return this.#result((fraction) => digest.quantile(fraction)!);
    }
    if (this.#buffers.size(group) === 0) return null;
    return this.#result((fraction) => quantileOfPoints(this.#pointsOf(group), fraction, this.#maxCentroids)!);
  }

  #digestBuffer(group: number): void {
    this.#changeDigest(group, (digest) => digest.addPoints(this.#pointsOf(group)));
    this.#buffers.clear(group);
  }

  #changeDigest(group: number, change: (digest: TDigest) => void): void {
    const digest = this.#digests.get(group) ?? new TDigest(this.#maxCentroids);
    this.#digests.set(group, digest);
    this.#digestBytes -= digest.bytes;
    change(digest);
    this.#digestBytes += digest.bytes;
  }

  #pointsOf(group: number): Float64Array {
    this.#workspace = grown(this.#workspace, this.#buffers.size(group));
    return this.#workspace.subarray(0, this.#buffers.copy(group, this.#workspace, 0));
  }
}
