// Finite state entropy coding. A decoder reads the bits backwards, so symbols are encoded from the last to the first.
import { BitWriter } from "./bit_writer.ts";
import { buildStates, type Distribution, STATES } from "./entropy_tables.ts";

const MIN_LOG = 5;

export class FseEncoder {
  readonly log: number;
  /** By symbol, how many states decode to it, and where those are in `#states`, in ascending order. */
  readonly #counts: Int32Array;
  readonly #firsts: Int32Array;
  readonly #states: Int32Array;

  constructor(distribution: Distribution) {
    this.log = distribution.log;
    this.#counts = Int32Array.from(distribution.counts, Math.abs);
    let total = 0;
    this.#firsts = this.#counts.map((count) => (total += count) - count);
    this.#states = new Int32Array(total);
    buildStates(distribution);
    const next = this.#firsts.slice();
    for (let state = 0; state < total; state++) this.#states[next[STATES.symbols[state]]++] = state;
  }

  /** A state for the last symbol. */
  start(symbol: number): number {
    return this.#states[this.#firsts[symbol]];
  }

  /** A state that decodes `symbol`. It writes the bits that lead from that to `following`. */
  step(symbol: number, following: number, bits: BitWriter): number {
    const count = this.#counts[symbol];
    const target = following + (1 << this.log);
    let width = this.log - (31 - Math.clz32(count));
    width -= ((target >> width) - count) >>> 31;
    bits.write(target & ((1 << width) - 1), width);
    return this.#states[this.#firsts[symbol] + (target >> width) - count];
  }
}

/** How often each symbol occurs, up to the greatest that does. */
export function histogram(symbols: Uint8Array): Int32Array {
  const counts = new Int32Array(256);
  for (let i = 0; i < symbols.length; i++) counts[symbols[i]]++;
  return counts.subarray(0, counts.findLastIndex((count) => count > 0) + 1);
}

/** Shares out the states by how often each symbol occurs. */
export function distributionOf(frequencies: Int32Array, maxLog: number): Distribution {
  const total = frequencies.reduce((sum, count) => sum + count);
  const log = Math.min(maxLog, Math.max(MIN_LOG + 1, 30 - Math.clz32(total)));
  const counts = Array.from(frequencies, (count) => count && Math.max(1, Math.round(count * 2 ** log / total)));
  for (let excess = counts.reduce((sum, count) => sum + count) - 2 ** log; excess !== 0; excess -= Math.sign(excess)) {
    counts[counts.indexOf(Math.max(...counts))] -= Math.sign(excess);
  }
  return { counts, log };
}

/** What `readDistribution` reads. */
export function describeDistribution({ counts, log }: Distribution): Uint8Array {
  const bits = new BitWriter(2 * counts.length + 1);
  bits.write(log - MIN_LOG, 4);
  for (let symbol = 0, left = 1 << log; left > 0;) {
    const count = counts[symbol++];
    const width = 32 - Math.clz32(left + 1);
    const shortValues = (1 << width) - left - 2;
    const value = count + 1;
    if (value < shortValues) bits.write(value, width - 1);
    else bits.write(value < 1 << (width - 1) ? value : value + shortValues, width);
    left -= count;
    // A zero is followed by the number of further ones, up to three at a time.
    for (let zeros = 3; count === 0 && zeros === 3; bits.write(zeros, 2)) {
      for (zeros = 0; zeros < 3 && counts[symbol] === 0; zeros++) symbol++;
    }
  }
  return bits.bytes();
}
