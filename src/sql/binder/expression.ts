// Resolves the names in an expression and hands its parts to the plan builder.
import { QuernError } from "../../common/errors.ts";
import { buildCall } from "../../plan/builder/call.ts";
import { buildAtTimeZone } from "../../plan/builder/cast.ts";
import { buildCollate, collated } from "../../plan/builder/collation.ts";
import {
  buildBetween,
  buildCase,
  buildElement,
  buildInList,
  buildIs,
  buildMatch,
  buildSimpleCase,
  buildSlice,
  buildUnary,
} from "../../plan/builder/operators.ts";
import {
  buildExists,
  buildQuantifiedList,
  buildQuantifiedQuery,
  buildScalarSubquery,
  type Quantifier,
} from "../../plan/builder/quantified.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import { writtenAs } from "../../plan/print_expr.ts";
import { Null } from "../../types/data_type.ts";
import { timeZone } from "../../types/time_zone.ts";
import type { Value } from "../../types/value.ts";
import type { AtTimeZoneNode, CaseNode, Expression, InListNode, Query, TypedNode } from "../ast.ts";
import type { Binder } from "./binder.ts";
import { bindCall, checkNoLambdaParameter } from "./call.ts";
import { bindBinary, bindLogical } from "./chain.ts";
import { bindMember, bindName } from "./column.ts";
import { bindDataType } from "./data_type.ts";
import { buildCastWithJson } from "./json.ts";
import { bindConstant, bindHex, bindInterval, bindNumber } from "./literal.ts";
import { bindUnpacking } from "./picked_columns.ts";

const IN: Quantifier = { operator: "=", quantifier: "any" };
const NOT_IN: Quantifier = { operator: "<>", quantifier: "all" };

/** Syntax that is an expression only within something else, and where that is. */
const PLACES = {
  wildcard: "* can stand only in a select list or in count(*)",
  lambda: "A lambda can stand only as the last argument of a function that takes one",
  namedArgument: "This function does not take named arguments",
  grouping: "ROLLUP, CUBE and GROUPING SETS can stand only in GROUP BY",
} as const;

export function bindNode(binder: Binder, node: Expression): Expr {
  const { context, settings } = binder;
  const optional = (part: Expression | undefined): Expr | undefined => part && binder.expr(part);
  switch (node.kind) {
    case "name":
      return bindName(binder, node.parts);
    case "number":
      return bindNumber(node.text, settings);
    case "hex":
      return bindHex(node.text);
    case "literal":
      return literal(node.value, node.type);
    case "interval":
      return bindInterval(binder, node);
    case "parameter":
      return bindParameter(binder, node.name);
    case "unary":
      return buildUnary(context, node.operator, binder.expr(node.operand));
    case "binary":
      return bindBinary(binder, node);
    case "and":
    case "or":
      return bindLogical(binder, node);
    case "is":
      return buildIs(context, binder.expr(node.operand), node.test, node.negated);
    case "between": {
      const [operand, low, high] = collated(binder.exprs([node.operand, node.low, node.high]));
      return buildBetween(context, operand, low, high, node.negated);
    }
    case "match": {
      const args = binder.exprs([node.operand, node.pattern, ...node.escape ? [node.escape] : []]);
      return buildMatch(context, node.operator, node.operator === "like" ? collated(args) : args, node.negated);
    }
    case "inList":
      return bindInList(binder, node);
    case "inQuery":
      return bindQuantifiedQuery(binder, node.operand, node.negated ? NOT_IN : IN, node.query);
    case "quantified":
      if (node.right.kind === "subquery") return bindQuantifiedQuery(binder, node.left, node, node.right.query);
      return buildQuantifiedList(context, binder.expr(node.left), node, binder.expr(node.right));
    case "subquery":
      return buildScalarSubquery(binder.query(node.query));
    case "exists":
      return buildExists(binder.query(node.query));
    case "case":
      return bindCase(binder, node);
    case "cast":
      return buildCastWithJson(context, binder.expr(node.operand), bindDataType(node.type, settings), node.lenient);
    case "atTimeZone":
      return bindAtTimeZone(binder, node);
    case "collate":
      return buildCollate(binder.expr(node.operand), node.collation);
    case "call":
      return bindCall(binder, node);
    case "tuple":
      return buildCall(context, "struct", binder.exprs(node.items));
    case "member":
      return bindMember(binder, binder.expr(node.operand), node.name);
    case "element":
      return buildElement(context, binder.expr(node.operand), binder.expr(node.index));
    case "slice":
      return buildSlice(
        context,
        binder.expr(node.operand),
        optional(node.from),
        optional(node.to),
        optional(node.stride),
      );
    case "typed":
      return bindTyped(binder, node);
    case "bound":
      return binder.reuse(node.expr);
    case "wildcard":
    case "lambda":
    case "namedArgument":
    case "grouping":
      throw new QuernError("plan", PLACES[node.kind]);
  }
}

function bindTyped(binder: Binder, { operands, meaning }: TypedNode): Expr {
  const bound = operands.map((operand) => ({ kind: "bound", expr: binder.expr(operand), span: operand.span } as const));
  return binder.expr(meaning(bound));
}

function bindParameter({ context }: Binder, name: string): Expr {
  if (name.startsWith("@")) return bindVariable(context, name);
  if (/^0+$/.test(name)) throw new QuernError("plan", "Parameters are numbered from $1");
  return context.parameter?.(name) ?? { kind: "parameter", name, type: Null };
}

function bindVariable({ variables = new Map() }: Binder["context"], name: string): Expr {
  const value = variables.get(name.toLowerCase());
  if (value) return writtenAs(value, () => name);
  throw new QuernError("plan", `Cannot find the variable ${name}`, { hint: "Give it a value with registerVariable." });
}

/** A parameter whose value is a list stands for its items. */
function bindInList(binder: Binder, node: InListNode): Expr {
  const operand = binder.expr(node.operand);
  const list = node.list.flatMap((item): Expr[] => {
    if (item.kind !== "parameter") return bindUnpacking(binder, [item]);
    const expr = binder.expr(item);
    const { type } = expr;
    const isExpanded = type.kind === "list" && operand.type.kind !== "list";
    if (!isExpanded || expr.kind !== "literal") return [expr];
    return (expr.value as readonly Value[] | null ?? [null]).map((value) => literal(value, type.item.type));
  });
  const [sought, ...items] = collated([operand, ...list]);
  return buildInList(binder.context, sought, items, node.negated);
}

function bindQuantifiedQuery(binder: Binder, left: Expression, how: Quantifier, query: Query): Expr {
  const plan = binder.query(query);
  const row = left.kind === "tuple" && plan.schema.length > 1 ? left.items : [left];
  const test = buildQuantifiedQuery(binder.context, binder.exprs(row), how, plan);
  checkNoLambdaParameter(binder, test);
  return test;
}

function bindCase(binder: Binder, node: CaseNode): Expr {
  const operand = node.operand && binder.expr(node.operand);
  const branches = node.branches.map(({ when, then }) => ({ when: binder.expr(when), then: binder.expr(then) }));
  const otherwise = node.otherwise && binder.expr(node.otherwise);
  if (!operand) return buildCase(branches, otherwise);
  const [sought, ...choices] = collated([operand, ...branches.map(({ when }) => when)]);
  const compared = branches.map(({ then }, i) => ({ when: choices[i], then }));
  return buildSimpleCase(binder.context, sought, compared, otherwise);
}

function bindAtTimeZone(binder: Binder, node: AtTimeZoneNode): Expr {
  const { value: zone } = bindConstant(binder, node.zone, "AT TIME ZONE");
  if (typeof zone !== "string") throw new QuernError("plan", "AT TIME ZONE needs the name of a zone, or an offset");
  timeZone(zone);
  return buildAtTimeZone(binder.expr(node.operand), zone);
}
