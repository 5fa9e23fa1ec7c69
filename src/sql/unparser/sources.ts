// The steps that begin a block: tables, VALUES, unions and WITH.
import { UNNAMED_TABLE } from "../../plan/builder/relation.ts";
import { type Column, literal, type TableName } from "../../plan/expr.ts";
import type {
  AliasPlan,
  Plan,
  RecursivePlan,
  ReferencePlan,
  ScanPlan,
  UnionPlan,
  ValuesPlan,
  WithPlan,
} from "../../plan/plan.ts";
import { Bool } from "../../types/data_type.ts";
import { type Block, EMPTY_BLOCK, giving, type Term } from "./block.ts";
import { partsOf } from "./expression.ts";
import { listed } from "./fragment.ts";
import { NamePool } from "./names.ts";
import { refuse } from "./target.ts";
import type { CommonTable, Writer } from "./writer.ts";

/** In an optimized plan, calls of these have become two more fields of their table. */
const FILE_FUNCTIONS: readonly string[] = ["input_file_name", "file_row_index"];

export function writeScan(writer: Writer, scan: ScanPlan, label?: string): Block {
  const { target } = writer;
  const { table } = scan.table;
  if (table === UNNAMED_TABLE.table) refuse("a table that has no name", "Register it, and read it by that name.");
  const { call, fields, describeQuery } = scan.source;
  if (scan.source.isAltered) refuse("a table as it was before ALTER TABLE", "Make the view or the frame again.");
  if (describeQuery) refuse("an optimized plan over an attached database", "Write the plan as it was built.");
  if (FILE_FUNCTIONS.every((added) => fields.some(({ name }) => name === added))) {
    refuse("input_file_name() or file_row_index() in an optimized plan", "Write the plan as it was built.");
  }
  const alias = writer.alias(label ?? call?.name ?? table);
  const name = call
    ? target.tableFunction(scan, partsOf(writer))
    : target.table?.(scan) ?? qualifiedName(writer, scan.table);
  const columns = scan.projection.map((position): Term => {
    const computed = target.column?.(scan, position, alias);
    return computed ? { ...computed, form: "computed" } : writer.columnsOf(alias, [fields[position].name])[0];
  });
  const block = giving({ ...EMPTY_BLOCK, from: aliased(name, alias) }, scan.schema, columns);
  return { ...block, where: scan.filters.map((filter) => writer.over(block).term(filter)) };
}

/** Calls a function such as `read_csv` again, instead of writing out its plan. */
export function writeFileCall(writer: Writer, { fileCall, schema }: AliasPlan, label?: string): Block {
  const call = writer.target.fileCall?.(fileCall!) ?? refuse(`${fileCall!.name}, which only Quern has,`);
  const alias = writer.alias(label ?? fileCall!.name);
  const columns = writer.columnsOf(alias, schema.map(({ name }) => name));
  return giving({ ...EMPTY_BLOCK, from: aliased(call, alias) }, schema, columns);
}

/** Reads a view by its name, instead of writing out its plan. */
export function writeView(writer: Writer, view: TableName, schema: readonly Column[], label?: string): Block {
  const alias = writer.alias(label ?? view.table);
  const columns = writer.columnsOf(alias, schema.map(({ name }) => name));
  return giving({ ...EMPTY_BLOCK, from: aliased(qualifiedName(writer, view), alias) }, schema, columns);
}

export function writeValues(writer: Writer, { rows, schema }: ValuesPlan, label: string = "v"): Block {
  if (rows.length === 0) {
    const none = { ...EMPTY_BLOCK, where: [writer.term(literal(false, Bool))] };
    return giving(none, schema, schema.map(({ type }) => writer.term(literal(null, type))));
  }
  if (rows.length === 1 && schema.length === 0) return EMPTY_BLOCK;
  const alias = writer.alias(label);
  const names = columnNames(schema);
  const cells = rows.map((row) => `(${listed(row.map((cell) => writer.fragment(cell))) || "1"})`);
  const from = `(VALUES ${cells.join(", ")}) AS ${alias}${columnList(writer, names)}`;
  return giving({ ...EMPTY_BLOCK, from }, schema, writer.columnsOf(alias, names));
}

export function writeUnion(writer: Writer, { inputs, schema }: UnionPlan, label: string = "u"): Block {
  const [first, ...others] = inputs.map((input) => writer.whole(input));
  const rest = others.map((block) => writeOperand(writer, block));
  const write = (names: readonly string[], distinct: boolean): string =>
    [writeOperand(writer, first, names), ...rest].join(distinct ? " UNION " : " UNION ALL ");
  const alias = writer.alias(label);
  const names = columnNames(schema);
  const terms = writer.columnsOf(alias, names);
  const compound = others.length > 0 ? { terms, write } : undefined;
  return giving({ ...EMPTY_BLOCK, from: `(${write(names, false)}) AS ${alias}`, compound }, schema, terms);
}

export function writeWith(writer: Writer, { key, name, definition, body }: WithPlan): Block {
  const table = declare(writer, key, name, definition);
  const text = `${heading(writer, table)} AS (${writer.text(writer.whole(definition))})`;
  const block = writer.plan(body);
  return { ...block, commonTables: [{ text, recursive: false }, ...block.commonTables] };
}

export function writeRecursive(writer: Writer, plan: RecursivePlan): Block {
  const { key, name, distinct, schema } = plan;
  if (distinct) schema.forEach(({ type }) => writer.target.checkType(type));
  const table = declare(writer, key, name, plan);
  const [seed, step] = [plan.seed, plan.step].map((part) => writeOperand(writer, recursiveTerm(writer, part)));
  const text = `${heading(writer, table)} AS (${seed} ${distinct ? "UNION" : "UNION ALL"} ${step})`;
  const block = writeReference(writer, { kind: "reference", key, name, schema, projection: [...schema.keys()] });
  return { ...block, commonTables: [{ text, recursive: true }] };
}

export function writeReference(writer: Writer, plan: ReferencePlan, label?: string): Block {
  const table = writer.statement.commonTables.get(plan.key) ?? refuse(`"${plan.name}" apart from its WITH clause`);
  const alias = writer.alias(label ?? table.name);
  const from = aliased(writer.target.identifier(table.name), alias);
  return giving(
    { ...EMPTY_BLOCK, from },
    plan.schema,
    writer.columnsOf(alias, plan.projection.map((i) => table.columns[i])),
  );
}

function recursiveTerm(writer: Writer, plan: Plan): Block {
  const block = writer.whole(plan);
  const terms = block.schema.map(({ id, type }): Term => {
    const term = block.terms.get(id)!;
    const value = writer.target.recursiveValue(term, type);
    return value === term ? term : { ...term, ...value, form: "computed", name: undefined };
  });
  return giving(block, block.schema, terms);
}

function declare({ statement }: Writer, key: number, name: string, { schema }: Plan): CommonTable {
  const table = { name: statement.commonNames.take(name, "shared"), columns: columnNames(schema) };
  statement.commonTables.set(key, table);
  return table;
}

function heading(writer: Writer, { name, columns }: CommonTable): string {
  return writer.target.identifier(name) + columnList(writer, columns);
}

/** One input of a `UNION`. */
function writeOperand(writer: Writer, block: Block, names?: readonly string[]): string {
  const isBare = block.orderBy.length === 0 && !block.limit && block.commonTables.length === 0 && !block.compound;
  const text = writer.text(block, names);
  return isBare ? text : `(${text})`;
}

function qualifiedName({ target }: Writer, { catalog, schema, table }: TableName): string {
  return [catalog, schema, table].filter((part) => part !== undefined).map(target.identifier).join(".");
}

function aliased(name: string, alias: string): string {
  return name === alias ? name : `${name} AS ${alias}`;
}

function columnNames(schema: readonly Column[]): string[] {
  const pool = new NamePool();
  return schema.map(({ name }) => pool.take(name, "value"));
}

function columnList({ target }: Writer, names: readonly string[]): string {
  return names.length === 0 ? "" : `(${names.map(target.identifier).join(", ")})`;
}
