// Joins. The whole condition goes into the filter; the optimizer finds the keys in it.
import { QuernError } from "../../common/errors.ts";
import { type Column, columnExpr, type ColumnId, type Expr, idsOf } from "../expr.ts";
import type { JoinPlan, Plan } from "../plan.ts";
import { isAsof, joinSchema } from "../walk_plan.ts";
import { asofOrder } from "./asof.ts";
import { buildCall } from "./call.ts";
import { collated } from "./collation.ts";
import type { BuildContext } from "./context.ts";
import { buildLogical } from "./operators.ts";
import { type Output, outputsOf, projectNode } from "./output.ts";
import { buildCondition } from "./placement.ts";
import { checkUniqueNames } from "./project.ts";

export type JoinKind =
  | "inner"
  | "left"
  | "right"
  | "full"
  | "cross"
  | "leftSemi"
  | "leftAnti"
  | "rightSemi"
  | "rightAnti"
  | "asof"
  | "leftAsof";

const JOIN_TYPES = {
  inner: "inner",
  cross: "inner",
  left: "left",
  right: "right",
  full: "full",
  leftSemi: "semi",
  leftAnti: "anti",
  asof: "asof",
  leftAsof: "leftAsof",
} as const;

export interface JoinOptions {
  /** Whether the right side reads the columns of the left. */
  readonly lateral?: boolean;
}

/** A plan, and the key columns in it that `USING` has merged into another. `*` leaves those out. */
export interface Relation {
  readonly plan: Plan;
  readonly hidden: ReadonlySet<ColumnId>;
}

/** The sides must share no column id: see `withFreshIds`. */
export function buildJoin(
  left: Plan,
  right: Plan,
  kind: JoinKind,
  condition: Expr | null,
  { lateral = false }: JoinOptions = {},
): JoinPlan {
  if (lateral && (kind === "full" || kind.startsWith("right"))) {
    throw new QuernError("plan", "The right side of a RIGHT or FULL join cannot read the columns of the left");
  }
  if (kind === "rightSemi") return buildJoin(right, left, "leftSemi", condition);
  if (kind === "rightAnti") return buildJoin(right, left, "leftAnti", condition);
  const type = JOIN_TYPES[kind];
  const schema = joinSchema(type, left.schema, right.schema);
  checkUniqueNames(schema.filter(({ relation }) => relation !== null), "Give one of the tables an alias.");
  const filter = condition && buildCondition(condition, "a join condition");
  const join: JoinPlan = { kind: "join", type, left, right, keys: [], filter, lateral, build: "right", schema };
  return isAsof(type) ? { ...join, order: asofOrder(join) } : join;
}

/**
 * Joins where each pair of a left and a right column is equal. One column stands for each pair: that of the side
 * whose rows are all kept or, in a full join, whichever is not NULL. In an as-of join, the last pair's left column
 * need only be at or after its right one.
 */
export function buildJoinUsing(
  context: BuildContext,
  left: Plan,
  right: Plan,
  kind: JoinKind,
  pairs: readonly (readonly [Column, Column])[],
  options: JoinOptions = {},
): Relation {
  const ordered = kind === "asof" || kind === "leftAsof" ? pairs.at(-1) : undefined;
  const tests = pairs.map((pair) => buildCall(context, pair === ordered ? ">=" : "=", collated(pair.map(columnExpr))));
  const join = buildJoin(left, right, kind, pairs.length > 0 ? buildLogical("and", tests) : null, options);
  if (join.type === "semi" || join.type === "anti") return { plan: join, hidden: new Set() };
  if (kind !== "right" && kind !== "full") return { plan: join, hidden: idsOf(pairs.map(([, column]) => column)) };

  const joined = new Map(join.schema.map((column) => [column.id, columnExpr(column)]));
  const merged = new Map(pairs.map((pair): [ColumnId, Output] => {
    const [leftKey, rightKey] = pair.map(({ id }) => joined.get(id)!);
    const expr = kind === "right" ? rightKey : buildCall(context, "coalesce", [leftKey, rightKey]);
    return [pair[0].id, { expr, name: pair[0].name }];
  }));
  // The merged columns come last, so that the keys keep their ids, and then move to where the left keys stand.
  const project = projectNode(join, [...outputsOf(join.schema), ...merged.values()]);
  const places = new Map([...merged.keys()].map((id, i) => [id, join.schema.length + i]));
  const order = join.schema.flatMap(({ id }, i) => places.has(id) ? [places.get(id)!, i] : [i]);
  const plan = { ...project, exprs: order.map((i) => project.exprs[i]), schema: order.map((i) => project.schema[i]) };
  return { plan, hidden: idsOf(pairs.flat()) };
}

/** The pairs of columns that have the same name, which a natural join compares. */
export function commonColumns(left: readonly Column[], right: readonly Column[]): [Column, Column][] {
  const byName = new Map(right.map((column) => [column.name, column]));
  const pairs = left.flatMap((column): [Column, Column][] =>
    byName.has(column.name) ? [[column, byName.get(column.name)!]] : []
  );
  const shared = new Set(pairs.map(([{ name }]) => name));
  for (const side of [left, right]) {
    const keys = side.filter(({ name }) => shared.has(name)).map((column) => ({ ...column, relation: null }));
    checkUniqueNames(keys, "A natural join needs each shared name once on each side.");
  }
  return pairs;
}
