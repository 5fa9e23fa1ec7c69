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
