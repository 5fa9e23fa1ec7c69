// `sniff_csv`: one row of what `read_csv` detects, under DuckDB's names.
import { sqlTypeName } from "../../functions/meta/sql_type.ts";
import { buildAlias } from "../../plan/builder/relation.ts";
import { nodesOf } from "../../plan/copy_plan.ts";
import { literal, newColumn } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { Bool, field, Int64, listType, structType, Utf8 } from "../../types/data_type.ts";
import type { Execution } from "../execution.ts";
import { type ReadCall, readFiles } from "./read_files.ts";

const COLUMNS = listType(structType([field("name", Utf8), field("type", Utf8)]));

export async function sniffCsv(execution: Execution, call: ReadCall): Promise<Plan> {
  const table = await readFiles(execution, call, "csv");
  const detected = nodesOf(table).find((node) => node.kind === "scan")?.source.detectedOptions?.() ?? {};
  const { delimiter = null, quote = null, escape = quote, skip_rows: skipped, has_header: hasHeader } = detected;
  const paths = call.paths.map(quoted);
  const options = Object.entries(detected).map(([name, value]) => `, ${name} = ${quoted(value)}`).join("");
  const cells = {
    Delimiter: literal(delimiter, Utf8),
    Quote: literal(quote, Utf8),
    Escape: literal(escape, Utf8),
    SkipRows: literal(skipped === undefined ? null : Number(skipped), Int64),
    HasHeader: literal(hasHeader === undefined ? null : hasHeader === "true", Bool),
    Columns: literal(table.schema.map(({ name, type }) => [name, sqlTypeName(type)]), COLUMNS),
    Prompt: literal(`FROM read_csv(${paths.length === 1 ? paths[0] : `[${paths.join(", ")}]`}${options})`, Utf8),
  };
  const schema = Object.entries(cells).map(([name, { type }]) => newColumn(field(name, type)));
  return buildAlias({ kind: "values", schema, rows: [Object.values(cells)] }, call.name);
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
