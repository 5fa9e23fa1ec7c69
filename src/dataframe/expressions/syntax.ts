// The pieces of SQL's syntax tree that expressions are made of.
import { QuernError } from "../../common/errors.ts";
import { guarded } from "../../common/public_error.ts";
import type * as ast from "../../sql/ast.ts";
import { parseDataType } from "../../sql/parser/mod.ts";
import { describeKind } from "../../values/from_js.ts";
import { literalOf } from "../../values/literal_of.ts";
import type { TypeSpec } from "../../values/type_spec.ts";
import { fromArrowType } from "../../vector/arrow/types.ts";

/** A name that is taken exactly as it is. */
export function identifier(text: string): ast.Identifier {
  if (typeof text === "string") return { text, quoted: true };
  throw new QuernError("config", `A name must be a string, not ${describeKind(text)}`);
}

export function nameNode(...parts: readonly string[]): ast.NameNode {
  return { kind: "name", parts: parts.map(identifier) };
}

export function literalNode(given: unknown): ast.LiteralNode {
  if (given === undefined) {
    throw new QuernError("plan", "undefined is not a SQL value", { hint: "Pass null for NULL." });
  }
  const { value, type } = guarded(() => literalOf(given));
  return { kind: "literal", value, type };
}

export function typeNode(spec: TypeSpec): ast.TypeNode {
  if (typeof spec === "string") return guarded(() => parseDataType(spec), spec);
  if (typeof spec?.typeId === "number") return { kind: "resolved", type: fromArrowType(spec) };
  throw new QuernError("config", 'A type must be a SQL name, such as "DOUBLE", or an apache-arrow type');
}

/** One item, or a list of them, as a list. */
export function listOf<Item>(given: Item | readonly Item[] | undefined): readonly Item[] {
  if (given === undefined) return [];
  return Array.isArray(given) ? given : [given as Item];
}
