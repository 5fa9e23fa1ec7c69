// Every later stage recurses over plans and types, so their depth and size are limited here, where they are made.
import { QuernError } from "../../common/errors.ts";
import { type DataType, itemType, memberTypes } from "../../types/data_type.ts";
import type { Plan } from "../plan.ts";
import { operandsOf } from "../walk_expr.ts";
import { exprsOf, inputsOf } from "../walk_plan.ts";

/** The longest path from a plan's root to a table, through subqueries too. */
export const MAX_PLAN_DEPTH = 600;

/** Counted by `planWeight`. Views that each use the last one twice would otherwise double a plan without end. */
export const MAX_PLAN_WEIGHT = 4_000_000;

export const MAX_COLUMNS = 50_000;

/** For the lists, structs and maps that functions make of each other's results. */
export const MAX_TYPE_DEPTH = 200;
export const MAX_TYPE_MEMBERS = 100_000;

/** What a node weighs besides its columns. */
const NODE_WEIGHT = 20;

interface Size {
  readonly depth: number;
  readonly weight: number;
}

const sizes = new WeakMap<Plan | DataType, Size>();

/** The plan itself, unless it is beyond the limits. */
export function checkPlanSize(plan: Plan): Plan {
  checkWeight(planWeight(plan));
  return plan;
}

/** Roughly the cost of holding or copying a plan: one for each column and operand, and some for each node. */
export function planWeight(plan: Plan): number {
  return measurePlan(plan, 0).weight;
}

export function checkWeight(weight: number): void {
  if (weight > MAX_PLAN_WEIGHT) throw new QuernError("resources", "The query has too many steps and columns to plan");
}

export function checkColumnCount(count: number): void {
  if (count > MAX_COLUMNS) {
    throw new QuernError("resources", `A step of the query has more than ${MAX_COLUMNS} columns`);
  }
}

export function checkTypeSize(type: DataType): void {
  const { depth, weight } = measureType(type);
  if (depth <= MAX_TYPE_DEPTH && weight <= MAX_TYPE_MEMBERS) return;
  const limits = `${MAX_TYPE_DEPTH} levels or ${MAX_TYPE_MEMBERS} members`;
  throw new QuernError("resources", `The type of this result has more than ${limits}`);
}

function measurePlan(plan: Plan, above: number): Size {
  const known = sizes.get(plan);
  if (above + (known?.depth ?? 1) > MAX_PLAN_DEPTH) {
    throw new QuernError("resources", `The query is too deep: its plan has more than ${MAX_PLAN_DEPTH} levels`);
  }
  if (known) return known;
  checkColumnCount(plan.schema.length);
  const children = inputsOf(plan).map((input) => measurePlan(input, above + 1));
  const parts = exprsOf(plan).slice();
  const topCount = parts.length;
  for (const part of parts) {
    if (part.kind === "subquery") children.push(measurePlan(part.plan, above + 1));
    for (const operand of operandsOf(part)) parts.push(operand);
    checkWeight(parts.length - topCount);
  }
  const cellCount = plan.kind === "values" ? plan.rows.length * plan.schema.length : 0;
  return remember(plan, NODE_WEIGHT + plan.schema.length + parts.length - topCount + cellCount, children);
}

function measureType(type: DataType): Size {
  const members = type.kind === "list" || type.kind === "map" ? [itemType(type)] : memberTypes(type);
  if (members.length === 0) return { depth: 1, weight: 1 };
  return sizes.get(type) ?? remember(type, 1, members.map(measureType));
}

function remember(node: Plan | DataType, ownWeight: number, children: readonly Size[]): Size {
  const size = { depth: 1, weight: ownWeight };
  for (const child of children) {
    size.depth = Math.max(size.depth, 1 + child.depth);
    size.weight += child.weight;
  }
  sizes.set(node, size);
  return size;
}
