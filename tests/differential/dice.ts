import { seededRandom } from "../support/random.ts";

/** Seeded choices for the generators. */
export class Dice {
  readonly #next: () => number;

  constructor(seed: number) {
    this.#next = seededRandom(seed);
  }

  /** A whole number from `least` to `most`. */
  between(least: number, most: number): number {
    return least + Math.floor(this.#next() * (most - least + 1));
  }

  chance(probability: number): boolean {
    return this.#next() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  /** From `least` to `most` results of `make`. */
  some<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: this.between(least, most) }, (_, i) => make(i));
  }

  /** Runs one of the options, each as often as its weight says. */
  choose<Result>(...options: readonly (readonly [weight: number, make: () => Result])[]): Result {
    let left = this.#next() * options.reduce((sum, [weight]) => sum + weight, 0);
    return options.find(([weight]) => (left -= weight) < 0)![1]();
  }
}
