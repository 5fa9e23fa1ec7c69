// `COLUMNS(...)`, which repeats the expression around it for each column that it picks.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import { type Output, outputName, outputsOf } from "../../plan/builder/output.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import { listType, Utf8 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import type { CallNode, Expression, Identifier, MatchNode } from "../ast.ts";
import { callNode, stringNode } from "../nodes.ts";
import type { Binder } from "./binder.ts";
import { bindConstant } from "./literal.ts";
import { expandWildcard } from "./wildcard.ts";

/** A column that was picked. `groups` are what `\0`, `\1` and so on stand for in an alias. */
export interface Picked extends Output {
  readonly groups: readonly Value[];
}

/** The expression that is being repeated: what each `COLUMNS` in it picks, and whose turn it is. */
export interface Repetition {
  readonly picks: Map<CallNode, readonly Picked[]>;
  turn: number;
}

/** One copy of an expression. */
export interface Repeated {
  readonly expr: Expr;
  readonly picked?: Picked;
}

/** A copy of the expression for each column that it picks, or else just one. */
export function bindRepeated(outer: Binder, node: Expression): Repeated[] {
  if (node.kind === "match" && node.operand.kind === "wildcard") {
    return pickByName(outer, node).map((picked) => ({ expr: picked.expr, picked }));
  }
  const repetition: Repetition = { picks: new Map(), turn: 0 };
  const binder = outer.with({ repetition });
  const first = binder.expr(node);
  const [columns] = repetition.picks.values();
  if (!columns) return [{ expr: first }];
  return columns.map((picked, turn) => {
    repetition.turn = turn;
    return { expr: turn === 0 ? first : binder.expr(node), picked };
  });
}

/** The copy as a result column. Without an alias, it is named after the column that was picked. */
export function outputOf({ expr, picked }: Repeated, alias: string | undefined): Output {
  if (!picked) return { expr, name: alias };
  if (alias === undefined) {
    return expr === picked.expr ? { expr, name: picked.name } : { expr, name: outputName(picked) };
  }
  const name = alias.replace(/\\(\d)/g, (reference, group) => {
    if (group < picked.groups.length) return String(picked.groups[group] ?? "");
    throw new QuernError("plan", `The alias has ${reference}, but COLUMNS has no such group`);
  });
  return { expr, name };
}

/** The column whose turn it is. */
export function bindColumnsCall(binder: Binder, node: CallNode): Expr {
  const { repetition } = binder.view;
  if (!repetition) {
    throw new QuernError("plan", "COLUMNS can stand only in a select list, WHERE, DISTINCT ON, ORDER BY or UNPIVOT");
  }
  const { picks, turn } = repetition;
  if (!picks.has(node)) {
    const picked = pick(binder.with({ repetition: undefined }), node.args);
    const [earlier = picked] = picks.values();
    if (JSON.stringify(earlier.map(outputName)) !== JSON.stringify(picked.map(outputName))) {
      throw new QuernError("plan", "Every COLUMNS in one expression must pick the same columns");
    }
    picks.set(node, picked);
  }
  return binder.reuse(picks.get(node)![turn].expr);
}

/**
 * Arguments or the items of a list, among which `*COLUMNS(...)` and `UNPACK(...)` stand for several. `withNames` puts
 * the name of each of those before it.
 */
export function bindUnpacking(binder: Binder, nodes: readonly Expression[], withNames: boolean = false): Expr[] {
  return nodes.flatMap((node) => {
    const unpacks = node.kind === "call" && node.args.length === 1 && node.name.text.toLowerCase() === "unpack" &&
      !binder.context.functions.find("scalar", "unpack");
    if (!unpacks) return binder.expr(node);
    const outputs = bindRepeated(binder, node.args[0]).map((copy) => outputOf(copy, undefined));
    return withNames ? namesAndValues(outputs) : outputs.map(({ expr }) => expr);
  });
}

/** The arguments with which `named_struct` makes a struct of some columns. */
export function namesAndValues(columns: readonly Output[]): Expr[] {
  return columns.flatMap((column) => [literal(outputName(column), Utf8), column.expr]);
}

function pick(binder: Binder, args: readonly Expression[]): Picked[] {
  const [node] = args;
  const usage = "COLUMNS takes one argument: *, a regular expression, a list of names or a lambda";
  if (args.length !== 1) throw new QuernError("plan", usage);
  if (node.kind === "wildcard") return atLeastOne(expandWildcard(binder, node).map(withoutGroups));
  if (node.kind === "match" && node.operand.kind === "wildcard") return pickByName(binder, node);
  const columns = outputsOf(binder.view.scope.visible());
  if (node.kind === "lambda") return pickWhere(binder, columns, node);
  const { value, type } = bindConstant(binder, node, "COLUMNS");
  if (typeof value === "string") return pickMatches(binder, columns, value);
  if (type.kind === "list" && value !== null) return pickListed(columns, value as readonly Value[]);
  throw new QuernError("plan", usage);
}

const NAME: Identifier = { text: "name", quoted: true };
const NAME_NODE: Expression = { kind: "name", parts: [NAME] };

/** `* LIKE 'pattern'` and its kin. */
function pickByName(binder: Binder, node: MatchNode): Picked[] {
  const columns = node.operand.kind === "wildcard" ? expandWildcard(binder, node.operand) : [];
  return pickWhere(binder, columns, { kind: "lambda", parameters: [NAME], body: { ...node, operand: NAME_NODE } });
}

function pickWhere(binder: Binder, columns: readonly Output[], test: Expression): Picked[] {
  const passed = new Set(applyToNames(binder, "array_filter", columns, test));
  return atLeastOne(columns.filter((column) => passed.has(outputName(column))).map(withoutGroups));
}

function pickMatches(binder: Binder, columns: readonly Output[], pattern: string): Picked[] {
  const body = callNode("regexp_match", [NAME_NODE, stringNode(pattern)]);
  const matches = applyToNames(binder, "array_transform", columns, { kind: "lambda", parameters: [NAME], body });
  return atLeastOne(columns.flatMap((column, i) => {
    const groups = matches[i] as readonly Value[] | null;
    return groups ? { ...column, groups: [outputName(column), ...groups] } : [];
  }));
}

/** The columns come in the table's order, not the list's. */
function pickListed(columns: readonly Output[], listed: readonly Value[]): Picked[] {
  const names = columns.map(outputName);
  const wanted = new Set(
    listed.map(String).map((given) => {
      const name = names.includes(given) ? given : names.find((name) => name.toLowerCase() === given.toLowerCase());
      if (name !== undefined) return name;
      throw new QuernError("plan", `Cannot find column "${given}"`, { suggestion: closestName(given, names) });
    }),
  );
  return atLeastOne(columns.filter((_, i) => wanted.has(names[i])).map(withoutGroups));
}

/** What a list function with a lambda makes of the names of the columns. */
function applyToNames(binder: Binder, name: string, columns: readonly Output[], lambda: Expression): readonly Value[] {
  const names: Expression = { kind: "literal", type: listType(Utf8), value: columns.map(outputName) };
  return bindConstant(binder, callNode(name, [names, lambda]), "COLUMNS").value as readonly Value[];
}

function withoutGroups(column: Output): Picked {
  return { ...column, groups: [outputName(column)] };
}

function atLeastOne(picked: Picked[]): Picked[] {
  if (picked.length === 0) throw new QuernError("plan", "No column matches");
  return picked;
}
