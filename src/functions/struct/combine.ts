// Structs made of other structs' members, which are not copied.
import { QuernError } from "../../common/errors.ts";
import { type DataType, type Field, field, listType, structType, type TypeOf, Utf8 } from "../../types/data_type.ts";
import { flatten, withNulls } from "../../vector/take.ts";
import { type StructVector, structVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, ScalarFunction, Signature } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { namedFields } from "./construct.ts";

const STRUCT: TypeClass = { label: "Struct", coerce: (type) => type.kind === "struct" ? type : undefined };

function fieldsOf(struct: DataType): readonly Field[] {
  return (struct as TypeOf<"struct">).fields;
}

/** A NULL struct counts as one of NULLs, so no member stays NOT NULL. */
function structOf(fields: readonly Field[]): DataType {
  const twice = fields.find(({ name }, i) => fields.findIndex((other) => other.name === name) < i);
  if (twice) throw new QuernError("plan", `The struct would have the member "${twice.name}" twice`);
  return structType(fields.map(({ name, type }) => field(name, type)));
}

function membersOf(struct: Vector): Vector[] {
  const { members, nulls } = flatten(struct) as StructVector;
  return members.map((member) => withNulls(member, nulls));
}

/** A struct, then names and values in turn. `combine` gives the result's fields from the old ones and the new. */
function withMembers(combine: (old: readonly Field[], given: readonly Field[]) => Field[]): Signature {
  return {
    takesAnyName: true,
    forms: ["struct: Struct, name: String, expression: Any, ..."],
    resolve(args) {
      const given = args[0]?.type.kind === "struct" && namedFields(args.slice(1));
      if (!given) return undefined;
      const returns = structOf(combine(fieldsOf(args[0].type), fieldsOf(structOf(given))));
      return { args: args.map(({ type }) => type), returns, nullable: false };
    },
  };
}

/** A name that matches no old one exactly means one that differs only in case. */
function updated(old: readonly Field[], given: readonly Field[]): Field[] {
  const fields = [...old];
  for (const member of given) {
    const exact = old.findIndex(({ name }) => name === member.name);
    const position = exact >= 0 ? exact : old.findIndex(({ name }) => name.toLowerCase() === member.name.toLowerCase());
    fields[position < 0 ? fields.length : position] = member;
  }
  return fields;
}

function setMembers(args: readonly Vector[], site: readonly Argument[], type: DataType): Vector {
  const old = membersOf(args[0]);
  const members = fieldsOf(type).map(({ name }, i) => {
    const position = site.findIndex(({ constant }, at) => at % 2 === 1 && constant === name);
    return position < 0 ? old[i] : args[position + 1];
  });
  return structVector(type, args[0].length, members);
}

export const COMBINING_FUNCTIONS: readonly ScalarFunction[] = [
  defineScalar({
    name: "struct_concat",
    signature: { args: { struct: STRUCT }, variadic: true, returns: (types) => structOf(types.flatMap(fieldsOf)) },
    strict: false,
    doc: "A struct with the members of all the structs. Those of a NULL one are NULL.",
    examples: [{ sql: "struct_concat({a: 1}, {b: 2})", result: "{a: 1, b: 2}" }],
    kernel: ({ returns }) => (args, length) => structVector(returns, length, args.flatMap(membersOf)),
  }),
  defineScalar({
    name: "struct_insert",
    signature: withMembers((old, given) => [...old, ...given]),
    strict: false,
    doc: "The struct with more members, whose names must be new.",
    examples: [{ sql: "struct_insert({a: 1}, b := 2)", result: "{a: 1, b: 2}" }],
    kernel: (site) => (args) => setMembers(args, site.args, site.returns),
  }),
  defineScalar({
    name: "struct_keys",
    signature: { args: { struct: STRUCT }, returns: listType(Utf8) },
    doc: "The names of a struct's members.",
    examples: [{ sql: "struct_keys({a: 1, b: 2})", result: "[a, b]" }],
    prepare: ({ args }) => () => fieldsOf(args[0].type).map(({ name }) => name),
  }),
  defineScalar({
    name: "struct_update",
    signature: withMembers(updated),
    strict: false,
    doc: "The struct with members replaced, or added where it lacks them.",
    examples: [{ sql: "struct_update({a: 1, b: 2}, a := 'x', c := 3)", result: "{a: x, b: 2, c: 3}" }],
    kernel: (site) => (args) => setMembers(args, site.args, site.returns),
  }),
];
