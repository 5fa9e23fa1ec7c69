// A column that `keepsText` has its text in the file. A cast of it to text becomes one more column of its scan, its
// twin, which is then passed up beside it.
import { asksForText, columnForm, plainCast } from "../../plan/builder/text_form.ts";
import {
  type AggregateExpr,
  type Column,
  columnExpr,
  type ColumnId,
  type Expr,
  newColumn,
  type WindowExpr,
} from "../../plan/expr.ts";
import type { AggregatePlan, Plan, RecursivePlan, ReferencePlan, ScanPlan } from "../../plan/plan.ts";
import { rewriteExpr, update } from "../../plan/walk_expr.ts";
import { mapExprs, mapInputs, withSides } from "../../plan/walk_plan.ts";
import { type DataType, field } from "../../types/data_type.ts";
import { textOf, withTextOfColumns } from "./text_of.ts";

/** The twin that is wanted of a node's column. */
interface Wanted {
  readonly position: number;
  readonly twin: Column;
}

/** The expression whose text in the file `expr` asks for. */
export function textAskedBy(expr: Expr): Expr | undefined {
  return asksForText(expr) ? expr.operand : undefined;
}

export function bindFileText(plan: Plan): Plan {
  return only(new TwinBinder().bind(plan), plan.schema);
}

/** It walks from the top down, so that a node's twins are all asked for by the time it is reached. */
class TwinBinder {
  readonly #twins: Map<ColumnId, Column> = new Map();
  /** For each `with` or `recursive` node, the twins that follow its own columns. */
  readonly #shared: Map<number, { readonly width: number; readonly wanted: Wanted[] }> = new Map();
  readonly #subqueries: Map<Plan, Plan> = new Map();

  /** The node with the twins of those of its columns that have one, anywhere among its own. */
  bind(given: Plan): Plan {
    const wanted = this.#wantedOf(given);
    const plan = mapExprs(withComputedTwins(given, wanted), (expr) => this.#bindExpr(expr));
    switch (plan.kind) {
      case "scan":
        return wanted.length === 0 ? plan : scanWithTwins(plan, wanted);
      case "unnest": {
        const { input, lists } = plan;
        const items = wanted.filter(({ position }) => position >= input.schema.length);
        const listOf = ({ position }: Wanted): Column =>
          input.schema.find(({ id }) => id === lists[position - input.schema.length])!;
        const twinLists = items.map((item) => this.#twin(listOf(item)).id);
        const wider = { ...plan, lists: [...lists, ...twinLists], schema: withTwins(plan, items) };
        return mapInputs(wider, (input) => this.bind(input));
      }
      case "union": {
        const inputs = plan.inputs.map((input) => this.#inOrder(input, wanted));
        return { ...plan, inputs, schema: withTwins(plan, wanted) };
      }
      case "join": {
        // A lateral right side may ask for twins of the left.
        const right = this.bind(plan.right);
        return withSides(plan, this.bind(plan.left), right);
      }
      case "with": {
        const read: Wanted[] = [];
        this.#shared.set(plan.key, { width: plan.definition.schema.length, wanted: read });
        const body = this.bind(plan.body);
        return { ...plan, body, schema: body.schema, definition: this.#inOrder(plan.definition, read) };
      }
      case "recursive":
        return this.#bindRecursive(plan);
      case "reference":
        return this.#bindReference(plan, wanted);
      default:
        return mapInputs(plan, (input) => this.bind(input));
    }
  }

  #wantedOf({ schema }: Plan): Wanted[] {
    return schema.flatMap(({ id }, position) => this.#twins.has(id) ? { position, twin: this.#twins.get(id)! } : []);
  }

  #twin(column: Column): Column {
    if (!this.#twins.has(column.id)) this.#twins.set(column.id, newTwin(column, columnForm(column)!.type));
    return this.#twins.get(column.id)!;
  }

  #bindExpr(expr: Expr): Expr {
    return rewriteExpr(withTextOfColumns(expr), (part) => {
      if (part.kind === "subquery") {
        const { plan, mode } = part;
        if (!this.#subqueries.has(plan)) this.#subqueries.set(plan, this.#bindSubquery(plan, mode === "any"));
        return update(part, { plan: this.#subqueries.get(plan) });
      }
      const asked = textAskedBy(part);
      return asked?.kind === "column" ? columnExpr(this.#twin(asked.column)) : part;
    });
  }

  #bindSubquery(plan: Plan, isTested: boolean): Plan {
    return this.#inOrder(plan, isTested ? this.#wantedOf(plan) : []);
  }

  /** For a plan that is read by position: its own columns, and then the text of those that are wanted. */
  #inOrder(plan: Plan, wanted: readonly Wanted[]): Plan {
    if (wanted.length === 0) return only(this.bind(plan), plan.schema);
    const own = plan.schema.map(columnExpr);
    const texts = wanted.map(({ position, twin }) => this.#bindExpr(textOf(own[position], twin.type)));
    const twins = texts.map((text, i) => text.kind === "column" ? text.column : newTwin(wanted[i].twin, text.type));
    return { kind: "project", input: this.bind(plan), exprs: [...own, ...texts], schema: [...plan.schema, ...twins] };
  }

  /** The step is both a reader and a writer of the rows, so all twins are carried along. */
  #bindRecursive(plan: RecursivePlan): Plan {
    for (const column of plan.schema) if (columnForm(column)) this.#twin(column);
    const wanted = this.#wantedOf(plan);
    this.#shared.set(plan.key, { width: plan.schema.length, wanted });
    const [seed, step] = [plan.seed, plan.step].map((input) => this.#inOrder(input, wanted));
    return { ...plan, seed, step, schema: withTwins(plan, wanted) };
  }

  #bindReference(plan: ReferencePlan, wanted: readonly Wanted[]): Plan {
    const shared = this.#shared.get(plan.key)!;
    const added = wanted.map(({ position: own, twin }) => {
      const position = plan.projection[own];
      const known = shared.wanted.findIndex((other) => other.position === position);
      return shared.width + (known >= 0 ? known : shared.wanted.push({ position, twin }) - 1);
    });
    return { ...plan, projection: [...plan.projection, ...added], schema: withTwins(plan, wanted) };
  }
}

function newTwin({ name, relation }: Column, type: DataType): Column {
  return newColumn(field(name, type), relation);
}

function withTwins({ schema }: Plan, wanted: readonly Wanted[]): Column[] {
  return [...schema, ...wanted.map(({ twin }) => twin)];
}

/** The node with an expression for the twin of each wanted column that it computes. */
function withComputedTwins(plan: Plan, wanted: readonly Wanted[]): Plan {
  if (wanted.length === 0) return plan;
  if (plan.kind === "aggregate") return aggregateWithTwins(plan, wanted);
  if (plan.kind === "project") {
    return { ...plan, exprs: [...plan.exprs, ...textsOf(plan.exprs, 0, wanted)], schema: withTwins(plan, wanted) };
  }
  if (plan.kind === "values") {
    const rows = plan.rows.map((row) => [...row, ...textsOf(row, 0, wanted)]);
    return { ...plan, rows, schema: withTwins(plan, wanted) };
  }
  if (plan.kind !== "window") return plan;
  const first = plan.input.schema.length;
  const own = wanted.filter(({ position }) => position >= first);
  const calls = [...plan.calls, ...textsOf(plan.calls, first, own) as WindowExpr[]];
  return { ...plan, calls, schema: withTwins(plan, own) };
}

/** `exprs` compute a node's columns from the position `first` on. */
function textsOf(exprs: readonly Expr[], first: number, wanted: readonly Wanted[]): Expr[] {
  return wanted.map(({ position, twin }) => textOf(exprs[position - first], twin.type));
}

/** A key's twin is a key too, so that each group has one text. */
function aggregateWithTwins(plan: AggregatePlan, wanted: readonly Wanted[]): Plan {
  const count = plan.keys.length;
  const ofKeys = wanted.filter(({ position }) => position < count);
  const ofAggregates = wanted.slice(ofKeys.length);
  const widened = (set: readonly number[]): number[] => [
    ...set,
    ...ofKeys.flatMap(({ position }, i) => set.includes(position) ? count + i : []),
  ];
  const firstAggregate = plan.schema.length - plan.aggregates.length;
  return {
    ...plan,
    keys: [...plan.keys, ...textsOf(plan.keys, 0, ofKeys)],
    groupingSets: plan.groupingSets?.map(widened) ?? null,
    aggregates: [...plan.aggregates, ...textsOf(plan.aggregates, firstAggregate, ofAggregates) as AggregateExpr[]],
    schema: withTwins(plan, ofAggregates).toSpliced(count, 0, ...ofKeys.map(({ twin }) => twin)),
  };
}

function scanWithTwins(scan: ScanPlan, wanted: readonly Wanted[]): Plan {
  const withText = scan.source.withText?.();
  if (withText === undefined) return withCastTwins(scan, wanted);
  const { source, positionOf } = withText;
  const positions = wanted.map(({ position }) => positionOf(scan.projection[position]));
  return { ...scan, source, projection: [...scan.projection, ...positions], schema: withTwins(scan, wanted) };
}

/** Where values no longer come straight from a file, their text is that of an ordinary cast. */
function withCastTwins(input: Plan, wanted: readonly Wanted[]): Plan {
  if (wanted.length === 0) return input;
  const own = input.schema.map(columnExpr);
  const exprs = [...own, ...wanted.map(({ position, twin }) => plainCast(own[position], twin.type))];
  return { kind: "project", input, exprs, schema: withTwins(input, wanted) };
}

function only(input: Plan, schema: readonly Column[]): Plan {
  const isSame = input.schema.length === schema.length && input.schema.every(({ id }, i) => id === schema[i].id);
  return isSame ? input : { kind: "project", input, exprs: schema.map(columnExpr), schema };
}
