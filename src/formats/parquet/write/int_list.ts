/** A growing list of levels or dictionary codes. Its memory serves page after page. */
export class IntList {
  length: number = 0;
  #items: Int32Array = new Int32Array(0);

  get items(): Int32Array {
    return this.#items.subarray(0, this.length);
  }

  /** Adds `count` items, and gives them to be written. */
  extend(count: number): Int32Array {
    if (this.length + count > this.#items.length) {
      const grown = new Int32Array(Math.max(this.length + count, 2 * this.#items.length));
      grown.set(this.items);
      this.#items = grown;
    }
    return this.#items.subarray(this.length, this.length += count);
  }
}
