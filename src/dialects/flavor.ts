// All that sets one dialect apart from another.
import type { BoundNode, CallNode, Expression } from "../sql/ast.ts";
import type { GrammarName } from "./grammar.ts";

/** What an operator or a function means: Quern's SQL with `$1`, `$2`, ... as operands, or a choice by their types. */
export type Meaning = string | ((operands: readonly BoundNode[]) => string | Expression);

/** Quern's name for an aggregate or a window function, or what to make of a call and any `SEPARATOR`. */
export type SummaryMeaning = string | ((call: CallNode, separator?: Expression) => Expression);

/** A type's name in upper case, and what stands in its parentheses. */
export interface WrittenType {
  readonly name: string;
  readonly args: readonly string[];
}

export interface Flavor {
  /** They are tried in turn, as each lacks or misreads something. */
  readonly grammars: readonly GrammarName[];

  /** Sticky. */
  readonly lineComment: RegExp;
  readonly nestsComments?: boolean;
  /** The characters that open a quoted name. */
  readonly nameQuotes: string;
  /** The characters that open a string. */
  readonly stringQuotes: string;
  /** Whether there are `'''long'''` and `r'raw'` strings. */
  readonly hasPythonStrings?: boolean;
  /** Whether `'a' 'b'` is `'ab'`. */
  readonly joinsStrings?: boolean;
  /** Resolves backslashes, in a dialect where they escape. Undefined for text that is not valid. */
  unescape?(text: string): string | undefined;
  /** Words that only this dialect reserves. */
  readonly keywords: readonly string[];
  /** Whether `0x10` is a number, not bytes. */
  readonly hexIsNumber?: boolean;
  /** Whether `0.1`, and an integer beyond 64 bits, is a decimal, not a float. */
  readonly hasExactFractions?: boolean;

  /** The operators, from those that bind the loosest. One that stands before its operand is as `prefix -`. */
  readonly precedence: readonly (readonly string[])[];
  /** Those that mean something other than Quern's of the same spelling. */
  readonly operators: ReadonlyMap<string, Meaning>;
  /** By name and number of arguments, as in `left/2`, or `concat/*` for any number. */
  readonly functions: ReadonlyMap<string, Meaning>;
  readonly summaries: ReadonlyMap<string, SummaryMeaning>;
  /** The position of the argument that is a bare word such as `day`, which a meaning gets as a string. */
  readonly unitArguments?: ReadonlyMap<string, number>;
  /** The meaning of a cast, where `CAST` stands for `TRY_CAST` too. Undefined where it has none. */
  cast(type: WrittenType): Meaning | undefined;
  /** Whether it is `CONVERT(type, value)`, not the other way round. */
  readonly convertsTypeFirst?: boolean;

  /** Whether a condition is 1 or 0, and any number a condition. */
  readonly conditionsAreNumbers?: boolean;
  /** Whether a comma in `FROM` binds more loosely than `JOIN`. */
  readonly hasLooseCommas?: boolean;
  /** Whether `INTERSECT` binds as loosely as `UNION`. */
  readonly hasFlatSetOperations?: boolean;
  /** Whether a table of `WITH` may read itself without `RECURSIVE`. */
  readonly isAlwaysRecursive?: boolean;
  /** Whether `FROM dual` reads no table. */
  readonly hasDual?: boolean;
  /** Whether `SELECT name = value` gives an alias. */
  readonly hasEqualsAliases?: boolean;
  /** Whether results without a name are `f0_`, `f1_`, ..., not called by their text. */
  readonly numbersResults?: boolean;
  /** Whether the dots within a quoted table name part it. */
  readonly splitsQuotedTables?: boolean;
}
