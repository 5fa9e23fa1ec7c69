// What the plan knows of an expression: its type, its nullability and its metadata.
import { QuernError } from "../../common/errors.ts";
import { Bool, type DataType, field, mapType, structType, Utf8 } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type { Value } from "../../types/value.ts";
import { constantVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, CallSite, Kernel, ScalarFunction, Signature } from "../function.ts";
import { STRING } from "../type_classes.ts";

const METADATA = mapType(Utf8, Utf8);

const FIELD = structType([
  field("name", Utf8, false),
  field("data_type", Utf8, false),
  field("nullable", Bool, false),
  field("metadata", METADATA, false),
]);

/** Takes one argument of any type, and leaves it as it is, even a dictionary. */
function describing(returns: DataType): Signature {
  return {
    forms: ["expression: Any"],
    parameterNames: ["expression"],
    resolve: (args) => args.length === 1 ? { args: [args[0].type], returns, nullable: false } : undefined,
  };
}

function constantKernel({ returns }: CallSite, value: Value): Kernel {
  return (_, length) => constantVector(returns, value, length);
}

function metadataEntries({ metadata }: Argument): Value {
  return [...metadata ?? []].sort(([a], [b]) => a < b ? -1 : 1);
}

export const arrowTypeof: ScalarFunction = defineScalar({
  name: "arrow_typeof",
  doc: "Names the Arrow type of an expression.",
  examples: [{ sql: "arrow_typeof([1.5])", result: "List(Float64)" }],
  strict: false,
  signature: describing(Utf8),
  kernel: (site) => constantKernel(site, typeName(site.args[0].type)),
});

export const arrowField: ScalarFunction = defineScalar({
  name: "arrow_field",
  doc: "Describes an expression as a struct of its name, data type, nullability and metadata.",
  examples: [{ sql: "arrow_field(1)['data_type']", result: "Int64" }],
  strict: false,
  signature: describing(FIELD),
  kernel(site) {
    const [arg] = site.args;
    return constantKernel(site, [arg.name ?? "lit", typeName(arg.type), arg.nullable, metadataEntries(arg)]);
  },
});

export const arrowMetadata: ScalarFunction = defineScalar({
  name: "arrow_metadata",
  doc: "Gives the metadata of a column or expression as a map, or the value under one key.",
  examples: [{ sql: "arrow_metadata(with_metadata(1, 'unit', 'kg'))", result: "{unit: kg}" }],
  strict: false,
  signature: {
    forms: ["expression: Any, key?: String"],
    parameterNames: ["expression", "key"],
    resolve(args) {
      if (args.length === 1) return { args: [args[0].type], returns: METADATA };
      const key = args.length === 2 ? STRING.coerce(args[1].type) : undefined;
      return key && { args: [args[0].type, key], returns: Utf8 };
    },
  },
  kernel: (site) => site.args.length === 1 ? constantKernel(site, metadataEntries(site.args[0])) : undefined,
  prepare: ({ args }) => (_: Value, key: string) => args[0].metadata?.get(key) ?? null,
});

export const withMetadata: ScalarFunction = defineScalar({
  name: "with_metadata",
  doc: "Gives a value unchanged, with keys and values added to the metadata of its column.",
  examples: [{ sql: "arrow_metadata(with_metadata(1, 'unit', 'kg'), 'unit')", result: "kg" }],
  signature: {
    forms: ["expression: Any, key: String, value: String, ..."],
    resolve(args) {
      if (args.length < 3 || args.length % 2 === 0) return undefined;
      const [{ type, nullable, metadata }] = args;
      const merged = new Map(metadata);
      for (let i = 1; i < args.length; i += 2) {
        const [key, value] = [args[i].constant, args[i + 1].constant];
        if (typeof key !== "string" || typeof value !== "string" || key === "") {
          throw new QuernError("plan", "with_metadata needs constant strings, and keys that are not empty");
        }
        merged.set(key, value);
      }
      return { args: args.map((arg) => arg.type), returns: type, nullable, metadata: merged };
    },
  },
  kernel: () => ([values]) => values,
});
