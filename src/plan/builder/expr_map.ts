import { type Column, columnExpr, type ColumnId, type Expr } from "../expr.ts";
import { exprKey } from "../expr_properties.ts";
import { mapOperands, rewriteExpr, someExpr, update } from "../walk_expr.ts";

/** A map whose keys are equal when they have the same value, whatever their lambdas call their parameters. */
export class ExprMap<Item> {
  readonly #items: Map<string, Item> = new Map();
  /** Most lookups miss, and the kind tells so without the cost of a key. */
  readonly #kinds: Set<Expr["kind"]> = new Set();
  readonly #keyOf: (expr: Expr) => string;

  /** With `formKey`, keys are equal when they are written alike. */
  constructor(keyOf: (expr: Expr) => string = keyWithLambdas) {
    this.#keyOf = keyOf;
  }

  get(expr: Expr): Item | undefined {
    return this.#kinds.has(expr.kind) ? this.#items.get(this.#keyOf(expr)) : undefined;
  }

  /** The item that `expr` has already, or else the one that `make` gives. */
  intern(expr: Expr, make: () => Item): Item {
    const key = this.#keyOf(expr);
    if (!this.#items.has(key)) this.#items.set(key, make());
    this.#kinds.add(expr.kind);
    return this.#items.get(key)!;
  }
}

/** Replaces the largest parts of `expr` that `replacement` has an answer for. */
export function replaceParts(expr: Expr, replacement: (part: Expr) => Expr | undefined): Expr {
  return replacement(expr) ?? mapOperands(expr, (operand) => replaceParts(operand, replacement));
}

/** The same for two volatile calls that are written alike. SQL matches a key of `GROUP BY` or `ORDER BY` in this way. */
export function formKey(expr: Expr): string {
  const unnumbered = (part: Expr): Expr => part.kind === "call" ? update(part, { occurrence: undefined }) : part;
  return keyWithLambdas(rewriteExpr(expr, unnumbered));
}

function keyWithLambdas(expr: Expr): string {
  if (expr.kind === "column" || !someExpr(expr, (part) => part.kind === "lambda")) return exprKey(expr);
  const numbered = new Map<ColumnId, Column>();
  const renumber = (part: Expr): Expr => {
    if (part.kind === "column") return columnExpr(numbered.get(part.column.id) ?? part.column);
    if (part.kind !== "lambda") return mapOperands(part, renumber);
    for (const parameter of part.parameters) numbered.set(parameter.id, { ...parameter, id: -1 - numbered.size });
    return { ...part, parameters: part.parameters.map(({ id }) => numbered.get(id)!), body: renumber(part.body) };
  };
  return exprKey(renumber(expr));
}
