// UNION, INTERSECT and EXCEPT.
import { QuernError } from "../../common/errors.ts";
import { type Field, Null, sameType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { type Column, columnExpr, type Expr, literal, newColumn } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { buildDistinct, numberCopies } from "./distinct.ts";
import { buildCast, unionOfTypes } from "./cast.ts";
import { collated, hasCollation } from "./collation.ts";
import { choicesWithText, withNoteOf } from "./detected_columns.ts";
import { outputsOf, projectNode, uniqueNames } from "./output.ts";
import { checkUniqueNames } from "./project.ts";
import { stillWithText } from "./text_form.ts";
import { typeThatHolds } from "./time_range.ts";
import { columnsAsWritten, hasDecimal, holding } from "./written_digits.ts";

export interface SetOperationOptions {
  readonly operator: "union" | "intersect" | "except";
  /** Whether duplicates count. */
  readonly all?: boolean;
  /** Whether columns are matched by name, not position. One that an input lacks is NULL there. */
  readonly byName?: boolean;
}

/** Combines the inputs from left to right. They must share no column id: see `withFreshIds`. */
export function buildSetOperation(given: readonly Plan[], { operator, all, byName }: SetOperationOptions): Plan {
  const aligned = byName ? alignByName(given) : given;
  checkWidths(aligned, operator.toUpperCase());
  const withDecimals = aligned[0].schema.map((_, i) => aligned.some(({ schema }) => hasDecimal(schema[i])));
  const written = aligned.map((input) => columnsAsWritten(input, (i) => withDecimals[i]));
  const fields = commonFields(written, operator.toUpperCase());
  const inputs = written.map((input) => castColumns(input, fields));
  if (operator === "union") {
    const sources = (i: number): Expr[] => inputs.map(({ schema }) => columnExpr(schema[i]));
    const schema = fields.map((field, i) => withNoteOf(sources(i), holding(sources(i), newColumn(field))));
    const union: Plan = { kind: "union", inputs, schema };
    return all ? union : buildDistinct(union);
  }
  const type = operator === "intersect" ? "semi" : "anti";
  const [first, ...others] = inputs;
  if (!all) return others.reduce((left, right) => matchRows(left, right, type), buildDistinct(first));
  // The nth copy of a row on one side matches only the nth on the other.
  return others.reduce(
    (left, right) => projectNode(matchRows(numberCopies(left), numberCopies(right), type), outputsOf(left.schema)),
    first,
  );
}

function alignByName(inputs: readonly Plan[]): Plan[] {
  const names = [...new Set(inputs.flatMap(({ schema }) => schema.map(({ name }) => name)))];
  return inputs.map((input) => {
    checkUniqueNames(input.schema.map((column) => ({ ...column, relation: null })));
    const columns = new Map(input.schema.map((column) => [column.name, columnExpr(column)]));
    return projectNode(input, names.map((name) => ({ name, expr: columns.get(name) ?? literal(null, Null) })));
  });
}

export function checkWidths(inputs: readonly Plan[], operation: string): void {
  const width = inputs[0].schema.length;
  const odd = inputs.find(({ schema }) => schema.length !== width);
  if (odd) throw new QuernError("plan", `${operation} has inputs of ${width} and of ${odd.schema.length} columns`);
}

function commonFields(inputs: readonly Plan[], operation: string): Field[] {
  return uniqueNames(inputs[0].schema.map(({ name }) => name), "_").map((name, i) => {
    const columns = inputs.map(({ schema }) => schema[i]);
    const exprs = inputs.map((input) => input.kind === "project" ? input.exprs[i] : columnExpr(input.schema[i]));
    const type = unionOfTypes(choicesWithText(exprs, unionOfTypes).map(({ type }) => type));
    if (!type) {
      const types = [...new Set(columns.map(({ type }) => typeName(type)))].join(" with ");
      throw new QuernError("plan", `${operation} cannot combine ${types} in column "${name}"`);
    }
    const nullable = columns.some(({ nullable }) => nullable);
    const { metadata } = columns.find((column) => hasCollation([columnExpr(column)])) ?? columns[0];
    return { name, type: typeThatHolds(exprs, type), nullable, metadata };
  });
}

/** The rows, with their columns cast by position. */
export function castColumns(rows: Plan, fields: readonly Field[]): Plan {
  const input = columnsAsWritten(rows, (i) => hasDecimal(fields[i]));
  const fits = (column: Column, i: number): boolean => sameType(column.type, fields[i].type);
  if (input.schema.every(fits)) return input;
  return projectNode(
    input,
    input.schema.map(columnExpr).map((expr, i) => ({
      expr: stillWithText(buildCast(expr, fields[i].type), expr),
      name: fields[i].name,
    })),
  );
}

function matchRows(left: Plan, right: Plan, type: "semi" | "anti"): Plan {
  const keys = left.schema.map((column, i) => {
    const [leftKey, rightKey] = collated([columnExpr(column), columnExpr(right.schema[i])]);
    return { left: leftKey, right: rightKey, nullsEqual: true };
  });
  return { kind: "join", type, left, right, keys, filter: null, lateral: false, build: "right", schema: left.schema };
}
