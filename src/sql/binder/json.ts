// What is special about JSON in SQL: casts to and from it, and structures that name types.
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import type { ScalarFunction } from "../../functions/function.ts";
import { STRUCTURE_SIGNATURE } from "../../functions/json/signatures.ts";
import { buildCall, buildRepeating } from "../../plan/builder/call.ts";
import { buildWrittenCast } from "../../plan/builder/cast.ts";
import type { BuildContext } from "../../plan/builder/context.ts";
import { buildCase } from "../../plan/builder/operators.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import { exprName, writtenAs } from "../../plan/print_expr.ts";
import { type DataType, field, isJson, listType, Null, structType, valueType } from "../../types/data_type.ts";
import { parseDataType } from "../parser/mod.ts";
import { bindDataType } from "./data_type.ts";

/** A cast that the user wrote, which parses or prints JSON where one side is that. */
export function buildCastWithJson(context: BuildContext, operand: Expr, type: DataType, lenient: boolean): Expr {
  const named = (call: Expr): Expr => writtenAs(call, () => exprName(operand));
  const from = valueType(operand.type);
  if (isJson(from) && type.kind !== "string") {
    return named(
      buildCall(context, lenient ? "json_transform" : "json_transform_strict", [operand, literal(null, type)]),
    );
  }
  if (!isJson(type) || from.kind === "null") return buildWrittenCast(operand, type, { lenient });
  if (from.kind !== "string") return named(buildCall(context, "to_json", [operand]));
  const checked = (text: Expr): Expr => buildCall(context, "json_transform_strict", [text, literal(null, type)]);
  if (!lenient) return named(checked(operand));
  const ifValid = (text: Expr): Expr =>
    buildCase(
      [{ when: buildCall(context, "json_valid", [text]), then: checked(text) }],
      undefined,
    );
  return named(buildRepeating(context, operand, ifValid));
}

export function takesStructure({ signature }: ScalarFunction): boolean {
  return signature === STRUCTURE_SIGNATURE;
}

/** The arguments of `json_transform`, with a NULL of the type that it describes in place of a structure's text. */
export function withStructureBound(args: readonly Expr[], settings: Settings): readonly Expr[] {
  const [json, structure] = args;
  if (args.length !== 2 || (structure.kind === "literal" ? structure.value === null : structure.kind === "cast")) {
    return args;
  }
  if (structure.kind !== "literal" || typeof structure.value !== "string") throw badStructure("a string literal");
  return [json, literal(null, typeOfStructure(parseStructure(structure.value), settings))];
}

function parseStructure(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw badStructure("JSON");
  }
}

function typeOfStructure(structure: unknown, settings: Settings): DataType {
  if (structure === "NULL") return Null;
  if (typeof structure === "string") return bindDataType(parseDataType(structure), settings);
  if (Array.isArray(structure) && structure.length === 1) return listType(typeOfStructure(structure[0], settings));
  if (typeof structure !== "object" || structure === null || Array.isArray(structure)) {
    throw badStructure("made of objects, arrays of one item and the names of types");
  }
  return structType(Object.entries(structure).map(([name, member]) => field(name, typeOfStructure(member, settings))));
}

function badStructure(expected: string): QuernError {
  return new QuernError("plan", `The structure must be ${expected}`, {
    hint: `For example: '{"id": "INT", "tags": ["TEXT"]}'`,
  });
}
