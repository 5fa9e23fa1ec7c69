// Steps that choose, add and change columns.
import { QuernError } from "../common/errors.ts";
import {
  buildAggregate,
  buildCall,
  buildCase,
  buildProject,
  hasAggregate,
  type Output,
  outputName,
  outputsOf,
} from "../plan/builder/mod.ts";
import { type Column, columnExpr, type Expr, literal, type LiteralExpr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { isNumeric, valueType } from "../types/data_type.ts";
import { describeValue } from "../types/display.ts";
import { typeName } from "../types/type_name.ts";
import { exactCast } from "../values/exact_cast.ts";
import { describeKind, isRecord } from "../values/from_js.ts";
import { literalNode } from "./expressions/syntax.ts";
import type { ColumnLike } from "./expressions/types.ts";
import type { Selection } from "./row_types.ts";
import type { Step } from "./step.ts";

/** As in SQL, aggregates without keys make one row. */
export function select(step: Step, selections: readonly Selection[]): Plan {
  const { context, input } = step;
  const outputs = step.outputs(selections);
  return outputs.some(({ expr }) => hasAggregate(expr))
    ? buildAggregate(context, input, { keys: [] }, outputs)
    : buildProject(context, input, outputs);
}

/** Each result takes the place of the columns that have its name, or else comes last. */
export function extend(step: Step, selections: readonly Selection[]): Plan {
  const added = step.outputs(selections);
  const byName = new Map<string, Output>();
  for (const output of added) {
    const name = outputName(output);
    if (!byName.has(name)) byName.set(name, output);
    else if (output.explicit) throw new QuernError("plan", "Two of the new columns have the same name");
  }
  const existing = step.input.schema.map((column) => byName.get(column.name) ?? { expr: columnExpr(column) });
  return buildProject(step.context, step.input, [...new Set([...existing, ...added])]);
}

export function rename(step: Step, from: ColumnLike, to: string): Plan {
  const renamed = step.column(from);
  if (step.input.schema.some((column) => column !== renamed && column.name === to)) {
    throw new QuernError("plan", `There is already a column named "${to}"`);
  }
  return changing(step, (column) => column === renamed ? { expr: columnExpr(column), name: to } : undefined);
}

export function drop(step: Step, dropped: ReadonlySet<Column>): Plan {
  return buildProject(step.context, step.input, outputsOf(step.input.schema.filter((column) => !dropped.has(column))));
}

export function fillNull(step: Step, value: unknown, names: readonly ColumnLike[] | undefined): Plan {
  const fillers = names === undefined && isValuePerColumn(step, value)
    ? Object.entries(value).flatMap(([name, own]) => fillersOf(step, own, [name]))
    : fillersOf(step, value, names);
  return fill(step, fillers, (column, filler) => buildCall(step.context, "coalesce", [column, filler]));
}

export function fillNan(step: Step, value: unknown, names: readonly ColumnLike[] | undefined): Plan {
  const { type } = literalNode(value);
  if (type.kind !== "null" && !isNumeric(type)) {
    throw new QuernError("config", `fillNan takes a number or null, not ${describeKind(value)}`);
  }
  const fillers = fillersOf(step, value, names, ({ type }) => valueType(type).kind === "float");
  return fill(
    step,
    fillers,
    (column, then) => buildCase([{ when: buildCall(step.context, "isnan", [column]), then }], column),
  );
}

/** An object gives a value for each column that it names, unless it is itself the value of a struct column. */
function isValuePerColumn({ input }: Step, value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false;
  const keys = Object.keys(value);
  const structs = input.schema.flatMap(({ type }) => type.kind === "struct" ? [type] : []);
  return !structs.some(({ fields }) => keys.every((key) => fields.some(({ name }) => name === key)));
}

type Filler = readonly [column: Column, value: Expr];

/** A column that was named must take the value. Of the others, only those of the value's own kind do. */
function fillersOf(
  step: Step,
  value: unknown,
  names: readonly ColumnLike[] | undefined,
  applies: (column: Column) => boolean = () => true,
): Filler[] {
  const given: LiteralExpr = literalNode(value);
  const named = names === undefined || names === null ? undefined : step.columns([names]);
  return step.input.schema.flatMap((column): Filler[] => {
    if (!applies(column) || !(named?.has(column) ?? isSameKind(given, column))) return [];
    const cast = column.type.kind === "null" ? given : exactCast(given, column.type);
    if (cast) return [[column, literal(cast.value, cast.type)]];
    if (!named) return [];
    const target = `"${column.name}", which is ${typeName(column.type)}`;
    throw new QuernError("plan", `Cannot put ${describeValue(given.value, given.type)} in ${target}`);
  });
}

function fill(step: Step, fillers: readonly Filler[], replace: (column: Expr, filler: Expr) => Expr): Plan {
  const byColumn = new Map(fillers);
  return changing(step, (column) => {
    const filler = byColumn.get(column);
    return filler && { expr: replace(columnExpr(column), filler), name: column.name };
  });
}

function isSameKind({ type }: LiteralExpr, column: Column): boolean {
  const { kind } = valueType(column.type);
  if (type.kind === "null" || kind === "null" || type.kind === kind) return true;
  return (isNumeric(type) && isNumeric(column.type)) || (type.kind === "timestamp" && kind === "date");
}

function changing({ context, input }: Step, change: (column: Column) => Output | undefined): Plan {
  return buildProject(context, input, input.schema.map((column) => change(column) ?? { expr: columnExpr(column) }));
}
