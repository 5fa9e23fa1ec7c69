// What follows TABLESAMPLE and USING SAMPLE.
import type { Expression, Sample } from "../ast.ts";
import type { Parser } from "./parser.ts";
import { PRODUCT } from "./precedence.ts";

const METHODS = { BERNOULLI: "bernoulli", SYSTEM: "system", RESERVOIR: "reservoir" } as const;
const UNITS = { "%": "percent", PERCENT: "percent", ROWS: "rows", ROW: "rows" } as const;

type Size = Pick<Sample, "size" | "unit">;

/** `size [(method [, seed])]` or `[method] (size)`, and then perhaps `REPEATABLE (seed)`. */
export function parseSample(parser: Parser): Sample {
  const { start } = parser.peek();
  let method: Sample["method"];
  let seed: Expression | undefined;
  let size: Size;
  if (parser.at("(") || parser.peek().kind === "word") {
    method = parser.at("(") ? undefined : parseMethod(parser);
    size = parser.parenthesized(parseSize);
  } else {
    size = parseSize(parser);
    if (parser.accept("(")) {
      method = parseMethod(parser);
      if (parser.accept(",")) seed = parser.expression();
      parser.expect(")");
    }
  }
  if (!seed && (parser.accept("REPEATABLE") || parser.accept("SEED"))) {
    seed = parser.parenthesized(() => parser.expression());
  }
  return { ...size, method, seed, span: parser.spanFrom(start) };
}

function parseMethod(parser: Parser): Sample["method"] {
  return parser.acceptOneOf(METHODS) ?? parser.expected("BERNOULLI, SYSTEM or RESERVOIR");
}

function parseSize(parser: Parser): Size {
  // An operator as loose as `%` would take the sign of a percentage for itself.
  return { size: parser.expression(PRODUCT), unit: parser.acceptOneOf(UNITS) };
}
