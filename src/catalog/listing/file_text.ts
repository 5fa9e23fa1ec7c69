// A column that `keepsText` has its text in the file. A cast of it to text becomes one more column of its scan, its
// twin, which is then passed up beside it.
import { type Column, columnExpr, type ColumnId, type Expr, newColumn } from "../../plan/expr.ts";
import type { AggregatePlan, Plan, ReferencePlan, ScanPlan } from "../../plan/plan.ts";
import { rewriteExpr, update } from "../../plan/walk_expr.ts";
import { mapExprs, mapInputs, withSides } from "../../plan/walk_plan.ts";
import { field, sameType, Utf8, valueType } from "../../types/data_type.ts";

/** The column whose text in the file the expression asks for. */
export function textAskedBy(expr: Expr): Column | undefined {
  if (expr.kind !== "cast" || expr.operand.kind !== "column") return undefined;
  const { column } = expr.operand;
  return column.note?.keepsText && valueType(expr.type).kind === "string" ? column : undefined;
}

export function bindFileText(plan: Plan): Plan {
  return only(new TwinBinder().bind(plan), plan.schema);
}

/** It walks from the top down, so that a node's twins are all asked for by the time it is reached. */
class TwinBinder {
  readonly #twins: Map<ColumnId, Column> = new Map();
  /** For each `with` node, the positions in its definition whose twins follow the definition's own columns. */
  readonly #shared: Map<number, { readonly width: number; readonly positions: number[] }> = new Map();
  readonly #subqueries: Map<Plan, Plan> = new Map();

  /** The node with the twins of those of its columns that have one, anywhere among its own. */
  bind(given: Plan): Plan {
    const wanted = given.schema.flatMap(({ id }, position) => this.#twins.has(id) ? position : []);
    const twins = wanted.map((position) => this.#twin(given.schema[position]));
    const plan = mapExprs(given, (expr) => rewriteExpr(expr, (part) => this.#bindPart(part)));
    const schema = [...plan.schema, ...twins];
    switch (plan.kind) {
      case "scan":
        return wanted.length === 0 ? plan : scanWithTwins(plan, wanted, twins);
      case "project": {
        const exprs = [...plan.exprs, ...wanted.map((position) => this.#textOf(plan.exprs[position]))];
        return { ...plan, exprs, schema, input: this.bind(plan.input) };
      }
      case "aggregate":
        return this.#bindAggregate(plan, wanted, twins);
      case "union":
        return { ...plan, schema, inputs: plan.inputs.map((input) => this.#inOrder(input, wanted)) };
      case "join": {
        // A lateral right side may ask for twins of the left.
        const right = this.bind(plan.right);
        return withSides(plan, this.bind(plan.left), right);
      }
      case "with": {
        const positions: number[] = [];
        this.#shared.set(plan.key, { width: plan.definition.schema.length, positions });
        const body = this.bind(plan.body);
        return { ...plan, body, schema: body.schema, definition: this.#inOrder(plan.definition, positions) };
      }
      case "reference":
        return this.#bindReference(plan, wanted, twins);
      case "recursive":
      case "values":
        return withCastTwins(mapInputs(plan, (input) => this.#inOrder(input, [])), wanted, twins);
      default:
        return mapInputs(plan, (input) => this.bind(input));
    }
  }

  #twin(column: Column): Column {
    if (!this.#twins.has(column.id)) this.#twins.set(column.id, newTwin(column));
    return this.#twins.get(column.id)!;
  }

  #textOf(expr: Expr): Expr {
    return expr.kind === "column" && expr.column.note?.keepsText ? columnExpr(this.#twin(expr.column)) : asText(expr);
  }

  #bindPart(part: Expr): Expr {
    if (part.kind === "subquery") {
      const { plan } = part;
      const tested = plan.schema.flatMap(({ id }, i) => part.mode === "any" && this.#twins.has(id) ? i : []);
      if (!this.#subqueries.has(plan)) this.#subqueries.set(plan, this.#inOrder(plan, tested));
      return update(part, { plan: this.#subqueries.get(plan) });
    }
    const column = textAskedBy(part);
    if (column === undefined || part.kind !== "cast") return part;
    const twin = columnExpr(this.#twin(column));
    return sameType(part.type, Utf8) ? twin : { ...part, operand: twin };
  }

  /** For a plan that is read by position: its own columns, and then the twins of those at `positions`. */
  #inOrder(plan: Plan, positions: readonly number[]): Plan {
    const texts = positions.map((position) => this.#textOf(columnExpr(plan.schema[position])));
    if (texts.length === 0) return only(this.bind(plan), plan.schema);
    const twins = texts.map((text, i) => text.kind === "column" ? text.column : newTwin(plan.schema[positions[i]]));
    const exprs = [...plan.schema.map(columnExpr), ...texts];
    return { kind: "project", input: this.bind(plan), exprs, schema: [...plan.schema, ...twins] };
  }

  /** A key's twin is a key too, so that each group has one text. */
  #bindAggregate(plan: AggregatePlan, wanted: readonly number[], twins: readonly Column[]): Plan {
    const count = plan.keys.length;
    const keys = [...plan.keys, ...wanted.map((position) => this.#textOf(plan.keys[position]))];
    const withTwins = (set: readonly number[]): number[] => [
      ...set,
      ...wanted.flatMap((position, i) => set.includes(position) ? count + i : []),
    ];
    const groupingSets = plan.groupingSets?.map(withTwins) ?? null;
    return {
      ...plan,
      keys,
      groupingSets,
      schema: plan.schema.toSpliced(count, 0, ...twins),
      input: this.bind(plan.input),
    };
  }

  #bindReference(plan: ReferencePlan, wanted: readonly number[], twins: readonly Column[]): Plan {
    const shared = this.#shared.get(plan.key);
    if (shared === undefined) return withCastTwins(plan, wanted, twins);
    const { width, positions } = shared;
    const added = wanted.map((i) => plan.projection[i]).map((position) => {
      if (!positions.includes(position)) positions.push(position);
      return width + positions.indexOf(position);
    });
    return { ...plan, projection: [...plan.projection, ...added], schema: [...plan.schema, ...twins] };
  }
}

function newTwin({ name, relation }: Column): Column {
  return newColumn(field(name, Utf8), relation);
}

function scanWithTwins(scan: ScanPlan, wanted: readonly number[], twins: readonly Column[]): Plan {
  const withText = scan.source.withText?.();
  if (withText === undefined) return withCastTwins(scan, wanted, twins);
  const { source, positionOf } = withText;
  const positions = wanted.map((i) => positionOf(scan.projection[i]));
  return { ...scan, source, projection: [...scan.projection, ...positions], schema: [...scan.schema, ...twins] };
}

/** Where values no longer come straight from a file, their text is that of an ordinary cast. */
function withCastTwins(input: Plan, wanted: readonly number[], twins: readonly Column[]): Plan {
  if (wanted.length === 0) return input;
  const own = input.schema.map(columnExpr);
  const exprs = [...own, ...wanted.map((position) => asText(own[position]))];
  return { kind: "project", input, exprs, schema: [...input.schema, ...twins] };
}

function asText(operand: Expr): Expr {
  return { kind: "cast", type: Utf8, operand, lenient: false };
}

function only(input: Plan, schema: readonly Column[]): Plan {
  const isSame = input.schema.length === schema.length && input.schema.every(({ id }, i) => id === schema[i].id);
  return isSame ? input : { kind: "project", input, exprs: schema.map(columnExpr), schema };
}
