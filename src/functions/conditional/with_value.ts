import type { ScalarFunction } from "../function.ts";

/** The plan builder uses it too: to evaluate a shared operand once, and to keep long chains of operators shallow. */
export const withValue: ScalarFunction = {
  kind: "scalar",
  name: "with_value",
  doc: "Evaluates `value` once and gives what `lambda` makes of it.",
  examples: [{ sql: "with_value(1 + 2, x -> x * x)", result: "9" }],
  signature: {
    forms: ["value: Any, lambda"],
    resolve: (args) => args.length === 2 ? { args: args.map(({ type }) => type), returns: args[1].type } : undefined,
  },
  volatility: "immutable",
  strict: false,
  lambdaParameters: (args) => args.map(({ type }) => type),
  kernel: () => ([value], length, lambda) => {
    const rows = new Int32Array(length);
    for (let row = 0; row < length; row++) rows[row] = row;
    return lambda!([value], rows);
  },
};
