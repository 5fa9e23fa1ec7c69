/** The commonest operations, as JavaScript would write them on the operands `a`, `b`, `c` and `d`. */
export type Primitive =
  | "a"
  | `a ${"+" | "-" | "*" | "/" | "===" | "!==" | "<" | "<=" | ">" | ">=" | "&" | "|"} b`
  | "a * b + 0"
  | `a * c ${"+" | "-"} b * d`;

/**
 * An operation as plain arithmetic on doubles. The expression compiler fuses trees of these into one loop whenever
 * all inputs are number or boolean vectors and the bounds prove every step exact and in range; otherwise it falls
 * back on the operation's general kernel. The result is NULL where any argument is.
 */
export interface NumericForm {
  /**
   * Takes the arguments, then `constants`; booleans are 0 and 1, in and out. It must be a module-level function,
   * since compiled loops are cached by its identity. It may not throw, and an exact result is never -0.
   */
  readonly apply: (...operands: number[]) => number;
  /** Says that `apply` is one of the operations that are quick even where code cannot be generated. */
  readonly primitive?: Primitive;
  /** The positions of the arguments that `apply` and `bound` take; by default all. The rest are folded in. */
  readonly reads?: readonly number[];
  /** Further operands that are fixed for the call, such as a decimal's scale factor. */
  readonly constants?: readonly number[];
  /**
   * Needed where the result, or any step inside `apply`, is exact: from bounds on the arguments' magnitudes, a bound
   * on the result's. `Infinity` declines. The compiler checks it against 2^53 and the range of the result type, but
   * knows nothing of signs: an unsigned result that could be negative must have no numeric form.
   */
  readonly bound?: (...bounds: number[]) => number;
}
