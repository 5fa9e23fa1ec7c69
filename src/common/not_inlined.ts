/**
 * The same function, which V8's middle tier will not inline. A short loop over a batch gets hot within a few calls, but
 * inside a caller that runs once a batch it stays in that tier, at under half the speed.
 */
export function notInlined<Args extends unknown[], Result>(loop: (...args: Args) => Result): (...args: Args) => Result {
  return loop.bind(undefined);
}
