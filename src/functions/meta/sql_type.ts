import { type DataType, memberTypes, Utf8, valueType } from "../../types/data_type.ts";
import { constantVector } from "../../vector/vector.ts";
import { isInstant } from "../datetime/arguments.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { ANY } from "../type_classes.ts";

const INTEGERS = { 8: "TINYINT", 16: "SMALLINT", 32: "INTEGER", 64: "BIGINT" } as const;

export const typeOf: ScalarFunction = defineScalar({
  name: "typeof",
  doc:
    "Names the type of an expression as SQL does. Several Arrow types share a name, which `arrow_typeof` tells apart.",
  examples: [{ sql: "typeof([1.5])", result: "DOUBLE[]" }],
  strict: false,
  signature: { args: { expression: ANY }, returns: Utf8 },
  kernel: ({ args }) => (_, length) => constantVector(Utf8, sqlTypeName(args[0].type), length),
});

/** The type's name in SQL. */
export function sqlTypeName(given: DataType): string {
  const type = valueType(given);
  switch (type.kind) {
    case "null":
      return '"NULL"';
    case "int":
      return (type.signed ? "" : "U") + INTEGERS[type.bits];
    case "float":
      return type.bits === 64 ? "DOUBLE" : "FLOAT";
    case "decimal":
      return `DECIMAL(${type.precision},${type.scale})`;
    case "string":
      return "VARCHAR";
    case "binary":
    case "fixedBinary":
      return "BLOB";
    case "timestamp":
      return isInstant(type) ? "TIMESTAMP WITH TIME ZONE" : "TIMESTAMP";
    case "duration":
      return "INTERVAL";
    case "list":
      return `${sqlTypeName(type.item.type)}[]`;
    case "map":
      return `MAP(${memberTypes(type.entries.type).map(sqlTypeName).join(", ")})`;
    case "struct":
    case "union":
      return `${type.kind.toUpperCase()}(${
        type.fields.map(({ name, type }) => `${name} ${sqlTypeName(type)}`).join(", ")
      })`;
    default:
      return type.kind.toUpperCase();
  }
}
