// The commands that both SQL and DataFrames make.
import { QuernError } from "../common/errors.ts";
import type { FormatName, RawOptions } from "../formats/format.ts";
import { endingOf, withImpliedOptions } from "../formats/registry.ts";
import { displayLocation } from "../fs/location.ts";
import type { Field } from "../types/data_type.ts";
import { buildCast } from "./builder/mod.ts";
import { type Output, projectNode, withUniqueNames } from "./builder/output.ts";
import { columnsAsWritten, hasDecimal } from "./builder/written_digits.ts";
import type { BaseTable, FullName, Table } from "./catalog.ts";
import type { Copy, Insert } from "./command.ts";
import { columnExpr, type Expr, literal } from "./expr.ts";
import type { Plan } from "./plan.ts";
import { printTableName } from "./print_expr.ts";

/** How a query's rows are to be written. */
export interface CopyRequest {
  /** Left out, the location's ending tells. */
  readonly format?: FormatName;
  readonly options: RawOptions;
  /** Positions in the query's columns. */
  readonly partitionBy: readonly number[];
  readonly keepPartitionColumns: boolean;
  /** Left out, a location with an ending is a file, unless there are partitions. */
  readonly singleFile?: boolean;
}

export function buildCopy(rows: Plan, location: string, request: CopyRequest): Copy {
  if (location === "") throw new QuernError("config", "Writing needs a path");
  const input = withUniqueNames(rows);
  const { partitionBy, keepPartitionColumns } = request;
  const ending = endingOf(location);
  const format = request.format ?? ending.format;
  if (format === undefined) {
    const hint = "Name it with STORED AS.";
    throw new QuernError("plan", `Cannot tell the format from the path ${displayLocation(location)}`, { hint });
  }
  const hasEnding = ending.extension !== "" || ending.compression !== undefined;
  const singleFile = request.singleFile ?? (partitionBy.length === 0 && hasEnding);
  if (singleFile && (partitionBy.length > 0 || location.endsWith("/"))) {
    throw new QuernError("config", "A single file has no partitions, and its path does not end with a slash");
  }
  const options = withImpliedOptions(format, ending, request.options);
  return { kind: "copy", input, location, format, options, partitionBy, keepPartitionColumns, singleFile };
}

/** The table, if it takes new rows. */
export function insertTarget(name: FullName, table: Table): BaseTable {
  if (table.kind === "table" && table.sink) return table;
  const what = table.kind === "view" ? "a view" : "read-only";
  throw new QuernError("plan", `Cannot insert into "${printTableName(name)}", which is ${what}`);
}

/** Inserts the columns of `query` into the table's fields at `positions`. The others get their defaults. */
export function buildInsert(
  name: FullName,
  table: BaseTable,
  query: Plan,
  positions: readonly number[],
  overwrite: boolean,
): Insert {
  const rows = columnsAsWritten(query, (i) => hasDecimal(table.source.fields[positions[i]]));
  const given = new Map(positions.map((position, i) => [position, columnExpr(rows.schema[i])]));
  const { fields } = table.source;
  const filled = table.sink?.suppliesDefaults ? positions : [...fields.keys()];
  const values = filled.map((i) => given.get(i) ?? table.defaults?.[i] ?? literal(null, fields[i].type));
  const outputs = filled.map((position, i) => ({
    expr: castForField(values[i], fields[position]),
    name: fields[position].name,
  }));
  const input = projectNode(rows, [...outputs, ...textsToKeep(table, filled, values)]);
  return { kind: "insert", name, table, input, overwrite, positions: filled };
}

/** For a table in memory that keeps the text of some fields: the text of the new `values` for the fields at `positions`. */
export function textsToKeep(
  { source, editor }: BaseTable,
  positions: readonly number[],
  values: readonly Expr[],
): (Output & { readonly position: number })[] {
  const withText = editor && source.withText?.();
  if (withText === undefined) return [];
  return positions.flatMap((own, i) => {
    if (!source.notes?.[own]?.keepsText) return [];
    const position = withText.positionOf(own);
    const { name, type } = withText.source.fields[position];
    return { expr: buildCast(values[i], type), name, position };
  });
}

/** A value as it is to be stored in a field. */
export function castForField(expr: Expr, { name, type }: Field): Expr {
  try {
    return buildCast(expr, type);
  } catch (error) {
    if (!(error instanceof QuernError)) throw error;
    throw new QuernError(error.kind, `${error.reason} for the column "${name}"`, error.details);
  }
}

/** Refuses columns that could not be told apart once they have lost their tables' names. */
export function checkDistinctNames(fields: readonly Field[]): void {
  const seen = new Set<string>();
  for (const { name } of fields) {
    if (seen.has(name)) {
      throw new QuernError("plan", `Two columns are named "${name}"`, { hint: "Rename one of them with AS." });
    }
    seen.add(name);
  }
}
