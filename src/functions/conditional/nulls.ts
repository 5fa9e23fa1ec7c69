// Choosing by NULL. The plan builder turns calls of all but `nullif` into expressions that evaluate lazily.
import { commonType, comparisonType } from "../../types/coercion.ts";
import { Bool, type DataType, Utf8 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten, withNulls } from "../../vector/take.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, Resolution, ScalarFunction } from "../function.ts";
import { equality } from "../list/equal_items.ts";
import { isNullAt } from "../operands.ts";

/** Casts one or more alternatives to their common type. The result is NULL only where all of them are. */
export function resolveAlternatives(args: readonly Argument[]): Resolution | undefined {
  const type = args.length === 0 ? undefined : commonType(args.map((arg) => arg.type));
  return type && { args: args.map(() => type), returns: type, nullable: args.every((arg) => arg.nullable) };
}

/** Gives a call on nothing but untyped NULLs the type that DataFusion gives it. */
function typedIfNull(resolution: Resolution | undefined, type: DataType): Resolution | undefined {
  return resolution?.returns.kind === "null" ? { args: resolution.args.map(() => type), returns: type } : resolution;
}

export const coalesce: ScalarFunction = defineScalar({
  name: "coalesce",
  signature: { forms: ["expression: Any, ..."], resolve: resolveAlternatives },
  strict: false,
  doc: "The first argument that is not NULL. Those after it are not evaluated.",
  examples: [{ sql: "coalesce(NULL, 2, 3)", result: "2" }],
  call: (...values: Value[]) => values.find((value) => value !== null) ?? null,
});

export const nvl: ScalarFunction = defineScalar({
  name: "nvl",
  aliases: ["ifnull"],
  signature: {
    forms: ["expression1: Any, expression2: Any"],
    parameterNames: ["expression1", "expression2"],
    resolve: (args) => args.length === 2 ? typedIfNull(resolveAlternatives(args), Bool) : undefined,
  },
  strict: false,
  doc: "The first argument, or the second where the first is NULL.",
  examples: [{ sql: "nvl(NULL, 'none')", result: "none" }],
  call: (value: Value, fallback: Value) => value ?? fallback,
});

export const nvl2: ScalarFunction = defineScalar({
  name: "nvl2",
  signature: {
    forms: ["expression1: Any, expression2: Any, expression3: Any"],
    parameterNames: ["expression1", "expression2", "expression3"],
    resolve([tested, ...branches]) {
      const type = branches.length === 2 ? commonType(branches.map((arg) => arg.type)) : undefined;
      return type && { args: [tested.type, type, type], returns: type, nullable: branches.some((arg) => arg.nullable) };
    },
  },
  strict: false,
  doc: "The second argument, or the third where the first is NULL.",
  examples: [{ sql: "nvl2(NULL, 'some', 'none')", result: "none" }],
  call: (tested: Value, ifPresent: Value, ifNull: Value) => tested === null ? ifNull : ifPresent,
});

export const nullif: ScalarFunction = defineScalar({
  name: "nullif",
  signature: {
    forms: ["expression1: Any, expression2: Any"],
    parameterNames: ["expression1", "expression2"],
    resolve(args) {
      const type = args.length === 2 ? comparisonType(args[0].type, args[1].type) : undefined;
      return typedIfNull(type && { args: [type, type], returns: type, nullable: true }, Utf8);
    },
  },
  strict: false,
  doc: "The first argument, or NULL where it equals the second.",
  examples: [{ sql: "10 / nullif(0, 0)", result: null }],
  kernel: () => (args, length) => {
    const [values, unwanted] = [flatten(args[0]), flatten(args[1])];
    const equals = equality(values, unwanted);
    const matches = scratch.uint8(length);
    for (let row = 0; row < length; row++) matches[row] = !isNullAt(unwanted.nulls, row) && equals(row, row) ? 1 : 0;
    return matches.includes(1) ? withNulls(values, matches) : args[0];
  },
});
