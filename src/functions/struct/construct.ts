// Making structs. The arguments become the members as they are, so nothing is copied.
import { QuernError } from "../../common/errors.ts";
import { type Field, field, structType, valueType } from "../../types/data_type.ts";
import { structVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, ScalarFunction } from "../function.ts";

export const struct: ScalarFunction = defineScalar({
  name: "struct",
  aliases: ["row"],
  signature: {
    forms: ["expression: Any, ..."],
    resolve(args) {
      if (args.length === 0) return undefined;
      const types = args.map((arg) => arg.type);
      return { args: types, returns: structType(types.map((type, i) => field(`c${i}`, type))), nullable: false };
    },
  },
  strict: false,
  doc: "A struct whose fields are named `c0`, `c1` and so on, unless an argument has `AS name`.",
  examples: [{ sql: "struct(1, 'a')", result: "{c0: 1, c1: a}" }],
  kernel: ({ returns }) => (args, length) => structVector(returns, length, [...args]),
});

export const namedStruct: ScalarFunction = defineScalar({
  name: "named_struct",
  aliases: ["struct_pack"],
  signature: {
    takesAnyName: true,
    forms: ["name: String, expression: Any, ..."],
    resolve(args) {
      const fields = namedFields(args);
      return fields && { args: args.map((arg) => arg.type), returns: structType(fields), nullable: false };
    },
  },
  strict: false,
  doc: "A struct from pairs of a constant name and a value. `{a: 1}` and `struct_pack(a := 1)` are the same as " +
    "`named_struct('a', 1)`.",
  examples: [{ sql: "named_struct('x', 1, 'y', 2)", result: "{x: 1, y: 2}" }],
  kernel: ({ returns }) => (args, length) => structVector(returns, length, args.filter((_, i) => i % 2 === 1)),
});

/** The fields that names and values in turn make, if there is a value for each name. */
export function namedFields(args: readonly Argument[]): Field[] | undefined {
  if (args.length === 0 || args.length % 2 !== 0) return undefined;
  return args.flatMap((arg, i) => i % 2 === 0 ? [field(fieldName(arg, i), args[i + 1].type)] : []);
}

function fieldName({ type, constant }: Argument, position: number): string {
  if (valueType(type).kind === "string" && typeof constant === "string" && constant !== "") return constant;
  throw new QuernError("plan", `Argument ${position + 1} of named_struct must be a field name: a constant string`);
}
