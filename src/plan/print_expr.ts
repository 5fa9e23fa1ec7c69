// Expressions as text: the names that DataFusion gives to results, and the fuller form that plans show.
import { displayValue } from "../types/display.ts";
import { typeName } from "../types/type_name.ts";
import type { AggregateExpr, Column, Expr, FrameBound, LiteralExpr, SortKey, TableName, WindowExpr } from "./expr.ts";

const INFIX_OPERATORS: ReadonlySet<string> = new Set([
  ...["+", "-", "*", "/", "%", "=", "<>", "<", "<=", ">", ">=", "&", "|", "^", "<<", ">>", "||", "~", "~*"],
  ...["like", "ilike", "similar to", "is distinct from", "is not distinct from"],
]);

const SPELLINGS: ReadonlyMap<string, string> = new Map([["<>", "!="], ["^", "BIT_XOR"]]);

const writtenNames = new WeakMap<Expr, () => string>();

/** The same expression, named after what the user wrote rather than what that was lowered to. */
export function writtenAs(expr: Expr, name: () => string): Expr {
  const named = { ...expr };
  writtenNames.set(named, name);
  return named;
}

/** Whether the expression is a column that goes by its own name. */
export function isPlainColumn(expr: Expr): boolean {
  if (expr.kind !== "column") return false;
  return !writtenNames.has(expr) || exprName(expr) === printColumn(expr.column);
}

/** The name of a result column that has no alias. Casts do not show in it. */
export function exprName(expr: Expr): string {
  const written = writtenNames.get(expr);
  if (written) return written();
  return expr.kind === "cast" ? exprName(expr.operand) : render(expr, exprName, exprName, ",");
}

/** The expression in full, without column ids. */
export function printExpr(expr: Expr): string {
  return render(expr, printExpr, printOperand, ", ");
}

export function printTableName({ catalog, schema, table }: TableName): string {
  const local = schema === undefined ? table : `${schema}.${table}`;
  return catalog === undefined ? local : `${catalog}.${local}`;
}

/** The column's name after that of its relation. */
export function printColumn({ relation, name }: Pick<Column, "relation" | "name">): string {
  return relation ? `${printTableName(relation)}.${name}` : name;
}

export function printSortKey({ expr, descending, nullsFirst }: SortKey, print: Print = printExpr): string {
  return `${print(expr)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

/** A binary operator as names and plans spell it. */
export function printOperator(name: string): string {
  return SPELLINGS.get(name) ?? name.toUpperCase();
}

type Print = (expr: Expr) => string;

function printOperand(expr: Expr): string {
  const isCompound = expr.kind === "and" || expr.kind === "or" ||
    (expr.kind === "call" && (INFIX_OPERATORS.has(expr.name) || expr.name === "not"));
  return isCompound ? `(${printExpr(expr)})` : printExpr(expr);
}

function render(expr: Expr, print: Print, operand: Print, comma: string): string {
  const list = (exprs: readonly Expr[], separator: string = comma): string => exprs.map(print).join(separator);
  switch (expr.kind) {
    case "column":
      return printColumn(expr.column);
    case "literal":
      return printLiteral(expr);
    case "parameter":
      return `$${expr.name}`;
    case "call":
      return renderOperator(expr.name, expr.args, operand) ?? `${expr.name}(${list(expr.args)})`;
    case "cast":
      return `${expr.lenient ? "TRY_CAST" : "CAST"}(${print(expr.operand)} AS ${typeName(expr.type)})`;
    case "and":
      return expr.operands.map((part) => part.kind === "or" ? operand(part) : print(part)).join(" AND ");
    case "or":
      return list(expr.operands, " OR ");
    case "case": {
      const branches = expr.branches.map(({ when, then }) => `WHEN ${print(when)} THEN ${print(then)}`);
      const isImplied = expr.otherwise.kind === "literal" && expr.otherwise.value === null;
      return `CASE ${branches.join(" ")}${isImplied ? "" : ` ELSE ${print(expr.otherwise)}`} END`;
    }
    case "coalesce":
      return `coalesce(${list(expr.operands)})`;
    case "inList":
      return `${operand(expr.operand)} IN (${list(expr.list, ", ")})`;
    case "lambda":
      return `(${expr.parameters.map(({ name }) => name).join(", ")}) -> ${print(expr.body)}`;
    case "subquery":
      if (expr.test) return `ANY (<subquery>: ${print(expr.test)})`;
      return expr.mode === "exists" ? "EXISTS (<subquery>)" : "(<subquery>)";
    case "aggregate": {
      const order = expr.descending ? " WITHIN GROUP DESC" : renderOrder(expr.orderBy, print);
      return renderCall(expr, print, comma) + order;
    }
    case "window": {
      const { units, start, end, exclude } = expr.frame;
      const partition = expr.partitionBy.length > 0 ? ` PARTITION BY [${list(expr.partitionBy, ", ")}]` : "";
      const frame = `${units.toUpperCase()} BETWEEN ${printBound(start, "PRECEDING")} AND ${
        printBound(end, "FOLLOWING")
      }`;
      const gap = exclude ? ` EXCLUDE ${exclude.toUpperCase()}` : "";
      return `${renderCall(expr, print, comma)}${partition}${renderOrder(expr.orderBy, print)} ${frame}${gap}`;
    }
  }
}

function renderOperator(name: string, args: readonly Expr[], operand: Print): string | undefined {
  if (name === "not") return `NOT ${operand(args[0])}`;
  if (name === "negate") return `(- ${operand(args[0])})`;
  if (name === "is null" || name === "is not null") return `${operand(args[0])} ${name.toUpperCase()}`;
  if (!INFIX_OPERATORS.has(name)) return undefined;
  const escape = args.length > 2 ? ` ESCAPE ${operand(args[2])}` : "";
  return `${operand(args[0])} ${printOperator(name)} ${operand(args[1])}${escape}`;
}

function renderCall(call: AggregateExpr | WindowExpr, print: Print, comma: string): string {
  const args = call.name === "count" && call.args.length === 0 ? "*" : call.args.map(print).join(comma);
  const nulls = call.ignoreNulls ? " IGNORE NULLS" : "";
  const filter = call.filter ? ` FILTER (WHERE ${print(call.filter)})` : "";
  return `${call.name}(${call.distinct ? "DISTINCT " : ""}${args})${nulls}${filter}`;
}

function renderOrder(keys: readonly SortKey[], print: Print): string {
  return keys.length > 0 ? ` ORDER BY [${keys.map((key) => printSortKey(key, print)).join(", ")}]` : "";
}

function printBound(bound: FrameBound, side: "PRECEDING" | "FOLLOWING"): string {
  if (!("offset" in bound)) return bound.kind === "current" ? "CURRENT ROW" : `UNBOUNDED ${side}`;
  return `${displayValue(bound.offset.value, bound.offset.type)} ${bound.kind.toUpperCase()}`;
}

function printLiteral({ value, type }: LiteralExpr): string {
  if (type.kind === "null") return "NULL";
  const label = typeName(type).replace(/\(.*/s, "");
  if (value === null) return `${label}(NULL)`;
  if (type.kind === "float") return `${label}(${displayValue(value, type).replace(/\.0$/, "")})`;
  const isBare = ["boolean", "int", "decimal", "list", "struct", "map"].includes(type.kind);
  return isBare ? `${label}(${displayValue(value, type)})` : `${label}("${displayValue(value, type)}")`;
}
