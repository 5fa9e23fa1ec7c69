// Reading the members of structs and unions.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import {
  type DataType,
  type Field,
  Int8,
  memberTypes,
  Null,
  type TypeOf,
  Utf8,
  valueType,
} from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type { Value } from "../../types/value.ts";
import { flatten, take, withNulls } from "../../vector/take.ts";
import type { StructVector, Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, ScalarFunction } from "../function.ts";
import { coerceKey, valuesAtKeys } from "../map/access.ts";
import type { TypeClass } from "../signature.ts";
import { STRING } from "../type_classes.ts";

/** One step of a path into nested structs and maps. */
interface Step {
  readonly keyType: DataType;
  readonly result: Pick<Field, "type" | "metadata">;
  read(container: Vector, key: Vector): Vector;
}

export const getField: ScalarFunction = defineScalar({
  name: "get_field",
  aliases: ["struct_extract", "map_extract_value"],
  signature: {
    forms: ["expression: Struct | Map, field_name: Any, ..."],
    resolve(args, settings) {
      if (args.length < 2) return undefined;
      const steps = stepsOf(args, settings);
      const { type, metadata } = steps[steps.length - 1].result;
      return { args: [args[0].type, ...steps.map((step) => step.keyType)], returns: type, nullable: true, metadata };
    },
  },
  doc: "A struct's field or a map's value, through as many levels as there are names. `s.a` and `s['a']` are the same.",
  examples: [{ sql: "get_field({a: {b: 7}}, 'a', 'b')", result: "7" }],
  kernel({ args, settings }) {
    const steps = stepsOf(args, settings);
    return ([root, ...keys]) => steps.reduce((container, step, i) => step.read(container, keys[i]), root);
  },
});

function stepsOf([root, ...keys]: readonly Argument[], settings: Settings): Step[] {
  let { type } = root;
  return keys.map((key) => {
    const step = stepInto(type, key, settings);
    type = step.result.type;
    return step;
  });
}

function stepInto(container: DataType, key: Argument, settings: Settings): Step {
  const type = valueType(container);
  if (type.kind === "null") return { keyType: key.type, result: { type: Null }, read: (nulls) => nulls };
  if (type.kind === "map") {
    if (key.type.kind === "null") throw new QuernError("plan", "The key of a map cannot be NULL");
    const result = { type: memberTypes(type.entries.type)[1] };
    return { keyType: coerceKey(type, key), result, read: valuesAtKeys };
  }
  if (type.kind !== "struct") {
    throw new QuernError("plan", `Cannot read a field of ${typeName(type)}: only structs and maps have fields`);
  }
  const position = findMember(type, key, settings);
  const member = type.fields[position];
  const result = container.kind === "dictionary" ? { type: { ...container, value: valueType(member.type) } } : member;
  return { keyType: key.type, result, read: (structs) => memberOf(structs, position) };
}

function findMember(type: TypeOf<"struct" | "union">, { constant: name }: Argument, settings: Settings): number {
  if (typeof name !== "string") {
    throw new QuernError("plan", `The name of a ${type.kind}'s field must be a constant string`);
  }
  const names = type.fields.map((member) => member.name);
  if (names.includes(name)) return names.indexOf(name);
  const alike = names.filter((other) => other.toLowerCase() === name);
  if (alike.length === 1 && settings["sql_parser.case_insensitive_fallback"]) return names.indexOf(alike[0]);
  throw new QuernError("plan", `Cannot find field "${name}" in ${typeName(type)}`, {
    suggestion: closestName(name, names),
  });
}

function memberOf(structs: Vector, position: number): Vector {
  if (structs.kind === "dictionary") return take(memberOf(structs.entries, position), structs.codes);
  const { members, nulls } = flatten(structs) as StructVector;
  return withNulls(members[position], nulls);
}

const UNION: TypeClass = { label: "Union", coerce: (type) => type.kind === "union" ? type : undefined };

export const unionExtract: ScalarFunction = defineScalar({
  name: "union_extract",
  signature: {
    args: { union: UNION, field_name: STRING },
    returns([type], args, settings) {
      const union = type as TypeOf<"union">;
      return union.fields[findMember(union, args[1], settings)].type;
    },
  },
  doc: "A union's value where `field_name` is the chosen member, and NULL elsewhere.",
  examples: [{ sql: `union_extract(arrow_cast(NULL, 'Union(Dense, 0: ("n": Int32))'), 'n')`, result: null }],
  prepare({ args, settings }) {
    const position = findMember(valueType(args[0].type) as TypeOf<"union">, args[1], settings);
    return (union: readonly Value[]) => union[0] === position ? union[position + 1] : null;
  },
});

export const unionTag: ScalarFunction = defineScalar({
  name: "union_tag",
  signature: { args: { union_expression: UNION }, returns: { kind: "dictionary", key: Int8, value: Utf8 } },
  doc: "The name of a union's chosen member.",
  examples: [{ sql: `union_tag(arrow_cast(NULL, 'Union(Dense, 0: ("n": Int32))'))`, result: null }],
  prepare({ args }) {
    const { fields } = valueType(args[0].type) as TypeOf<"union">;
    return ([chosen]: readonly Value[]) => fields[chosen as number].name;
  },
});
