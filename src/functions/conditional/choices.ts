// Choosing by a condition, counting NULLs, and failing on purpose.
import { QuernError } from "../../common/errors.ts";
import { commonType } from "../../types/coercion.ts";
import { Bool, Int32, Null, valueType } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { ANY, TEXT } from "../type_classes.ts";

export const iif: ScalarFunction = defineScalar({
  name: "if",
  aliases: ["iif"],
  signature: {
    forms: ["condition: Boolean, value: Any, otherwise: Any"],
    parameterNames: ["condition", "value", "otherwise"],
    resolve([condition, ...branches]) {
      const type = branches.length === 2 ? commonType(branches.map((arg) => arg.type)) : undefined;
      const isCondition = type && ["boolean", "null", "int"].includes(valueType(condition.type).kind);
      return isCondition ? { args: [Bool, type, type], returns: type } : undefined;
    },
  },
  doc: "`value` where the condition is true, and `otherwise` where it is false or NULL. Only that one is evaluated.",
  examples: [{ sql: "if(2 > 1, 'yes', 'no')", result: "yes" }],
  expand: ([condition, value, otherwise], { choose }) => choose(condition, value, otherwise),
});

export const numNulls: ScalarFunction = defineCount("num_nulls", "is null", "NULL", "1");
export const numNonnulls: ScalarFunction = defineCount("num_nonnulls", "is not null", "not NULL", "2");

function defineCount(name: string, test: string, words: string, result: string): ScalarFunction {
  return defineScalar({
    name,
    signature: { args: { expression: ANY }, variadic: true, returns: Int32 },
    doc: `How many of the arguments are ${words}.`,
    examples: [{ sql: `${name}(1, NULL, 'a')`, result }],
    expand: (args, { call, cast, literal }) => {
      const outcomes = call("make_array", ...args.map((arg) => call(test, arg)));
      return cast(call("array_length", call("array_positions", outcomes, literal(true, Bool))), Int32);
    },
  });
}

export const error: ScalarFunction = defineScalar({
  name: "error",
  signature: { args: { message: TEXT }, returns: Null },
  // So that it is evaluated only for the rows that reach it.
  volatility: "volatile",
  doc: "Makes the query fail with a message.",
  examples: [{ sql: "if(2 > 1, 'fine', error('too small'))", result: "fine" }],
  call(message: string) {
    throw new QuernError("execution", message);
  },
});
