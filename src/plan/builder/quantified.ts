// Subqueries as expressions, and ANY and ALL over subqueries and lists.
import { QuernError } from "../../common/errors.ts";
import { Bool, field, itemType, listType, Null, type TypeOf, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { columnExpr, type Expr, literal, newColumn } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { exprName, printColumn, printOperator, writtenAs } from "../print_expr.ts";
import { buildCall, buildLambda, buildRepeating } from "./call.ts";
import { buildCast } from "./cast.ts";
import { collated, hasCollation } from "./collation.ts";
import type { BuildContext } from "./context.ts";
import { besideText } from "./detected_columns.ts";
import { buildCase, buildLogical, buildNot } from "./operators.ts";
import { asWritten, columnsAsWritten, hasDecimal } from "./written_digits.ts";

export type Comparison = "=" | "<>" | "<" | "<=" | ">" | ">=";

/** `operator ANY` or `operator ALL`. */
export interface Quantifier {
  readonly operator: Comparison;
  readonly quantifier: "any" | "all";
}

const OPPOSITES: Readonly<Record<Comparison, Comparison>> = {
  "=": "<>",
  "<>": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

export function buildScalarSubquery(plan: Plan): Expr {
  checkWidth(plan, 1);
  const [column] = plan.schema;
  return writtenAs({ kind: "subquery", mode: "scalar", type: column.type, plan, test: null }, () => column.name);
}

export function buildExists(plan: Plan): Expr {
  return writtenAs({ kind: "subquery", mode: "exists", type: Bool, plan, test: null }, () => "EXISTS");
}

/** Compares a row of one or more values with the rows of a subquery. `IN` is `= ANY`. */
export function buildQuantifiedQuery(
  context: BuildContext,
  row: readonly Expr[],
  { operator, quantifier }: Quantifier,
  query: Plan,
): Expr {
  checkWidth(query, row.length);
  const plan = columnsAsWritten(query, (i) => hasDecimal(row[i]));
  const sought = quantifier === "any" ? operator : OPPOSITES[operator];
  if (row.length > 1 && sought !== "=" && sought !== "<>") {
    throw new QuernError("plan", `A row can be compared with a subquery by = and <>, but not by ${operator}`);
  }
  const tests = row.map((value, i) => buildCall(context, sought, collated([value, columnExpr(plan.schema[i])])));
  const test = buildLogical(sought === "=" ? "and" : "or", tests);
  const found: Expr = { kind: "subquery", mode: "any", type: Bool, plan, test };
  return writtenAs(quantifier === "any" ? found : buildNot(context, found), () => {
    const words = sought === "=" ? quantifier === "any" ? "IN" : "NOT IN" : spell({ operator, quantifier });
    return `${row.map(exprName).join(", ")} ${words} (${query.schema.map(printColumn).join(", ")})`;
  });
}

/** Compares a value with the items of a list. As in DataFusion, `ANY` skips NULL items and `ALL` does not. */
export function buildQuantifiedList(context: BuildContext, sought: Expr, how: Quantifier, items: Expr): Expr {
  const [value] = besideText([sought, items], how.operator !== "=" && how.operator !== "<>");
  const written = hasDecimal(value) ? asWritten(items) : items;
  const list = items.type.kind === "null" ? buildCast(items, listType(value.type)) : written;
  if (valueType(list.type).kind !== "list") {
    throw new QuernError("plan", `${spell(how)} needs a list or a subquery, but got ${typeName(list.type)}`);
  }
  if (hasCollation([value])) {
    const item = newColumn(field("item", itemType(valueType(list.type) as TypeOf<"list">)));
    const [key, itemKey] = collated([value, columnExpr(item)]);
    const itemKeys = buildCall(context, "array_transform", [list, buildLambda([item], itemKey)]);
    return buildQuantifiedList(context, key, how, itemKeys);
  }
  if (how.operator === "=" && how.quantifier === "any") return buildCall(context, "array_has", [list, value]);
  const compare = how.quantifier === "any" ? compareWithAny : compareWithAll;
  const result = buildRepeating(
    context,
    list,
    (list) => buildRepeating(context, value, (value) => compare(context, value, how.operator, list)),
  );
  return writtenAs(result, () => `${exprName(value)} ${spell(how)}(${exprName(items)})`);
}

function compareWithAny(context: BuildContext, value: Expr, operator: Comparison, list: Expr): Expr {
  const call = (name: string, ...args: Expr[]): Expr => buildCall(context, name, args);
  return buildCase([
    { when: call("is null", list), then: literal(null, Bool) },
    { when: call("is null", call("array_min", list)), then: literal(false, Bool) },
  ], holdsForSomeItem(context, value, operator, list));
}

function compareWithAll(context: BuildContext, value: Expr, operator: Comparison, list: Expr): Expr {
  const call = (name: string, ...args: Expr[]): Expr => buildCall(context, name, args);
  return buildCase([
    { when: call("is null", list), then: literal(null, Bool) },
    { when: call("empty", list), then: literal(true, Bool) },
    { when: call("is null", value), then: literal(null, Bool) },
    { when: holdsForSomeItem(context, value, OPPOSITES[operator], list), then: literal(false, Bool) },
    { when: call("is not null", call("array_position", list, literal(null, Null))), then: literal(null, Bool) },
  ], literal(true, Bool));
}

/** Only the least or the greatest item can decide an inequality. */
function holdsForSomeItem(context: BuildContext, value: Expr, operator: Comparison, list: Expr): Expr {
  if (operator === "=") return buildCall(context, "array_has", [list, value]);
  const against = (extreme: string): Expr => buildCall(context, operator, [value, buildCall(context, extreme, [list])]);
  if (operator === "<>") return buildLogical("or", [against("array_min"), against("array_max")]);
  return against(operator.startsWith("<") ? "array_max" : "array_min");
}

function spell({ operator, quantifier }: Quantifier): string {
  return `${printOperator(operator)} ${quantifier.toUpperCase()}`;
}

function checkWidth({ schema }: Plan, width: number): void {
  if (schema.length === width) return;
  const expected = width === 1 ? "one column" : `${width} columns`;
  throw new QuernError("plan", `The subquery must give ${expected}, but gives ${schema.length}`);
}
