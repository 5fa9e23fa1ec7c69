// Expressions: the library's tree as a row of operands and operators, and what each stand-in among them means.
import type { Span } from "../common/errors.ts";
import type { Expression } from "../sql/ast.ts";
import { callNode, stringNode } from "../sql/nodes.ts";
import { Bool, Null } from "../types/data_type.ts";
import { checkedDecimalType } from "../types/decimal.ts";
import { exact } from "../types/value.ts";
import { translateCall, translateCast } from "./call.ts";
import { malformed, unsupported } from "./errors.ts";
import type { Tree } from "./grammar.ts";
import type { Atom } from "./mask.ts";
import { apply, asCondition, asValue, intervalOf } from "./meaning.ts";
import { assemble, type Item } from "./operators.ts";
import { isQuery, type Token } from "./token.ts";
import { identifier, namesIn, type Translator } from "./translator.ts";

/** A decimal has no more digits. */
const MAX_DIGITS = 76;

const QUANTIFIERS: ReadonlyMap<string, "any" | "all"> = new Map([["any", "any"], ["some", "any"], ["all", "all"]]);

export function translateExpression(translator: Translator, tree: Tree, span: Span, skipped: number = 0): Expression {
  const items: Item[] = [];
  flatten(translator, tree, span, items);
  return assemble(items.slice(skipped), translator.flavor, span);
}

function flatten(translator: Translator, tree: Tree, span: Span, items: Item[]): void {
  const known = (...fields: string[]): Tree => translator.fields(tree, span, "type", ...fields);
  const add = (part: Tree): void => flatten(translator, part, span, items);
  switch (tree.type) {
    case "binary_expr": {
      const { left, operator, right } = known("left", "operator", "right");
      add(left);
      // An operator that the grammars lack has taken the place of the first OR around it, and this is the second.
      if (operator === "OR" && typeof items.at(-1) === "string") return add(right);
      items.push(...operator.toUpperCase().split(" "));
      if (right.type !== "expr_list") return add(right);
      const [first, second] = translator.fields(right, span, "type", "value").value;
      if (operator.endsWith("IN")) return void items.push(translateInList(translator, first, span));
      add(first);
      items.push("AND");
      return add(second);
    }
    case "unary_expr":
      items.push(known("operator", "expr").operator.toUpperCase());
      return add(tree.expr);
    case "null":
      return void items.push({ kind: "literal", type: Null, value: null });
    case "bool":
      return void items.push({ kind: "literal", type: Bool, value: known("value").value });
    case "case":
      return void items.push(translateCase(translator, known("expr", "args"), span));
    case "number":
    case "column_ref": {
      if (known("column", "value").column === "*") return void items.push({ kind: "wildcard", span });
      const atom = translator.atom(tree) ?? malformed("Expected an expression", span);
      if (atom.kind === "operator") items[items.length - 1] = atom.key;
      else items.push(translateAtom(translator, atom));
      return;
    }
    default:
      unsupported(`An expression of the kind "${tree.type}"`, span);
  }
}

function translateInList(translator: Translator, tree: Tree, span: Span): Expression {
  const atom = translator.atom(tree);
  if (atom?.kind !== "token" || atom.token.key !== "(") malformed("Expected a list after IN", atom?.span ?? span);
  const { inner } = atom.token;
  if (isQuery(inner)) return { kind: "subquery", query: translator.query(inner), span: atom.span };
  return { kind: "tuple", items: translator.list(inner, atom.span), span: atom.span };
}

function translateAtom(translator: Translator, atom: Atom): Item {
  const { span } = atom;
  switch (atom.kind) {
    case "token":
      return translateToken(translator, atom.token, span);
    case "name":
      return { kind: "name", parts: atom.parts.map(identifier), span };
    case "wildcard": {
      const qualifier = atom.parts.length > 0 ? { parts: atom.parts.map(identifier), span } : undefined;
      const exclude = atom.except && namesIn(atom.except).map((name) => ({ parts: [name] }));
      return { kind: "wildcard", qualifier, exclude, span };
    }
    case "call": {
      const quantifier = QUANTIFIERS.get(atom.name);
      if (!quantifier || !isQuery(atom.args.inner)) return translateCall(translator, atom, span);
      return { kind: "quantifier", quantifier, right: translateToken(translator, atom.args, span) };
    }
    case "typedText":
      return translateCast(translator, stringNode(atom.text.text, span), { name: atom.type, args: [] }, span);
    case "interval": {
      const unit = atom.unit.toLowerCase();
      const amount = translator.one(atom.amount, span);
      // A literal amount makes a literal interval, by which a meaning can tell hours from days.
      const isPlain = amount.kind === "number" && /^-?\d+$/.test(amount.text) && /^(?!quarter)[a-z]+$/.test(unit);
      if (isPlain) return { kind: "interval", value: amount, unit, span };
      return apply(() => intervalOf(unit, "CAST(round(CAST($1 AS DOUBLE)) AS BIGINT)"), [amount], span);
    }
    default:
      return malformed("Expected an expression", span);
  }
}

function translateToken(translator: Translator, token: Token, span: Span): Expression {
  const { text, inner } = token;
  switch (token.kind) {
    case "number":
      return translateNumber(translator, text, span);
    case "hex":
      return { kind: "hex", text, span };
    case "parameter":
      return { kind: "parameter", name: text, span };
    case "string":
      return stringNode(text, span);
  }
  if (token.key === "[") return callNode("make_array", translator.list(inner, span), span);
  if (token.key === "CASE") {
    if (inner.length === 0) malformed("Expected WHEN after CASE", span);
    const { columns } = translator.fields(translator.parse(inner, "SELECT CASE", "END"), span, "type", "columns");
    return translator.unnamed(columns, span)[0];
  }
  if (isQuery(inner)) return { kind: "subquery", query: translator.query(inner), span };
  const items = translator.list(inner, span);
  return items.length === 1 ? items[0] : { kind: "tuple", items, span };
}

function translateNumber({ flavor }: Translator, text: string, span: Span): Expression {
  const [whole, fraction] = text.split(".");
  const digits = (whole + (fraction ?? "")).replace(/^0+(?=\d)/, "");
  const fitsInteger = fraction === undefined && digits.length <= 20 && !/e/i.test(text) && BigInt(digits) < 2n ** 64n;
  if (!flavor.hasExactFractions || fitsInteger || /e/i.test(text)) return { kind: "number", text, span };
  const scale = fraction?.length ?? 0;
  const precision = Math.max(digits.length, scale);
  if (precision > MAX_DIGITS) unsupported(`A number of more than ${MAX_DIGITS} digits`, span);
  return { kind: "literal", type: checkedDecimalType(precision, scale), value: exact(BigInt(digits)), span };
}

function translateCase(translator: Translator, { expr, args }: Tree, span: Span): Expression {
  const { flavor } = translator;
  const value = (tree: Tree): Expression => asValue(flavor, translator.expression(tree, span));
  const parts = (args as Tree[]).map((part) => translator.fields(part, span, "type", "cond", "result"));
  const branches = parts.filter(({ type }) => type === "when").map(({ cond, result }) => ({
    when: expr ? value(cond) : asCondition(flavor, translator.expression(cond, span)),
    then: value(result),
  }));
  const otherwise = parts.find(({ type }) => type === "else");
  return {
    kind: "case",
    operand: expr ? value(expr) : undefined,
    branches,
    otherwise: otherwise && value(otherwise.result),
    span,
  };
}
