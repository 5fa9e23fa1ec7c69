// Reuse of read buffers. Garbage that big is collected late, so a long scan would hold far more than it uses.

/** Keeps a few costly things for reuse. */
export class Pool<Item> {
  readonly #idle: Item[] = [];

  take(): Item | undefined {
    return this.#idle.pop();
  }

  give(item: Item): void {
    if (this.#idle.length < 2) this.#idle.push(item);
  }
}

/** A larger buffer is left to the garbage collector, so that one outsize batch does not stay in memory for good. */
const MAX_POOLED_BYTES = 16 * 2 ** 20;

/** Lends one buffer of at least a given size at a time. */
export class BufferPool<Bytes extends Uint8Array> {
  readonly #pool: Pool<Bytes> = new Pool();
  readonly #make: (size: number) => Bytes;

  constructor(make: (size: number) => Bytes) {
    this.#make = make;
  }

  take(size: number): Bytes {
    const spare = this.#pool.take();
    return spare && spare.length >= size ? spare : this.#make(size < MAX_POOLED_BYTES ? Math.ceil(1.25 * size) : size);
  }

  give(buffer: Bytes): void {
    if (buffer.length <= MAX_POOLED_BYTES) this.#pool.give(buffer);
  }
}
