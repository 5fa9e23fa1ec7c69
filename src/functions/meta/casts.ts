// Casts whose type is given by an argument.
import { QuernError } from "../../common/errors.ts";
import { canCast } from "../../types/coercion.ts";
import type { DataType } from "../../types/data_type.ts";
import { parseTypeName, typeName } from "../../types/type_name.ts";
import { castKernel } from "../../vector/cast/mod.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, Documented, ScalarFunction } from "../function.ts";

/** The second parameter of a cast function. */
interface Target {
  readonly name: string;
  readonly label: string;
  typeOf(argument: Argument): DataType;
}

const NAMED_TYPE: Target = {
  name: "datatype",
  label: "String",
  typeOf({ constant }) {
    if (typeof constant === "string") return parseTypeName(constant);
    throw new QuernError("plan", "The type to cast to must be a constant string, such as 'Int32'");
  },
};

const TYPE_OF_VALUE: Target = { name: "reference", label: "Any", typeOf: (argument) => argument.type };

function defineCast(target: Target, lenient: boolean, doc: Documented): ScalarFunction {
  return defineScalar({
    ...doc,
    strict: false,
    signature: {
      forms: [`expression: Any, ${target.name}: ${target.label}`],
      parameterNames: ["expression", target.name],
      resolve(args) {
        if (args.length !== 2) return undefined;
        const [{ type, nullable }, second] = args;
        const returns = target.typeOf(second);
        if (!canCast(type, returns)) {
          throw new QuernError("plan", `Cannot cast ${typeName(type)} to ${typeName(returns)}`);
        }
        return { args: [type, second.type], returns, nullable: nullable || lenient || returns.kind === "null" };
      },
    },
    kernel({ args, returns }) {
      const cast = castKernel(args[0].type, returns, { lenient });
      return ([values]) => cast(values);
    },
  });
}

export const CAST_FUNCTIONS: readonly ScalarFunction[] = [
  defineCast(NAMED_TYPE, false, {
    name: "arrow_cast",
    doc: "Casts a value to an Arrow type, named as `arrow_typeof` names it.",
    examples: [{ sql: "arrow_cast(86400, 'Timestamp(s)')", result: "1970-01-02T00:00:00" }],
  }),
  defineCast(NAMED_TYPE, true, {
    name: "arrow_try_cast",
    doc: "As `arrow_cast`, but gives NULL for a value that does not convert.",
    examples: [{ sql: "arrow_try_cast(300, 'UInt8')", result: null }],
  }),
  defineCast(TYPE_OF_VALUE, false, {
    name: "cast_to_type",
    doc: "Casts a value to the type of `reference`, whose own value does not matter.",
    examples: [{ sql: "cast_to_type('2.5', NULL::DOUBLE) * 2", result: "5.0" }],
  }),
  defineCast(TYPE_OF_VALUE, true, {
    name: "try_cast_to_type",
    doc: "As `cast_to_type`, but gives NULL for a value that does not convert.",
    examples: [{ sql: "try_cast_to_type('soon', NULL::DATE)", result: null }],
  }),
];
