// Joins of frames: which columns are compared, and what those of the result are called.
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { buildCall, buildCondition, buildJoin, buildJoinUsing, buildLogical } from "../plan/builder/mod.ts";
import { columnsReadInPlan } from "../plan/copy_plan.ts";
import { type Column, columnExpr, type Expr as BoundExpr, idsOf } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { printColumn } from "../plan/print_expr.ts";
import { withoutHidden } from "../sql/binder/from.ts";
import { bindExpression } from "../sql/binder/mod.ts";
import { bindContext, subqueryPlan } from "./expressions/binding.ts";
import { Expr } from "./expressions/expr.ts";
import type { Subquery } from "./expressions/frame_query.ts";
import { listOf } from "./expressions/syntax.ts";
import type { OneOrMore } from "./expressions/types.ts";
import type { JoinType } from "./row_types.ts";
import { Step } from "./step.ts";

/** How to join. */
export interface JoinOptions<How extends JoinType = JoinType, Suffix extends string = string> {
  /** By default `inner`. */
  readonly how?: How;
  /** Added to the name of each right column that the left side has too. */
  readonly suffix?: Suffix;
}

/** How to find each row's nearest match. */
export interface JoinAsofOptions<On = NamedKey, By = string | readonly NamedKey[], Suffix extends string = string> {
  /** The column that orders the rows, such as a time: a name that both sides have, or a `[left, right]` pair. */
  readonly on: On;
  /** Columns that must be equal: a name that both sides have, or a list of names and `[left, right]` pairs. */
  readonly by?: By;
  /** `backward`, the default, takes the latest row at or before the left one; `forward` the first at or after it. */
  readonly direction?: "backward" | "forward";
  /** Added to the name of each right column that the left side has too. */
  readonly suffix?: Suffix;
}

type NamedKey = string | readonly [string, string];
type Key = NamedKey | Expr;
type Pair = readonly [Column, Column];

const KINDS = {
  inner: "inner",
  left: "left",
  right: "right",
  full: "full",
  cross: "cross",
  semi: "leftSemi",
  anti: "leftAnti",
  leftSemi: "leftSemi",
  leftAnti: "leftAnti",
  rightSemi: "rightSemi",
  rightAnti: "rightAnti",
} as const;

export function join(left: Step, other: Subquery, on: OneOrMore<Key> | undefined, options: JoinOptions): Plan {
  const { context } = left;
  const keys = listOf(on) as readonly Key[];
  const kind = kindOf(options, keys);
  const right = new Step(context, subqueryPlan(context, other, left.input.schema));
  const lateral = readsLeft(left, right, other);

  const pairs = keys.flatMap((key) => key instanceof Expr ? [] : [pairOf(left, right, key)]);
  const shared = pairs.filter(([a, b]) => a.name === b.name);
  const conditions = [
    ...pairs.filter((pair) => !shared.includes(pair)).map((pair) => buildCall(context, "=", pair.map(columnExpr))),
    ...keys.flatMap((key) => key instanceof Expr ? [bindCondition(left, right, key)] : []),
  ];
  const keepsBoth = !/Semi|Anti/.test(kind);
  const named = keepsBoth ? withOwnNames(left.input, right.input, shared, options.suffix) : right.input;
  if (shared.length === 0) {
    return buildJoin(left.input, named, kind, keys.length > 0 ? buildLogical("and", conditions) : null, { lateral });
  }
  const { plan, hidden } = buildJoinUsing(context, left.input, named, kind, shared, { lateral });
  return withoutHidden({ plan: withConditions(plan, conditions), hidden });
}

export function joinAsof(left: Step, other: Subquery, options: JoinAsofOptions): Plan {
  checkOptionNames(options, ["on", "by", "direction", "suffix"]);
  const { on, by, direction = "backward", suffix } = options;
  checkSuffix(suffix);
  if (direction !== "backward" && direction !== "forward") {
    throw new QuernError("config", "The option direction must be backward or forward", { option: "direction" });
  }
  const { context } = left;
  const right = new Step(context, subqueryPlan(context, other, left.input.schema));
  const ordered = pairOf(left, right, on);
  const pairs = [...(listOf(by) as readonly NamedKey[]).map((key) => pairOf(left, right, key, "by")), ordered];
  const inequality = direction === "backward" ? ">=" : "<=";
  const tests = pairs.map((pair) => buildCall(context, pair === ordered ? inequality : "=", pair.map(columnExpr)));
  const shared = pairs.filter(([a, b]) => a.name === b.name);
  const named = withOwnNames(left.input, right.input, shared, suffix);
  const lateral = readsLeft(left, right, other);
  const plan = buildJoin(left.input, named, "leftAsof", buildLogical("and", tests), { lateral });
  return withoutHidden({ plan, hidden: idsOf(shared.map(([, column]) => column)) });
}

function readsLeft(left: Step, right: Step, other: Subquery): boolean {
  const read = typeof other === "function" ? columnsReadInPlan(right.input) : undefined;
  return left.input.schema.some(({ id }) => read?.has(id));
}

function kindOf(options: JoinOptions, keys: readonly Key[]): typeof KINDS[JoinType] {
  checkOptionNames(options, ["on", "how", "suffix"]);
  const { how = "inner", suffix } = options;
  if (!Object.hasOwn(KINDS, how)) {
    throw new QuernError("config", `The option how must be one of ${Object.keys(KINDS).join(", ")}`, { option: "how" });
  }
  checkSuffix(suffix);
  if ((how === "cross") === (keys.length === 0)) return KINDS[how];
  const reason = how === "cross" ? "A cross join takes no keys" : 'A join needs keys or a condition, or how: "cross"';
  throw new QuernError("config", reason, { option: "on" });
}

function checkSuffix(suffix: unknown): void {
  if (suffix !== undefined && (typeof suffix !== "string" || suffix === "")) {
    throw new QuernError("config", "The option suffix must be some text", { option: "suffix" });
  }
}

function pairOf(left: Step, right: Step, key: NamedKey, option: string = "on"): Pair {
  if (typeof key === "string") return [left.column(key), right.column(key)];
  if (Array.isArray(key) && key.length === 2) return [left.column(key[0]), right.column(key[1])];
  throw new QuernError("config", "A join key must be a name or a [left, right] pair of names", { option });
}

function bindCondition(left: Step, right: Step, condition: Expr): BoundExpr {
  const columns = [...left.input.schema, ...right.input.schema];
  return bindExpression(bindContext(left.context, columns), condition.item.expr, columns);
}

/** Adds conditions to a join by `USING`, which may lie under the projection that merges its keys. */
function withConditions(plan: Plan, conditions: readonly BoundExpr[]): Plan {
  if (conditions.length === 0) return plan;
  if (plan.kind === "project") return { ...plan, input: withConditions(plan.input, conditions) };
  if (plan.kind !== "join") return plan;
  return { ...plan, filter: buildCondition(buildLogical("and", [plan.filter!, ...conditions]), "a join condition") };
}

/** The right side, with no column that could be taken for one of the left's. Each keeps its id. */
function withOwnNames(left: Plan, right: Plan, shared: readonly Pair[], suffix: string | undefined): Plan {
  const keyIds = idsOf(shared.map(([, column]) => column));
  const leftNames = new Set(left.schema.map(({ name }) => name));
  const schema = right.schema.map((column): Column => {
    if (keyIds.has(column.id)) {
      return left.schema.some((other) => areConfusable(other, column)) ? { ...column, relation: null } : column;
    }
    const name = suffix !== undefined && leftNames.has(column.name) ? column.name + suffix : column.name;
    const renamed = name === column.name ? column : { ...column, name, relation: null };
    const others = renamed === column ? left.schema : [...left.schema, ...right.schema];
    if (!others.some((other) => areConfusable(other, renamed))) return renamed;
    throw new QuernError("plan", `The join would have two columns named "${name}"`, {
      option: "suffix",
      hint: 'Pass a suffix such as "_right", rename one of them, or give each frame an alias.',
    });
  });
  if (schema.every((column, i) => column === right.schema[i])) return right;
  return { kind: "alias", input: right, name: "right", schema };
}

function areConfusable(a: Column, b: Column): boolean {
  return a.name === b.name && (a.relation === null || b.relation === null || printColumn(a) === printColumn(b));
}
