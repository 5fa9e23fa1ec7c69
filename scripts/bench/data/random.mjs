// DuckDB expressions for random values. Each is a pure function of the seed, a stream's name and the row's key, so the
// data is the same however many threads make it.

export const quote = (text) => `'${text.replaceAll("'", "''")}'`;

/** The element of `values` at a position that counts from 1. */
export const element = (values, position) => `[${values.map(quote).join(", ")}][${position}]`;

export class Random {
  #seed;
  #key;

  /** @param {number} seed @param {string} key a BIGINT expression that tells rows apart */
  constructor(seed, key = "i") {
    this.#seed = seed;
    this.#key = key;
  }

  #bits(stream) {
    return `hash(xor(hash(${this.#key}), hash('${stream}/${this.#seed}')))`;
  }

  /** Both ends are included. */
  integer(stream, low, high) {
    return `(${low} + (${this.#bits(stream)} % ${high - low + 1})::BIGINT)`;
  }

  /** From 1 to `most`, by a power law: half of the values are within the first sixteenth. */
  skewed(stream, most) {
    return `(1 + floor(${most} * pow(${this.#bits(stream)} / 2 ** 64, 4))::BIGINT)`;
  }

  /** Any BIGINT that is not negative. */
  identifier(stream) {
    return `(${this.#bits(stream)} // 2)::BIGINT`;
  }

  choice(stream, values) {
    return element(values, this.integer(stream, 1, values.length));
  }

  /** `value` in `percent` of the rows, and NULL in the rest. */
  sometimes(stream, percent, value) {
    return `CASE WHEN ${this.integer(`${stream}?`, 1, 100)} <= ${percent} THEN ${value} END`;
  }

  /** Letters, digits, commas and spaces that do not compress. */
  characters(stream, shortest, longest) {
    const digest = `to_base64(unhex(sha256(${this.#bits(stream)}::VARCHAR)))`;
    return `translate(left(${digest}, ${this.integer(`${stream}.length`, shortest, longest)}), '+/', ', ')`;
  }
}
