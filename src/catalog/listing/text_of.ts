// Moves a request for a file's text down through an expression, to the columns that its values come from.
import { buildCast } from "../../plan/builder/cast.ts";
import { replaceParts } from "../../plan/builder/expr_map.ts";
import { projectNode } from "../../plan/builder/output.ts";
import {
  asFileText,
  asksForText,
  isNullLiteral,
  plainCast,
  textFormOf,
  writtenLiteral,
} from "../../plan/builder/text_form.ts";
import { withFreshIds } from "../../plan/copy_plan.ts";
import { type AggregateExpr, type CallExpr, columnExpr, type Expr, literal, type WindowExpr } from "../../plan/expr.ts";
import { mapSortKeys } from "../../plan/walk_expr.ts";
import { Bool, type DataType, sameType } from "../../types/data_type.ts";

/** The same expression, in which only columns are asked for their text. */
export function withTextOfColumns(expr: Expr): Expr {
  return replaceParts(expr, (part) => {
    const isDeeper = asksForText(part) && part.operand.kind !== "column";
    return isDeeper ? withTextOfColumns(textOf(part.operand, part.type)) : undefined;
  });
}

/** The text of the expression's values, as `type`. Where no file gave them, it is that of an ordinary cast. */
export function textOf(expr: Expr, type: DataType): Expr {
  if (sameType(expr.type, type)) return expr;
  if (isNullLiteral(expr)) return literal(null, type);
  const form = textFormOf(expr);
  if (form === undefined) return buildCast(writtenLiteral(expr) ?? expr, type);
  if (!sameType(form.type, type)) return plainCast(textOf(expr, form.type), type);
  switch (expr.kind) {
    case "cast":
      return textOf(expr.operand, type);
    case "coalesce":
      return { kind: "coalesce", type, operands: expr.operands.map((operand) => textOf(operand, type)) };
    case "case": {
      const branches = expr.branches.map(({ when, then }) => ({ when, then: textOf(then, type) }));
      return { kind: "case", type, branches, otherwise: textOf(expr.otherwise, type) };
    }
    case "subquery": {
      const plan = withFreshIds(expr.plan);
      return { ...expr, type, plan: projectNode(plan, [{ expr: asFileText(columnExpr(plan.schema[0])) }]) };
    }
    case "call":
    case "aggregate":
    case "window":
      return textOfCall(expr, type);
    default:
      return asFileText(expr);
  }
}

function textOfCall(call: CallExpr | AggregateExpr | WindowExpr, type: DataType): Expr {
  const types = call.textForm!.args!;
  const args = call.args.map((arg, i) => textOf(arg, types[i]));
  const text = { ...call, type, args, textForm: undefined };
  // Text has the wrong order, so the values say which text it is.
  if (text.kind === "call" && (text.name === "greatest" || text.name === "least")) {
    const branches = call.args.map((arg, i) => ({ when: equals(arg, call), then: args[i] }));
    return { kind: "case", type, branches, otherwise: literal(null, type) };
  }
  if (text.kind !== "call" && (text.name === "max" || text.name === "min") && args.length === 1) {
    return { ...text, name: `arg_${text.name}`, args: [args[0], call.args[0]], distinct: false };
  }
  if (text.kind !== "aggregate" || !text.distinct) return text;
  // With DISTINCT, the keys of the order are among the arguments.
  return { ...text, orderBy: mapSortKeys(text.orderBy, asFileText) };
}

function equals(left: Expr, right: Expr): Expr {
  return { kind: "call", name: "=", type: Bool, args: [left, right], nullable: true };
}
