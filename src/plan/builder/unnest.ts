// `unnest`: of a list or a map it makes rows, and of a struct, columns.
import { QuernError } from "../../common/errors.ts";
import {
  field,
  itemType,
  listType,
  mapType,
  memberTypes,
  Null,
  type TypeOf,
  Utf8,
  valueType,
} from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { type Column, columnExpr, type Expr, idsOf, literal, newColumn } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { exprName, printColumn, writtenAs } from "../print_expr.ts";
import { someExpr } from "../walk_expr.ts";
import { buildCall } from "./call.ts";
import { buildCast } from "./cast.ts";
import type { BuildContext } from "./context.ts";
import { ExprMap, replaceParts } from "./expr_map.ts";
import { type Output, outputsOf, projectNode } from "./output.ts";
import { isUnnest } from "./placement.ts";
import { columnForm, itemForm, textFormOf, withTextForm } from "./text_form.ts";
import type { Extraction } from "./window.ts";

/** A stand-in for the items of a list or the members of a struct, until a projection takes it out. */
export function buildUnnestCall(operand: Expr): Expr {
  const nested = operand.type.kind === "map"
    ? entriesOf(operand, operand.type)
    : buildCast(operand, operand.type.kind === "null" ? listType(Null) : valueType(operand.type));
  if (nested.type.kind !== "list" && nested.type.kind !== "struct") {
    throw new QuernError("plan", `unnest needs a list, a map or a struct, but got ${typeName(nested.type)}`);
  }
  const type = nested.type.kind === "list" ? nested.type.item.type : nested.type;
  const textForm = itemForm(textFormOf(nested));
  const call: Expr = { kind: "call", name: "unnest", type, args: [nested], nullable: true, textForm };
  return writtenAs(call, () => `UNNEST(${exprName(operand)})`);
}

/** A map as a list of structs, each a key and its value. */
function entriesOf(map: Expr, type: TypeOf<"map">): Expr {
  const [key, value] = memberTypes(itemType(type));
  return {
    kind: "call",
    name: "map_entries",
    type: listType(itemType(mapType(key, value))),
    args: [map],
    nullable: true,
  };
}

/** One output for each member where the output unnests a struct; otherwise the output itself. */
export function expandStruct(context: BuildContext, output: Output): Output[] {
  const { expr } = output;
  if (!isUnnest(expr) || expr.args[0].type.kind !== "struct") return [output];
  return membersOf(context, expr.args[0], exprName(expr.args[0]));
}

function membersOf(context: BuildContext, struct: Expr, prefix: string): Output[] {
  return (struct.type as TypeOf<"struct">).fields.map(({ name }) => ({
    expr: buildCall(context, "get_field", [struct, literal(name, Utf8)]),
    name: `${prefix}.${name}`,
  }));
}

/** Replaces list columns by their items, side by side, and struct columns by their members. */
export function buildUnnest(
  context: BuildContext,
  input: Plan,
  columns: readonly Column[],
  { preserveNulls = true }: { readonly preserveNulls?: boolean } = {},
): Plan {
  for (const column of columns) buildUnnestCall(columnExpr(column));
  const lists = columns.filter(({ type }) => type.kind === "list" || type.kind === "map");
  const plan = lists.length > 0 ? unnestNode(input, lists, preserveNulls) : input;
  const items = new Map(lists.map(({ id }, i) => [id, plan.schema[input.schema.length + i]]));
  const chosen = idsOf(columns);
  const outputs = input.schema.flatMap((column): Output[] => {
    if (items.has(column.id)) return [{ expr: columnExpr(items.get(column.id)!), name: column.name }];
    const isStruct = chosen.has(column.id) && column.type.kind === "struct";
    return isStruct ? membersOf(context, columnExpr(column), column.name) : outputsOf([column]);
  });
  return projectNode(plan, outputs);
}

/** `unnest(unnest(list))` is one chain, of depth 2. */
interface Chain {
  readonly list: Expr;
  readonly depth: number;
  /** Stands for the chain's items. */
  readonly result: Column;
}

export function hasUnnest(expr: Expr): boolean {
  return someExpr(expr, isUnnest);
}

/** Adds unnest nodes, the innermost calls first. Lists that are unnested together go side by side. */
export function extractUnnests(input: Plan, exprs: readonly Expr[]): Extraction {
  if (!exprs.some(hasUnnest)) return { plan: input, exprs };
  const chains: Chain[] = [];
  const known = new ExprMap<Chain>();
  const rewritten = exprs.map((expr) =>
    replaceParts(expr, (part) => {
      const chain = isUnnest(part) ? chainOf(part) : undefined;
      if (chain === undefined || hasUnnest(chain.list)) return undefined;
      return columnExpr(known.intern(part, () => chains[chains.push(chain) - 1]).result);
    })
  );
  return extractUnnests(unnestChains(input, chains), rewritten);
}

function chainOf(call: Expr): Chain {
  let list = call;
  let depth = 0;
  for (; isUnnest(list); depth++) {
    list = list.args[0];
    if (list.type.kind === "struct") {
      throw new QuernError("plan", "unnest of a struct gives several columns, so it must stand alone in a select list");
    }
  }
  return { list, depth, result: withTextForm(newColumn(field(exprName(call), call.type)), call.textForm) };
}

/** As in DataFusion, chains of different depths end together: the deepest begins first. */
function unnestChains(input: Plan, chains: readonly Chain[]): Plan {
  const lists = chains.map(({ list }): Output => ({ expr: list, name: exprName(list) }));
  let plan: Plan = projectNode(input, [...outputsOf(input.schema), ...lists]);
  const current = plan.schema.slice(input.schema.length);
  for (let level = chains.reduce((most, { depth }) => Math.max(most, depth), 0); level >= 1; level--) {
    const active = [...chains.keys()].filter((i) => chains[i].depth >= level);
    const results = level === 1 ? chains.map(({ result }) => result) : undefined;
    const width = plan.schema.length;
    plan = unnestNode(plan, active.map((i) => current[i]), false, results);
    active.forEach((chain, i) => current[chain] = plan.schema[width + i]);
  }
  return plan;
}

function unnestNode(input: Plan, lists: readonly Column[], preserveNulls: boolean, items?: readonly Column[]): Plan {
  items ??= lists.map((list) => {
    const item = newColumn(field(`UNNEST(${printColumn(list)})`, itemType(list.type as TypeOf<"list">)));
    return withTextForm(item, itemForm(columnForm(list)));
  });
  const schema = [...input.schema, ...items];
  return { kind: "unnest", input, lists: lists.map(({ id }) => id), preserveNulls, schema };
}
