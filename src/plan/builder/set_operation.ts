// UNION, INTERSECT and EXCEPT, and recursive unions.
import { QuernError } from "../../common/errors.ts";
import { type Field, Null, sameType, UInt64 } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { newPlanKey } from "../copy_plan.ts";
import { type Column, columnExpr, literal, newColumn } from "../expr.ts";
import type { Plan, ReferencePlan } from "../plan.ts";
import { buildDistinct } from "./aggregate.ts";
import { buildCast, unionOfTypes } from "./cast.ts";
import { buildFrame } from "./frame.ts";
import { outputsOf, projectNode, uniqueNames } from "./output.ts";
import { checkUniqueNames } from "./project.ts";
import { extractWindows } from "./window.ts";
import { typeThatHolds } from "./time_range.ts";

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
  const fields = commonFields(aligned, operator.toUpperCase());
  const inputs = aligned.map((input) => castColumns(input, fields));
  if (operator === "union") {
    const union: Plan = { kind: "union", inputs, schema: fields.map((field) => newColumn(field)) };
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

/** The seed's rows and those that `makeStep` derives from them, given a way to read the rows last found. */
export function buildRecursive(
  name: string,
  seed: Plan,
  makeStep: (lastRows: () => ReferencePlan) => Plan,
  { all }: Pick<SetOperationOptions, "all">,
): Plan {
  const key = newPlanKey();
  const fields = seed.schema.map((column) => ({ ...column, nullable: true }));
  const step = makeStep(() => buildReference(key, name, fields));
  checkWidths([seed, step], "A recursive UNION");
  const schema = fields.map((field) => newColumn(field));
  return { kind: "recursive", key, name, seed, step: castColumns(step, fields), distinct: !all, schema };
}

/** Reads all the columns of the `with` or `recursive` node that has this key. */
export function buildReference(key: number, name: string, fields: readonly Field[]): ReferencePlan {
  const schema = fields.map((field) => newColumn(field, { table: name }));
  return { kind: "reference", key, name, schema, projection: fields.map((_, i) => i) };
}

function alignByName(inputs: readonly Plan[]): Plan[] {
  const names = [...new Set(inputs.flatMap(({ schema }) => schema.map(({ name }) => name)))];
  return inputs.map((input) => {
    checkUniqueNames(input.schema.map((column) => ({ ...column, relation: null })));
    const columns = new Map(input.schema.map((column) => [column.name, columnExpr(column)]));
    return projectNode(input, names.map((name) => ({ name, expr: columns.get(name) ?? literal(null, Null) })));
  });
}

function checkWidths(inputs: readonly Plan[], operation: string): void {
  const width = inputs[0].schema.length;
  const odd = inputs.find(({ schema }) => schema.length !== width);
  if (odd) throw new QuernError("plan", `${operation} has inputs of ${width} and of ${odd.schema.length} columns`);
}

function commonFields(inputs: readonly Plan[], operation: string): Field[] {
  checkWidths(inputs, operation);
  return uniqueNames(inputs[0].schema.map(({ name }) => name), "_").map((name, i) => {
    const columns = inputs.map(({ schema }) => schema[i]);
    const type = unionOfTypes(columns.map(({ type }) => type));
    if (!type) {
      const types = [...new Set(columns.map(({ type }) => typeName(type)))].join(" with ");
      throw new QuernError("plan", `${operation} cannot combine ${types} in column "${name}"`);
    }
    const exprs = inputs.flatMap((input) => input.kind === "project" ? [input.exprs[i]] : []);
    const nullable = columns.some(({ nullable }) => nullable);
    return { name, type: typeThatHolds(exprs, type), nullable, metadata: columns[0].metadata };
  });
}

function castColumns(input: Plan, fields: readonly Field[]): Plan {
  const fits = (column: Column, i: number): boolean => sameType(column.type, fields[i].type);
  if (input.schema.every(fits)) return input;
  return projectNode(
    input,
    input.schema.map((column, i) => ({ expr: buildCast(columnExpr(column), fields[i].type), name: fields[i].name })),
  );
}

function matchRows(left: Plan, right: Plan, type: "semi" | "anti"): Plan {
  const keys = left.schema.map((column, i) => ({
    left: columnExpr(column),
    right: columnExpr(right.schema[i]),
    nullsEqual: true,
  }));
  return { kind: "join", type, left, right, keys, filter: null, lateral: false, build: "right", schema: left.schema };
}

function numberCopies(input: Plan): Plan {
  return extractWindows(input, [{
    kind: "window",
    of: "window",
    name: "row_number",
    type: UInt64,
    args: [],
    nullable: false,
    distinct: false,
    filter: null,
    ignoreNulls: false,
    partitionBy: input.schema.map(columnExpr),
    orderBy: [],
    frame: buildFrame(undefined, []),
  }]).plan;
}
