// Collations. Whatever compares, sorts or groups text that has one is built on keys made of that text, so later stages
// know nothing of them. A column holds its collation in its metadata, which follows it into views and tables.
import { QuernError } from "../../common/errors.ts";
import { Utf8, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type { Collation, Expr } from "../expr.ts";
import { isNullable, metadataOf } from "../expr_properties.ts";
import { exprName, writtenAs } from "../print_expr.ts";
import { operandsOf } from "../walk_expr.ts";

const METADATA_KEY = "quern:collation";

/** The functions that make a key of text, in the order that they are applied. */
const FOLDINGS: Readonly<Record<Collation, readonly string[]>> = {
  binary: [],
  nocase: ["lower"],
  noaccent: ["strip_accents"],
  "nocase.noaccent": ["lower", "strip_accents"],
};

const BY_CODE_POINT: ReadonlySet<string> = new Set(["c", "posix", "ucs_basic", "default"]);

/** `operand COLLATE name` */
export function buildCollate(operand: Expr, name: string): Expr {
  if (!isText(operand) && operand.type.kind !== "null") {
    throw new QuernError("plan", `COLLATE needs text, but got ${typeName(operand.type)}`);
  }
  return writtenAs({ ...operand, collation: collationNamed(name) }, () => `${exprName(operand)} COLLATE ${name}`);
}

function collationNamed(name: string): Collation {
  const sorted = name.toLowerCase().split(".").sort().reverse().join(".");
  if (isCollation(sorted)) return sorted;
  if (BY_CODE_POINT.has(sorted)) return "binary";
  const hint = 'There are NOCASE, NOACCENT, NOCASE.NOACCENT, and "C", which compares code points.';
  throw new QuernError("not_implemented", `The collation ${name} is not supported`, { hint });
}

function isCollation(name: string): name is Collation {
  return Object.hasOwn(FOLDINGS, name);
}

/** How the expressions, taken together, are compared. */
export function collationOf(exprs: readonly Expr[]): Collation {
  const name = collationAmong(exprs, writtenCollation) ?? collationAmong(exprs, columnCollation);
  return name !== undefined && isCollation(name) ? name : "binary";
}

/** Whether they are compared in any way but by code point. */
export function hasCollation(exprs: readonly Expr[]): boolean {
  return collationOf(exprs) !== "binary";
}

/** Text takes the collation of the text that it is made from. One that is written comes before a column's. */
function collationAmong(exprs: readonly Expr[], own: (expr: Expr) => string | undefined): string | undefined {
  for (const expr of exprs) {
    const found = isText(expr) ? own(expr) ?? collationAmong(operandsOf(expr), own) : undefined;
    if (found) return found;
  }
  return undefined;
}

function writtenCollation(expr: Expr): string | undefined {
  return expr.collation;
}

function columnCollation(expr: Expr): string | undefined {
  const column = expr.kind === "column" ? expr.column : expr.kind === "subquery" ? expr.plan.schema[0] : undefined;
  return column?.metadata?.get(METADATA_KEY);
}

/** What to compare in place of operands that are compared with each other. */
export function collated(operands: readonly Expr[]): readonly Expr[] {
  const collation = collationOf(operands);
  return collation === "binary" ? operands : operands.map((operand) => keyOf(operand, collation));
}

/** What to sort or group by in place of the expression. */
export function collationKey(expr: Expr): Expr {
  return collated([expr])[0];
}

function keyOf(text: Expr, collation: Collation): Expr {
  if (text.kind === "parameter" && text.type.kind === "null") return keyOf({ ...text, type: Utf8 }, collation);
  if (!isText(text)) return text;
  const type = valueType(text.type);
  const operand: Expr = type === text.type ? text : { kind: "cast", type, operand: text, lenient: false };
  const nullable = isNullable(text);
  const key = FOLDINGS[collation].reduce(
    (arg, name): Expr => ({ kind: "call", name, type, args: [arg], nullable }),
    operand,
  );
  return writtenAs({ ...key, collation: "binary" }, () => exprName(text));
}

/** The metadata of a column that holds the expression's values. */
export function collatedMetadata(expr: Expr): ReadonlyMap<string, string> | undefined {
  const metadata = metadataOf(expr);
  const collation = collationOf([expr]);
  if (collation !== "binary") return new Map(metadata).set(METADATA_KEY, collation);
  return metadata?.has(METADATA_KEY) ? new Map([...metadata].filter(([key]) => key !== METADATA_KEY)) : metadata;
}

function isText({ type }: Expr): boolean {
  return valueType(type).kind === "string";
}
