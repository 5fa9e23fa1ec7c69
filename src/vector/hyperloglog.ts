// HyperLogLog: the number of distinct hashes, estimated from a few registers. Their count is a power of two, and the
// first bits of a hash choose one. It keeps the longest run of leading zeros among the other bits, plus one.

/** Notes a hash. */
export function recordHash(registers: Uint8Array, hash: number): void {
  const rankBits = rankBitsOf(registers);
  const rank = Math.min(Math.clz32(hash << (32 - rankBits)), rankBits) + 1;
  if (rank > registers[hash >>> rankBits]) registers[hash >>> rankBits] = rank;
}

/** Adds all that `other` has seen. */
export function mergeRegisters(registers: Uint8Array, other: Uint8Array): void {
  for (let i = 0; i < registers.length; i++) registers[i] = Math.max(registers[i], other[i]);
}

/** Ertl's improved estimator, which needs no table of biases. */
export function estimateCount(registers: Uint8Array): number {
  const { length } = registers;
  const rankBits = rankBitsOf(registers);
  const histogram = new Int32Array(rankBits + 2);
  for (let i = 0; i < length; i++) histogram[registers[i]]++;
  let sum = length * saturatedShare(1 - histogram[rankBits + 1] / length);
  for (let rank = rankBits; rank >= 1; rank--) sum = (sum + histogram[rank]) / 2;
  sum += length * emptyShare(histogram[0] / length);
  return Math.min(2 ** 32, Math.round(length * length / (2 * Math.LN2) / sum));
}

function rankBitsOf(registers: Uint8Array): number {
  return Math.clz32(registers.length) + 1;
}

/** Both series have converged long before this many terms. */
const SERIES_TERMS = 40;

/** The paper's sigma: what the registers that are still 0 stand for. */
function emptyShare(x: number): number {
  let sum = x;
  for (let k = 1; k <= SERIES_TERMS; k++) sum += x ** (2 ** k) * 2 ** (k - 1);
  return sum;
}

/** The paper's tau: what the registers that are full stand for. */
function saturatedShare(x: number): number {
  let sum = 1 - x;
  for (let k = 1; k <= SERIES_TERMS; k++) sum -= (1 - x ** (2 ** -k)) ** 2 * 2 ** -k;
  return sum / 3;
}
