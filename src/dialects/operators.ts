// node-sql-parser reads `a OR b AND c` as `(a OR b) AND c`, and ranks other operators as no dialect does. So only the
// order of its operands and operators is kept, and they are put together again by the dialect's own precedence.
import type { Span } from "../common/errors.ts";
import type { BinaryOperator, ComparisonOperator, Expression } from "../sql/ast.ts";
import { malformed, unsupported } from "./errors.ts";
import type { Flavor } from "./flavor.ts";
import { MAX_DEPTH } from "./lexer.ts";
import { apply, asCondition, asValue } from "./meaning.ts";
import { spanOf } from "./token.ts";

/** `ANY (query)` or `ALL (query)`. */
export interface Quantified {
  readonly kind: "quantifier";
  readonly quantifier: "any" | "all";
  readonly right: Expression;
}

/** An operand, or one word or symbol of an operator. */
export type Item = Expression | Quantified | string;

const COMPARISONS: readonly string[] = ["=", "<>", "<", "<=", ">", ">="];
const NEGATABLE: readonly string[] = ["IN", "BETWEEN", "LIKE", "REGEXP", "RLIKE"];

export function assemble(items: readonly Item[], flavor: Flavor, span: Span): Expression {
  return new Assembler(items, flavor, span).whole();
}

class Assembler {
  readonly #items: readonly Item[];
  readonly #flavor: Flavor;
  readonly #span: Span;
  #at: number = 0;
  #depth: number = 0;

  constructor(items: readonly Item[], flavor: Flavor, span: Span) {
    this.#items = items;
    this.#flavor = flavor;
    this.#span = span;
  }

  whole(): Expression {
    const result = this.#above(-1);
    const rest = this.#items[this.#at];
    return rest === undefined ? result : unsupported(`The operator ${rest} in this place`, this.#span);
  }

  #accept(word: string): boolean {
    const isThere = this.#items[this.#at] === word;
    if (isThere) this.#at++;
    return isThere;
  }

  /** -1 for what is no operator of the dialect. */
  #levelOf(operator: Item): number {
    return this.#flavor.precedence.findIndex((level) => level.includes(operator as string));
  }

  #spanOf(...nodes: Expression[]): Span {
    const spans = nodes.flatMap(({ span }) => span ?? []);
    return spans.length > 0 ? spanOf(spans) : this.#span;
  }

  /** The operand, with all the operators after it that bind more tightly than `level`. */
  #above(level: number): Expression {
    if (++this.#depth > MAX_DEPTH) malformed(`Operators nest more than ${MAX_DEPTH} deep`, this.#span);
    let left = this.#prefixed();
    for (;;) {
      const negated = this.#items[this.#at] === "NOT" && NEGATABLE.includes(this.#items[this.#at + 1] as string);
      const operator = this.#items[this.#at + Number(negated)] as string;
      const own = this.#levelOf(operator);
      if (own <= level) break;
      this.#at += 1 + Number(negated);
      const result = this.#infix(left, operator, own);
      left = negated ? { kind: "unary", operator: "not", operand: result, span: result.span } : result;
    }
    this.#depth--;
    return left;
  }

  #prefixed(): Expression {
    const item = this.#items[this.#at++] ?? malformed("Expected an expression", this.#span);
    if (typeof item !== "string") {
      return item.kind === "quantifier" ? malformed("ANY and ALL must follow a comparison", this.#span) : item;
    }
    const level = this.#levelOf(`prefix ${item}`);
    if (level < 0) unsupported(`The operator ${item}`, this.#span);
    const operand = this.#above(level);
    const span = this.#spanOf(operand);
    if (item === "NOT" || item === "!") {
      return { kind: "unary", operator: "not", operand: asCondition(this.#flavor, operand), span };
    }
    if (item === "-" && operand.kind === "number" && !operand.text.startsWith("-")) {
      return { ...operand, text: `-${operand.text}` };
    }
    const meaning = this.#flavor.operators.get(`prefix ${item}`);
    const value = asValue(this.#flavor, operand);
    return meaning ? apply(meaning, [value], span) : { kind: "unary", operator: item as "-", operand: value, span };
  }

  #infix(left: Expression, operator: string, level: number): Expression {
    const flavor = this.#flavor;
    const meaning = flavor.operators.get(operator);
    if (operator === "IS") return this.#is(left, level);
    if (operator === "IN") return this.#in(left);
    const next = this.#items[this.#at];
    if (typeof next === "object" && next.kind === "quantifier" && COMPARISONS.includes(operator)) {
      this.#at++;
      const comparison = operator as ComparisonOperator;
      return { ...next, kind: "quantified", operator: comparison, left, span: this.#spanOf(left, next.right) };
    }
    // Nothing but AND can end the lower bound, so it may hold operators that are as loose as BETWEEN itself.
    const right = this.#above(operator === "BETWEEN" ? this.#levelOf("prefix NOT") : level);
    const span = this.#spanOf(left, right);
    if (operator === "BETWEEN") {
      if (!this.#accept("AND")) malformed("Expected AND after BETWEEN", span);
      const [operand, low, high] = [left, right, this.#above(level)].map((node) => asValue(flavor, node));
      return { kind: "between", operand, low, high, negated: false, span };
    }
    if (level < this.#levelOf("prefix NOT")) return this.#logical(left, operator, right, span);
    const escape = operator === "LIKE" && this.#accept("ESCAPE") ? [this.#above(level)] : [];
    const operands = [left, right, ...escape].map((node) => asValue(flavor, node));
    if (meaning) return apply(meaning, operands, span);
    return {
      kind: "binary",
      operator: operator.toLowerCase() as BinaryOperator,
      left: operands[0],
      right: operands[1],
      span,
    };
  }

  #logical(left: Expression, operator: string, right: Expression, span: Span): Expression {
    const [first, second] = [left, right].map((node) => asCondition(this.#flavor, node));
    if (operator === "XOR") return { kind: "binary", operator: "<>", left: first, right: second, span };
    const kind = operator === "AND" || operator === "&&" ? "and" : "or";
    return { kind, operands: first.kind === kind ? [...first.operands, second] : [first, second], span };
  }

  #is(operand: Expression, level: number): Expression {
    const negated = this.#accept("NOT");
    // Only in SQLite is IS an operator between any two values.
    const meaning = this.#flavor.operators.get("IS");
    const right = meaning ? this.#above(level) : this.#prefixed();
    const span = this.#spanOf(operand, right);
    if (right.kind === "literal" && right.value === null) return { kind: "is", test: "null", operand, negated, span };
    if (right.kind === "literal" && typeof right.value === "boolean") {
      const test = right.value ? "true" : "false";
      return { kind: "is", test, operand: asCondition(this.#flavor, operand), negated, span };
    }
    if (!meaning) malformed("Expected NULL, TRUE or FALSE after IS", span);
    const same = apply(meaning, [operand, right].map((node) => asValue(this.#flavor, node)), span);
    return negated ? { kind: "unary", operator: "not", operand: same, span } : same;
  }

  #in(left: Expression): Expression {
    const right = this.#prefixed();
    const operand = left.kind === "tuple" ? left : asValue(this.#flavor, left);
    const common = { operand, negated: false, span: this.#spanOf(left, right) };
    if (right.kind === "subquery") return { ...common, kind: "inQuery", query: right.query };
    if (right.kind === "tuple") {
      return { ...common, kind: "inList", list: right.items.map((item) => asValue(this.#flavor, item)) };
    }
    const isList = right.kind === "call" && right.name.text === "unnest";
    return isList
      ? apply("$1 IN (SELECT unnest($2))", [operand, right.args[0]], common.span)
      : malformed("Expected a list or a query after IN", common.span);
  }
}
