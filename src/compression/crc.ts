// Cyclic redundancy checks with the lowest bit first.

/** A running CRC of 32 or 64 bits. A 32-bit one is the same sum with an empty upper word. */
export class Crc {
  readonly #bits: 32 | 64;
  readonly #table: Int32Array;
  #low: number = -1;
  #high: number;

  /** The polynomials are those of gzip and of xz (ECMA-182). */
  constructor(bits: 32 | 64) {
    this.#bits = bits;
    this.#high = bits === 64 ? -1 : 0;
    this.#table = TABLES[bits] ??= bits === 64 ? makeTable(0xc96c5795, 0xd7870f42) : makeTable(0, 0xedb88320);
  }

  update(bytes: Uint8Array): this {
    const table = this.#table;
    let low = this.#low;
    let high = this.#high;
    for (let i = 0; i < bytes.length; i++) {
      const entry = 2 * ((low ^ bytes[i]) & 0xff);
      low = ((low >>> 8) | (high << 24)) ^ table[entry];
      high = (high >>> 8) ^ table[entry + 1];
    }
    this.#low = low;
    this.#high = high;
    return this;
  }

  /** The sum so far, little-endian. */
  digest(): Uint8Array {
    return new Uint8Array(Int32Array.of(~this.#low, ~this.#high).buffer, 0, this.#bits / 8);
  }
}

const TABLES: { 32?: Int32Array; 64?: Int32Array } = {};

function makeTable(polynomialHigh: number, polynomialLow: number): Int32Array {
  const table = new Int32Array(512);
  for (let byte = 0; byte < 256; byte++) {
    let [low, high] = [byte, 0];
    for (let bit = 0; bit < 8; bit++) {
      const mask = -(low & 1);
      low = ((low >>> 1) | (high << 31)) ^ (polynomialLow & mask);
      high = (high >>> 1) ^ (polynomialHigh & mask);
    }
    table.set([low, high], 2 * byte);
  }
  return table;
}
