import type { ScanCounters } from "../formats/format.ts";

/** What one operator did, summed over threads. */
export interface Metrics extends ScanCounters {
  rows: number;
  /** The pairs of rows that a join tested. */
  pairs: number;
  milliseconds: number;
  peakBytes: number;
  spilledBytes: number;
}

/** The metrics of an execution, by operator, for `EXPLAIN ANALYZE`. */
export class Profile {
  readonly operators: Map<number, Metrics> = new Map();

  /** The metrics of an operator, to be added to. */
  of(id: number): Metrics {
    let metrics = this.operators.get(id);
    if (metrics === undefined) {
      metrics = {
        rows: 0,
        pairs: 0,
        milliseconds: 0,
        peakBytes: 0,
        spilledBytes: 0,
        bytesRead: 0,
        bytesPruned: 0,
        rowsPruned: 0,
      };
      this.operators.set(id, metrics);
    }
    return metrics;
  }

  /** Adds what another thread measured for one task. `workerIndex` tells the threads apart, since their peaks add up. */
  add(operators: ReadonlyMap<number, Metrics>, workerIndex: number): void {
    for (const [id, { peakBytes, ...counts }] of operators) {
      const metrics = this.of(id);
      for (const name of Object.keys(counts) as (keyof typeof counts)[]) metrics[name] += counts[name];
      this.notePeak(id, workerIndex, peakBytes);
    }
  }

  /** Notes that an operator held `bytes` on one thread. */
  notePeak(id: number, workerIndex: number, bytes: number): void {
    const key = `${id} ${workerIndex}`;
    const rise = bytes - (this.#peaks.get(key) ?? 0);
    if (rise <= 0) return;
    this.#peaks.set(key, bytes);
    this.of(id).peakBytes += rise;
  }

  readonly #peaks: Map<string, number> = new Map();
}
