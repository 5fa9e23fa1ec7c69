// Patterns as arguments: nearly always constant, but free to differ from row to row.
import { noteValueBytes } from "../../common/meter.ts";
import { scratch } from "../../vector/allocator.ts";
import { valueAt } from "../../vector/values.ts";
import { booleanVector, type Vector } from "../../vector/vector.ts";
import type { Kernel } from "../function.ts";
import { bytesOf, isNullAt, nullsOfAny } from "../operands.ts";
import { columnMatcher, type TextMatcher } from "../string/text_matcher.ts";

/** How many compiled patterns one call keeps. */
const MAX_CACHED_PATTERNS = 128;

/** Roughly what parsing a pattern takes. */
const BYTES_PER_CHARACTER = 128;

/** Compiles a pattern with its option: flags or an escape character, which may be NULL or left out. */
export type Compile<Compiled> = (pattern: string, option: string | null) => Compiled;

/** Gives each row's compiled pattern. It may be asked only for rows whose pattern is not NULL. */
export type PatternReader<Compiled> = (patterns: Vector, options: Vector | undefined) => (row: number) => Compiled;

export function patternReader<Compiled>(compile: Compile<Compiled>): PatternReader<Compiled> {
  const cache = new Map<string, Compiled>();
  return (patterns, options) => {
    function compiledAt(row: number): Compiled {
      const pattern = valueAt(patterns, row) as string;
      const option = options === undefined ? null : valueAt(options, row) as string | null;
      const key = `${option?.length} ${option}${pattern}`;
      if (!cache.has(key)) {
        if (cache.size === MAX_CACHED_PATTERNS) cache.clear();
        noteValueBytes(BYTES_PER_CHARACTER * pattern.length);
        cache.set(key, compile(pattern, option));
      }
      return cache.get(key)!;
    }
    let only: Compiled | undefined;
    return areConstant(patterns, options) ? (row) => only ??= compiledAt(row) : compiledAt;
  };
}

function areConstant(patterns: Vector, options: Vector | undefined): boolean {
  return patterns.kind === "constant" && (options === undefined || options.kind === "constant");
}

/** The kernel of a test whose arguments are a text, a pattern and perhaps an option. */
export function matchKernel(compile: Compile<TextMatcher>): Kernel {
  const readMatchers = patternReader(compile);
  const readColumnMatchers = patternReader((pattern, option) => columnMatcher(compile(pattern, option)));
  return ([text, patterns, options], length) => {
    const bytes = bytesOf(text);
    if (areConstant(patterns, options) && valueAt(patterns, 0) !== null) {
      return readColumnMatchers(patterns, options)(0)(bytes);
    }
    const { data, starts, ends } = bytes;
    const matcherAt = readMatchers(patterns, options);
    const nulls = nullsOfAny([bytes, patterns]);
    const values = scratch.uint8(length);
    for (let row = 0; row < length; row++) {
      values[row] = !isNullAt(nulls, row) && matcherAt(row).matches(data, starts[row], ends[row]) ? 1 : 0;
    }
    return booleanVector(values, nulls);
  };
}
